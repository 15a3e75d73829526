"""The analyses that go with a result: a date's correlations, risk and firmness, and a monitor's timeline."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import core
from app.documents import Context, Finding, Memo, Sentence, blocks_of, document
from app.documents.risk import NotShown
from core.diagnosis import require_same_panel, timeline_events
from core.preparation import prepare
from core.risk import CorrelationChange, Hedge, RiskBridge, UnknownInstrumentError, correlation_change, risk_bridge

_OF_A_DATE = CorrelationChange | RiskBridge | Hedge | NotShown


def completed(memo: Memo, *, check: bool = True) -> Memo:
    """The memo with the analyses that its diagnosis lacks, as far as it has a panel to work them out from.

    The correlations, the user's own weights and a hedge get a section for each date. Equal weights with no hedge, and
    these checks, get only a sentence.
    """
    if any(isinstance(each, core.Monitor) for each in memo.results):
        dated = [on_timeline(each, memo.context) if isinstance(each, core.Monitor) else each for each in memo.results]
        memo = replace(memo, results=dated)
    results, brief, remarks, context = list(memo.results), list(memo.brief), list(memo.remarks), memo.context
    diagnosis = next((each for each in results if isinstance(each, core.Diagnosis)), None)
    if diagnosis is None or not any(result.tested for result in diagnosis.results):
        return memo
    given = {(_subject(each), each.date): each for each in results if isinstance(each, _OF_A_DATE)}
    other_book = context.weights is None and any(getattr(each, "weights", None) for each in given.values())
    prepared, added = prepare(context.panel) if context.panel else None, list[object]()
    for result in diagnosis.results:
        if prepared is None or result.comparison is None:
            continue
        require_same_panel(prepared, result)
        bridge = given.get(("risk", result.date)) or bridge_at(result, context)
        if ("correlations", result.date) not in given:
            added.append(correlations_at(prepared, result, bridge, context))
        if ("risk", result.date) not in given and not other_book:
            (brief if context.weights is None and not context.hedge else added).append(bridge)
        if context.hedge and ("hedge", result.date) not in given and isinstance(bridge, RiskBridge):
            added.append(hedge_of(bridge, context.hedge))
    after = results.index(diagnosis) + 1
    results[after:after] = added
    if not any(isinstance(each, core.Checks) for each in results):
        if check and context.panel:
            asked = [day for result in diagnosis.results for day in result.asked]
            checks = document(core.check(context.panel, asked, diagnosis.settings, cache=context.cache), context)
            remarks += [*blocks_of(Finding, checks.summary), *(Sentence(text, "note") for text in checks.caveats)]
        else:
            remarks.append(Sentence("Whether these findings are firm or fragile was not checked.", "note"))
    return replace(memo, results=results, brief=brief, remarks=remarks)


def on_timeline(result: core.Monitor, context: Context) -> core.Monitor:
    """With each alarm's and notice's date on the whole panel's timeline, if the panel is at hand."""
    if context.panel is None:
        return result
    return result.with_timeline(timeline_events(context.panel, result.settings, cache=context.cache))


def bridge_at(result: core.DateResult, context: Context) -> RiskBridge | NotShown:
    """On the diagnosis's own windows and fits. What voids the date's verdict voids its volatilities too."""
    assert result.comparison is not None
    if voiding := [warning.text for warning in result.warnings if warning.voids]:
        return NotShown("risk", result.date, " ".join(voiding), result.comparison.settings)
    try:
        bridge = risk_bridge(context.panel, result, context.weights, None, context.cache)
    except core.InputError as error:
        return NotShown("risk", result.date, str(error), result.comparison.settings)
    return NotShown.of(bridge) if bridge.shortfall else bridge


def hedge_of(bridge: RiskBridge, instruments: Iterable[str]) -> Hedge | NotShown:
    """A name that the panel lacks is refused. An instrument that fails at this date only loses this date's hedge."""
    try:
        return bridge.hedge(instruments)
    except UnknownInstrumentError:
        raise
    except core.InputError as error:
        return NotShown("hedge", bridge.date, str(error), bridge.settings)


def correlations_at(
    returns: Any, result: core.DateResult, bridge: object, context: Context, by: str | None = None
) -> CorrelationChange:
    held = list(bridge.holdings()["asset"]) if isinstance(bridge, RiskBridge) and bridge.weights else []
    return correlation_change(returns, result, context.groups, held, by, context.cache)


def _subject(result: object) -> str:
    if isinstance(result, NotShown):
        return result.subject
    return "hedge" if isinstance(result, Hedge) else "risk" if isinstance(result, RiskBridge) else "correlations"
