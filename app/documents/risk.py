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
from app.documents.relevance import Scope
from app.documents.risk_tables import (
    by_size,
    data,
    exposures_table,
    figures_table,
    holdings_table,
    specific_table,
    steps_table,
)
from core.risk import RiskBridge, shown_components
from core.wording import counted, iso, joined, shortened

_STEPS = (
    "Mean variance is that of all assets; strength, the components' shares; direction, your exposure to them; "
    "specific risk, what they leave out. Extreme days are the rest."
)
_METHOD = (
    "A portfolio's volatility follows from its holdings' volatilities and their correlations. Each of the two is moved "
    "from before to after, and its step is averaged over both orders. The bridge by components moves the panel's mean "
    "variance, its components' shares, the exposures to them and the specific risk in the same way, and puts the rest "
    "down to extreme days. Intervals come from leaving out one run of days at a time."
)
_CAVEATS = (
    "The portfolio's weights are held fixed through both windows, and are applied to log returns or to changes.",
    "Specific risk differs between any two years of real data, so judge such a change by its size.",
)


@dataclass(frozen=True)
class NotShown:
    """Why the weights give no "risk" or no "hedge", which is its `subject`, at a date that has two windows."""

    subject: str
    date: pd.Timestamp
    reason: str
    settings: core.Settings

    @classmethod
    def of(cls, bridge: RiskBridge) -> "NotShown":
        """Of a bridge that has a shortfall, with the warnings that name what was left out."""
        return cls("risk", bridge.date, " ".join(map(str, bridge.warnings)), bridge.settings)

    @property
    def caution(self) -> core.Caution:
        return core.Caution(f"Your {self.subject} is not shown. {self.reason}")


@documents(NotShown)
def not_shown_document(missing: NotShown, context: Context) -> Document:
    finding = Finding(iso(missing.date), [missing.caution])
    return Document(kind="risk", name="risk", title="Portfolio risk", settings=missing.settings, summary=[finding])


@documents(RiskBridge)
def risk_document(bridge: RiskBridge, context: Context) -> Document:
    if bridge.shortfall:
        return not_shown_document(NotShown.of(bridge), context)
    date, chart = iso(bridge.date), waterfall(bridge)
    return Document(
        kind="risk",
        name="risk",
        title="Portfolio risk",
        settings=bridge.settings,
        summary=[Finding(date, [Sentence(bridge.sentence()), *cautions(bridge)], context.dates.get(date, ""))],
        body=[
            Headline(f"Your risk at {date}"),
            chart,
            steps_table(bridge.by_holdings(), bridge.kind),
            figures_table(bridge),
            Sentence(bridge.forecast_sentence()),
            holdings_table(bridge, context),
            components_fold(bridge),
            own_risk_fold(bridge.comparison, context),
            *notes(bridge),
        ],
        chart=chart,
        scopes=[Scope(bridge.assets, bridge.days_before[0], bridge.days_after[-1])],
        data=partial(data, bridge, context),
        method=[_METHOD],
        caveats=_CAVEATS,
        used=settings_used(bridge.settings, "window", "n_components", "n_factors", "splits", "seed"),
        dates={date: context.found.get(date)},
    )


def cautions(bridge: RiskBridge) -> list[core.Caution]:
    """One that voids the result is in its sentence already."""
    return [warning for warning in bridge.warnings if not warning.voids]


def waterfall(bridge: RiskBridge) -> Figure:
    chart = partial(waterfall_chart, bridge.by_holdings(), bridge.kind)
    return Figure(f"holdings-{iso(bridge.date)}", chart, "Whiskers are 90% intervals.")


def components_fold(bridge: RiskBridge) -> Folded:
    basis = "These steps depend on the panel: assets that you do not hold change them."
    if bridge.settings.scale != "covariance":
        basis += " Their components are those of the covariances, not the ones tested."
    chart = partial(waterfall_chart, shown_components(bridge), bridge.kind)
    blocks: list[Block] = [
        Sentence(f"{bridge.components_sentence()} {basis}"),
        Figure(f"risk-{iso(bridge.date)}", chart, f"{_STEPS} Whiskers are 90% intervals."),
    ]
    exposures = exposures_table(bridge)
    return Folded("Your risk by the panel's components", blocks + [exposures] * bool(len(exposures.frame)))


def own_risk_fold(comparison: core.Comparison, context: Context) -> Folded:
    table = specific_table(comparison, context)
    return Folded("Assets' own risk", [Sentence(specific_sentence(comparison)), *[table] * bool(len(table.frame))])


def notes(bridge: RiskBridge) -> list[Block]:
    """How the weights were read, and the move that a sensitivity is to."""
    texts = list(bridge.notes)
    if bridge.kind == "levels" and bridge.weights:
        texts.append(f"One unit is a {(bridge.unit or 'unit of the data').removesuffix('s')}.")
    return [Sentence(" ".join(texts), "note")] if texts else []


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
