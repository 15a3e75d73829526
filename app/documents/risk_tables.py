"""The tables of a portfolio's risk."""

import numpy as np
import pandas as pd

import core
from app.charts.risk import PART_NAMES, part_format
from app.documents.context import Context
from app.documents.table import Cell, Column, Table, p_cell
from core.risk import NO_PATTERN, RiskBridge

MOST_LISTED = 10
_FIGURES = {
    "average_correlation": "Average correlation",
    "holdings_correlation": "Average correlation of your holdings",
    "beta": "Beta to the index",
    "beta_to_average": "Beta to the average of all",
    "diversification_ratio": "Diversification ratio",
    "var_breaches": "Breaches of the 99% VaR fitted before the date",
}


def steps_table(bridge: RiskBridge) -> Table:
    spec = f"z{part_format(bridge)}"
    frame = bridge.intervals().assign(name=list(PART_NAMES.values()))
    columns = {
        "name": Column("Part"),
        "volatility": Column("Volatility", spec),
        "low": Column("From", spec, over="90% interval"),
        "high": Column("To", spec, over="90% interval"),
    }
    return Table(frame, columns, "Volatility, step by step")


def figures_table(bridge: RiskBridge, *, whole: bool = False) -> Table:
    """Unless it is `whole`, a figure in money has no cents, and the VaR is left to its sentence."""
    whose = "" if bridge.settings.scale == "covariance" else "the covariances' "
    rows = [
        (_FIGURES[row.figure], row.before, row.after)
        for row in bridge.figures().itertuples()
        if whole or row.figure != "var_breaches"
    ]
    for row in bridge.exposures().itertuples():
        first, second = (
            f"Exposure to {whose}PC{rank}" + ("" if text == NO_PATTERN else f" ({text})")
            for rank, text in (
                (row.component_before, row.description_before),
                (row.component_after, row.description_after),
            )
        )
        if row.same_pattern:
            moved = "" if row.component_after == row.component_before else f", later PC{row.component_after}"
            rows.append((first + moved, row.exposure_before, row.exposure_after))
        else:
            rows += [
                (f"{first}, which vanished", row.exposure_before, ""),
                (f"{second}, which is new", "", row.exposure_after),
            ]
    frame = pd.DataFrame(rows, columns=["figure", "before", "after"])
    if not whole:
        frame = frame.map(lambda x: Cell(f"{x:,.0f}", x) if isinstance(x, float) and abs(x) >= 1000 else x)
    return Table(frame, {name: Column(name.capitalize(), "z,.2f") for name in frame.columns})


def holdings_table(bridge: RiskBridge, context: Context, most: int | None = MOST_LISTED) -> Table:
    frame = _with_names(bridge.holdings().iloc[:most], context)
    columns = {
        **_name_columns(context),
        "weight": Column("Sensitivity", ",.2f") if bridge.kind == "levels" else Column("Weight", ".1%"),
        "part_before": Column("Before", "z.1%", over="Part of your variance"),
        "part_after": Column("After", "z.1%", over="Part of your variance"),
    }
    return Table(frame, columns, "Holdings whose part of the risk grew most")


def specific_table(comparison: core.Comparison, context: Context, most: int | None = MOST_LISTED) -> Table:
    """The largest changes that pass the test, or with `most` None, all assets."""
    table = comparison.specific()
    table = by_size(table if most is None else table[table["rejected"]]).iloc[:most]
    cells = [p_cell(p, 0) for p in table["p_value"]]
    columns = {
        **_name_columns(context),
        "ratio": Column("Specific volatility, after over before", ".2f"),
        "p_value": Column("p-value"),
    }
    legend = "Each ratio is divided by the typical asset's. The p-values allow for the number of assets."
    frame = _with_names(table, context)
    return Table(
        frame if most is None else frame.assign(p_value=cells), columns, "Assets whose own risk changed most", legend
    )


def by_size(table: pd.DataFrame) -> pd.DataFrame:
    return table.sort_values("ratio", key=lambda ratio: -np.abs(np.log(ratio)), kind="stable")


def _with_names(frame: pd.DataFrame, context: Context) -> pd.DataFrame:
    return frame.assign(
        name=[context.names.get(a, "") for a in frame["asset"]],
        group=[context.groups.get(a, "") for a in frame["asset"]],
    )


def _name_columns(context: Context) -> dict[str, Column]:
    known = {"asset": True, "name": context.names, "group": context.groups}
    return {name: Column(name.capitalize()) for name in known if known[name]}


def data(bridge: RiskBridge, context: Context) -> list[Table]:
    """The whole tables, each led by the date, so that those of several dates make one list."""
    tables = {
        "Risk": steps_table(bridge),
        "Risk figures": figures_table(bridge, whole=True),
        "Holdings": holdings_table(bridge, context, None),
        "Specific risk": specific_table(bridge.comparison, context, None),
    }
    found = []
    for sheet, table in tables.items():
        frame = table.frame.copy()
        frame.insert(0, "date", bridge.date)
        columns = {"date": Column("Date"), **table.shown}
        found.append(Table(frame, columns, sheet, table.legend, sheet, sheet.lower().replace(" ", "-")))
    return found
