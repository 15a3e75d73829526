"""What a date did to a portfolio's risk."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

import core
from app.charts.risk import PART_NAMES, part_format, waterfall_chart
from app.documents.blocks import Block, Document, Figure, Finding, Folded, Headline, Sentence
from app.documents.context import Context
from app.documents.provenance import settings_used
from app.documents.registry import documents
from app.documents.table import Column, Table, p_cell
from core.risk import NO_PATTERN, RiskBridge, attribute_risk
from core.wording import counted, iso, joined, shortened

MOST_LISTED = 10
_FIGURES = {
    "average_correlation": "Average correlation",
    "holdings_correlation": "Average correlation of your holdings",
    "beta": "Beta to the index",
    "beta_to_average": "Beta to the average of all",
    "diversification_ratio": "Diversification ratio",
}
_STEPS = (
    "Overall level is the assets' mean variance; strength, the components' shares; direction, your exposure to them; "
    "specific risk, what they leave out. Extreme days are the rest."
)
_METHOD = (
    "A portfolio's variance is modelled from the assets' mean variance, the components' shares, its exposure to each "
    "component, and its specific risk. Each of the four is moved from before to after, and its step is averaged over "
    "all 24 orders. The components discount wild days, so the rest of the realised change is put down to extreme days. "
    "Intervals come from leaving out one run of days at a time."
)
_CAVEATS = (
    "The portfolio's weights are held fixed through both windows, and are applied to log returns or to changes.",
    "Specific risk differs between any two years of real data, so judge such a change by its size.",
)


@dataclass(frozen=True)
class NoBridge:
    """Why the weights say nothing at a date that was tested."""

    date: pd.Timestamp
    reason: str
    settings: core.Settings


def bridges(diagnosis: core.Diagnosis, context: Context) -> list[RiskBridge | NoBridge]:
    """One for each date that has two windows, on the diagnosis's own windows and fits."""
    return [bridge_at(result, context) for result in diagnosis.results if result.comparison and context.panel]


def bridge_at(result: core.DateResult, context: Context) -> RiskBridge | NoBridge:
    assert result.comparison is not None
    try:
        return attribute_risk(context.panel, result, context.weights, cache=context.cache)
    except core.InputError as error:
        return NoBridge(result.date, str(error), result.comparison.settings)


@documents(NoBridge)
def no_bridge_document(missing: NoBridge, context: Context) -> Document:
    finding = Finding(iso(missing.date), [core.Caution(f"Your risk is not shown. {missing.reason}")])
    return Document(kind="risk", name="risk", title="Portfolio risk", settings=missing.settings, summary=[finding])


@documents(RiskBridge)
def risk_document(bridge: RiskBridge, context: Context) -> Document:
    date = iso(bridge.date)
    cautions = [warning for warning in bridge.warnings if not warning.voids]
    detail = [steps_table(bridge), holdings_table(bridge, context)]
    own = [] if (table := specific_table(bridge.comparison, context)).frame.empty else [table]
    return Document(
        kind="risk",
        name="risk",
        title="Portfolio risk",
        settings=bridge.settings,
        summary=[Finding(date, [Sentence(bridge.sentence()), *cautions], context.dates.get(date, ""))],
        body=[
            Headline(f"Your risk at {date}"),
            waterfall(bridge),
            detail[0],
            figures_table(bridge),
            Sentence(bridge.forecast_sentence()),
            Sentence(holdings_sentence(bridge)),
            Sentence(specific_sentence(bridge.comparison)),
            Folded("Holdings, and the assets whose own risk changed", [detail[1], *own]),
            *notes(bridge),
        ],
        data=partial(_data, bridge, context),
        method=[_METHOD],
        caveats=_CAVEATS,
        used=settings_used(bridge.settings, "window", "n_components", "n_factors", "splits", "seed"),
        dates={date: context.found.get(date)},
    )


def waterfall(bridge: RiskBridge) -> Figure:
    caption = f"{_STEPS} Whiskers are 90% intervals."
    return Figure(f"risk-{iso(bridge.date)}", partial(waterfall_chart, bridge), caption)


def notes(bridge: RiskBridge) -> list[Block]:
    """How the weights were read, and the move that a sensitivity is to."""
    texts = list(bridge.notes)
    if bridge.kind == "levels" and bridge.weights:
        texts.append(f"One unit is a {(bridge.unit or 'unit of the data').removesuffix('s')}.")
    return [Sentence(" ".join(texts), "note")] if texts else []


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


def figures_table(bridge: RiskBridge) -> Table:
    whose = "" if bridge.settings.scale == "covariance" else "the covariances' "
    rows = [
        (_FIGURES[row.figure], row.before, row.after) for row in bridge.figures().itertuples() if row.figure in _FIGURES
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
    return Table(
        frame, {"figure": Column("Figure"), "before": Column("Before", "z,.2f"), "after": Column("After", "z,.2f")}
    )


def holdings_sentence(bridge: RiskBridge) -> str:
    grown = bridge.holdings().head(3).query("change > 1e-9")
    places = 0 if (grown["part_after"] >= 0.0995).all() else 1
    texts = [
        f"{shortened(row.asset, 30)} ({row.part_before:z.{places}%} to {row.part_after:z.{places}%})"
        for row in grown.itertuples()
    ]
    return f"The part of your risk grew most for {joined(texts)}." if texts else "No holding's part of your risk grew."


def holdings_table(bridge: RiskBridge, context: Context, most: int | None = MOST_LISTED) -> Table:
    frame = _with_names(bridge.holdings().iloc[:most], context)
    columns = {
        **_name_columns(context),
        "weight": Column("Sensitivity", ",.2f") if bridge.kind == "levels" else Column("Weight", ".1%"),
        "part_before": Column("Before", "z.1%", over="Part of your variance"),
        "part_after": Column("After", "z.1%", over="Part of your variance"),
    }
    return Table(frame, columns, "Holdings whose part of the risk grew most")


def specific_sentence(comparison: core.Comparison) -> str:
    table = comparison.specific()
    changed = _by_size(table[table["rejected"]])
    if changed.empty:
        return "There is no evidence that any asset's specific risk changed against the others'."
    texts = [f"{shortened(row.asset, 30)} (×{row.ratio:.2f})" for row in changed.head(3).itertuples()]
    return (
        f"Against the typical asset's, specific volatility differs for {len(changed):,} of "
        f"{counted(len(table), 'asset')}{', most for' if len(changed) > 3 else ':'} {joined(texts)}. "
        "It drifts in ordinary years too, so this does not tie the change to the date."
    )


def specific_table(comparison: core.Comparison, context: Context, most: int | None = MOST_LISTED) -> Table:
    """The largest changes that pass the test, or with `most` None, all assets."""
    table = comparison.specific()
    table = _by_size(table if most is None else table[table["rejected"]]).iloc[:most]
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


def _by_size(table: pd.DataFrame) -> pd.DataFrame:
    return table.sort_values("ratio", key=lambda ratio: -np.abs(np.log(ratio)), kind="stable")


def _with_names(frame: pd.DataFrame, context: Context) -> pd.DataFrame:
    return frame.assign(
        name=[context.names.get(a, "") for a in frame["asset"]],
        group=[context.groups.get(a, "") for a in frame["asset"]],
    )


def _name_columns(context: Context) -> dict[str, Column]:
    known = {"asset": True, "name": context.names, "group": context.groups}
    return {name: Column(name.capitalize()) for name in known if known[name]}


def _data(bridge: RiskBridge, context: Context) -> list[Table]:
    """The whole tables, each led by the date, so that those of several dates make one list."""
    tables = {
        "Risk": steps_table(bridge),
        "Risk figures": figures_table(bridge),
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
