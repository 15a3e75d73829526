"""What a date did to a portfolio's risk."""

from dataclasses import dataclass
from functools import partial

import pandas as pd

import core
from app.charts.risk import waterfall_chart
from app.documents.blocks import Block, Document, Figure, Finding, Folded, Headline, Sentence
from app.documents.context import Context
from app.documents.provenance import settings_used
from app.documents.registry import documents
from app.documents.risk_tables import by_size, data, figures_table, holdings_table, specific_table, steps_table
from core.risk import RiskBridge, attribute_risk
from core.wording import counted, iso, joined, shortened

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
            Sentence(practical_text(bridge)),
            Sentence(specific_sentence(bridge.comparison)),
            Folded("Holdings, and the assets whose own risk changed", [detail[1], *own]),
            *notes(bridge),
        ],
        data=partial(data, bridge, context),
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


def practical_text(bridge: RiskBridge) -> str:
    """How far the old risk model was off, and the holdings whose part of the risk grew most."""
    grown = bridge.holdings().head(3).query("change > 1e-9")
    places = 0 if (grown["part_after"] >= 0.0995).all() else 1
    texts = [
        f"{shortened(row.asset, 30)} ({row.part_before:z.{places}%} to {row.part_after:z.{places}%})"
        for row in grown.itertuples()
    ]
    return bridge.forecast_sentence() + (f" The part of your risk grew most for {joined(texts)}." if texts else "")


def specific_sentence(comparison: core.Comparison) -> str:
    table = comparison.specific()
    changed = by_size(table[table["rejected"]])
    if changed.empty:
        return "There is no evidence that any asset's specific risk changed against the others'."
    texts = [f"{shortened(row.asset, 30)} (×{row.ratio:.2f})" for row in changed.head(3).itertuples()]
    return (
        f"Against the typical asset's, specific volatility differs for {len(changed):,} of "
        f"{counted(len(table), 'asset')}{', most for' if len(changed) > 3 else ':'} {joined(texts)}. "
        "It drifts in ordinary years too, so this does not tie the change to the date."
    )
