"""The tables of a portfolio's risk."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

import core
from app.charts.risk import PART_NAMES, figure_format
from app.documents.context import Context
from app.documents.table import Cell, Column, Table, p_cell
from core.risk import NO_PATTERN, RiskBridge, needs_exponent

MOST_LISTED = 10
_SIDES = ("before", "after")
_FIGURES = {
    "average_correlation": "Average correlation",
    "holdings_correlation": "Average correlation of your holdings",
    "beta": "Beta to the index",
    "beta_to_average": "Beta to the average of all",
    "diversification_ratio": "Diversification ratio",
    "var_breaches": "Breaches of the 99% VaR fitted before the date",
}


def steps_table(parts: pd.DataFrame, kind: str) -> Table:
    """Of either bridge, with its intervals."""
    spec = figure_format(parts["volatility"].iloc[[0, -1]].max(), kind)
    columns = {
        "name": Column("Part"),
        "volatility": Column("Volatility", spec),
        "low": Column("From", spec, over="90% interval"),
        "high": Column("To", spec, over="90% interval"),
    }
    return Table(parts.assign(name=parts["part"].map(PART_NAMES)), columns, "Volatility, step by step")


def figures_table(bridge: RiskBridge) -> Table:
    """Those that mean something for this book. The VaR is left to its sentence."""
    figures, held = bridge.figures().dropna(), len(bridge.holdings())
    idle = {"var_breaches", "beta_to_average", *(["diversification_ratio"] if held == 1 else [])}
    idle |= {"average_correlation"} if held < len(bridge.assets) else set()
    names = _FIGURES | ({"holdings_correlation": "Correlation of your holdings"} if held == 2 else {})
    return _before_and_after([(names[row[0]], *row[1:]) for row in figures.to_numpy() if row[0] not in idle])


def exposures_table(bridge: RiskBridge) -> Table:
    """Only a component that is there on both sides has an exposure to compare."""
    return _before_and_after([row for row in _exposure_rows(bridge) if "" not in row])


def _exposure_rows(bridge: RiskBridge) -> list[tuple[str, float | str, float | str]]:
    whose = "" if bridge.settings.scale == "covariance" else "the covariances' "
    rows: list[tuple[str, float | str, float | str]] = []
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
    return rows


def _before_and_after(rows: Sequence[tuple[object, ...]], *, whole: bool = False) -> Table:
    """Unless it is `whole`, a figure in money has no cents."""
    frame = pd.DataFrame(rows, columns=["figure", "before", "after"])
    if not whole:
        frame = frame.map(lambda x: _large(x) if isinstance(x, float) and abs(x) >= 1000 else x)
    headings = ("Figure", *(side.capitalize() if whole else f"Window {side}" for side in _SIDES))
    return Table(frame, {name: Column(text, "z,.2f") for name, text in zip(frame, headings, strict=True)})


def _large(value: float) -> Cell:
    return Cell(f"{value:{'.2e' if needs_exponent(value) else ',.0f'}}", value)


def holdings_table(bridge: RiskBridge, context: Context, *, whole: bool = False) -> Table:
    """The holdings with the largest parts of the two steps, or if `whole` all, with their parts of the variance."""
    frame = _with_names(bridge.holdings(), context)
    own = figure_format(frame[["volatility_before", "volatility_after"]].max(axis=None), bridge.kind)
    step = figure_format(frame[["from_volatility", "from_correlation"]].abs().max(axis=None), bridge.kind)
    parts = {f"part_{side}": Column(side.capitalize(), "z.1%", over="Part of your variance") for side in _SIDES}
    columns = {
        **_name_columns(context),
        "weight": Column("Sensitivity", ",.2f") if bridge.kind == "levels" else Column("Weight", ".1%"),
        **(parts if whole else {}),
        **{f"volatility_{side}": Column(side.capitalize(), own, over="Its volatility") for side in _SIDES},
        "from_volatility": Column("Volatilities", step, over="Its part of the step"),
        "from_correlation": Column("Correlations", step, over="Its part of the step"),
    }
    if whole:
        # Files keep their columns in place, so the holdings' own volatilities follow the names.
        later = ["volatility_before", "volatility_after", "from_volatility", "from_correlation"]
        return Table(frame[[*frame.columns.drop(later), *later]], columns)
    size = frame["from_volatility"].abs() + frame["from_correlation"].abs()
    return Table(frame.loc[size.nlargest(MOST_LISTED).index], columns, "The holdings that drove the change")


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
    """The whole tables. They keep every row that the pages leave out."""
    figures = [(_FIGURES[row[0]], *row[1:]) for row in bridge.figures().to_numpy()]
    tables = {
        "Risk": steps_table(bridge.intervals(), bridge.kind),
        "Risk figures": _before_and_after([*figures, *_exposure_rows(bridge)], whole=True),
        "Holdings": holdings_table(bridge, context, whole=True),
        "Specific risk": specific_table(bridge.comparison, context, None),
        "Risk by holdings": steps_table(bridge.by_holdings(), bridge.kind),
    }
    return dated(tables, bridge.date)


def dated(tables: Mapping[str, Table], date: pd.Timestamp) -> list[Table]:
    """Each as a sheet and a file of its name, led by the date, so that those of several dates make one list."""
    found = []
    for sheet, table in tables.items():
        frame = table.frame.copy()
        frame.insert(0, "date", date)
        columns = {"date": Column("Date"), **table.shown}
        found.append(Table(frame, columns, sheet, table.legend, sheet, sheet.lower().replace(" ", "-")))
    return found
