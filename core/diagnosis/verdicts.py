"""One verdict for a date, from whether its windows differ and what the panel's timeline holds at it."""

from dataclasses import dataclass, field, replace
from math import ceil

import numpy as np
import pandas as pd

from core.diagnosis import headlines
from core.diagnosis.dates import DateResult
from core.diagnosis.differences import Difference, by_correlations, difference, too_few_draws
from core.diagnosis.event_words import is_jolt
from core.diagnosis.events import EVENT_NAMES, Events
from core.errors import Remedy
from core.preparation import Windows
from core.timeline import Peak, constants, part_explained
from core.wording import angle_text, feature_text, share_text

NAMES = {
    "break": "Break",
    "elsewhere": "Break nearby",
    "drift": "No sharp change",
    "differs": "Windows differ",
    "none": "No evidence",
    "untested": "Not tested",
}
_FEWEST_DAYS_AT_THE_LEVEL = 3
_PVALUES = {"structure": "p_timing", "volatility": "p_volatility", "asset": "p_asset", "shock": "p_shock"}


@dataclass(frozen=True, eq=False, kw_only=True)
class Verdict:
    """The answer for one date.

    Attributes
    ----------
    date : Timestamp
    verdict : str
        What the principal components did: ``"break"``, ``"elsewhere"``, ``"drift"``, ``"differs"``, ``"none"`` or
        ``"untested"``.
    headline : str
        The event, if there is one, and the verdict, in words.
    p_timing, p_volatility, p_asset, p_shock : float
        The share of the panel's days with as much evidence of a step in the structure, in volatility or in one
        asset, or with as unusual a day among the next three. NaN where the date cannot be ranked.
    p_windows : float
        The least p-value of the date's own tests on whole windows, after Holm's correction over them.
    component, test
        Where the windows differ, the change that most marks the break, or else the most significant one.
    break_date : Timestamp or None
        The date itself for ``"break"``, and the break that explains the difference for ``"elsewhere"``.
    event : str or None
        ``"structure"``, ``"volatility"``, ``"asset"`` or ``"shock"``.
    event_date, back_by : Timestamp or None
        The timeline's date for the event, and the day by which it had passed, if it did.
    asset : str or None
        The asset that carried the event, if one did.
    remedy : Remedy or None
        What to try next.
    """

    date: pd.Timestamp
    verdict: str
    headline: str
    p_timing: float = np.nan
    p_windows: float = np.nan
    component: int | None = None
    test: str | None = None
    break_date: pd.Timestamp | None = None
    remedy: Remedy | None = None
    event: str | None = None
    event_date: pd.Timestamp | None = None
    asset: str | None = None
    back_by: pd.Timestamp | None = None
    p_volatility: float = np.nan
    p_asset: float = np.nan
    p_shock: float = np.nan
    _curves: pd.DataFrame | None = field(default=None, repr=False)
    _part_of: str | None = field(default=None, repr=False)

    @property
    def name(self) -> str:
        """What a page calls the date: its event, or else its verdict."""
        return EVENT_NAMES[self.event] if self.event else NAMES[self.verdict]

    def curves(self) -> pd.DataFrame:
        """For each `date` of the two windows: the timing `evidence`, which is 1 at the level, and PC1's `share`."""
        return pd.DataFrame(columns=["date", "evidence", "share"]) if self._curves is None else self._curves.copy()


def dating(verdict: Verdict) -> str:
    """Such as "dated 2020-02-21", where the timeline has the event at another date or inside a greater one."""
    return headlines.dated(verdict.event_date, verdict.date, verdict._part_of) if verdict.event_date else ""


def judge(events: Events, windows: Windows, result: DateResult) -> Verdict:
    """`windows` are whole, and `result` is the test on them."""
    timeline, split = events.timeline, windows.split
    held = events.holding(split)
    verdict, reason = _of_components(events, windows, result, held[0] if held and held[0].kind == "structure" else None)
    if timeline is None or np.isnan(timeline.pvalues["structure"][split]):
        return verdict
    ranks = {name: float(timeline.pvalues[kind][split]) for kind, name in _PVALUES.items()}
    verdict = replace(verdict, _curves=_curves(events, windows), **ranks)  # type: ignore[arg-type]
    peak = next((each for each in held if each.kind != "structure" or verdict.verdict == "break"), None)
    if peak is None:
        near = events.nearest(split, timeline.rows(constants.PEAK_REACH))
        if near is None or verdict.verdict not in ("drift", "none"):
            return verdict
        date = events.prepared.days[near.split - 1]
        headline = f"{verdict.headline} {headlines.nearby(near.kind, date)}"
        return replace(verdict, headline=headline, remedy=headlines.to_add(date))
    event, ranked_by = events.describe(peak), "structure" if is_jolt(peak) else peak.kind
    whole = None if events.stands(peak) else events.whole(peak)
    event = replace(event, date=events.prepared.days[whole.split - 1]) if whole else event
    verdict = replace(verdict, _part_of=whole.kind if whole else None)
    headline = headlines.event(event, verdict.date, ranked_by, ranks[_PVALUES[ranked_by]], verdict._part_of)
    if verdict.verdict != "break" and not (whole and whole.kind == "structure"):
        headline += f" {headlines.after_event(verdict.verdict, verdict.break_date, reason)}"
    return replace(
        verdict, headline=headline, event=event.kind, event_date=event.date, asset=event.asset, back_by=event.back_by
    )


def _of_components(events: Events, windows: Windows, result: DateResult, own: Peak | None) -> tuple[Verdict, str]:
    """The verdict, and the reason if it is untested. `own` is the break that the date belongs to."""
    date, days, settings, timeline = result.date, events.prepared.days, events.settings, events.timeline
    if not result.tested or too_few_draws(result, settings):
        reason = headlines.TOO_FEW_DRAWS if result.tested else result.reason
        return Verdict(date=date, verdict="untested", headline=headlines.untested(reason), remedy=result.remedy), reason
    peak = own or _explaining_break(events, windows)
    found = difference(result, settings, timeline.support[peak.split] if timeline and peak else None)
    p = np.nan if timeline is None else float(timeline.pvalues["structure"][windows.split])
    needed = (
        ceil(_FEWEST_DAYS_AT_THE_LEVEL / settings.alpha) - timeline.n_ranked if timeline and p > settings.alpha else 0
    )
    remedy = break_date = None
    if found.component is None:
        name, headline = "none", headlines.NONE
    elif own:
        name, headline, break_date = "break", "", date
    elif peak:
        break_date = days[peak.split - 1]
        name, headline, remedy = "elsewhere", headlines.elsewhere(break_date), headlines.to_add(break_date)
    elif needed > 0 or np.isnan(p):
        name, (headline, remedy) = "differs", headlines.differs(days, events.windows, max(needed, 0))
    else:
        name, headline = "drift", headlines.drift(p, _size(result, found), settings.alpha)
    verdict = Verdict(date=date, verdict=name, headline=headline, break_date=break_date, remedy=remedy)
    return replace(verdict, p_windows=found.p_value, component=found.component, test=found.test), ""


def _size(result: DateResult, found: Difference) -> str:
    assert result.comparison is not None
    assert found.component is not None
    if by_correlations(result):
        return "a correlation"
    row = result.comparison._rows[2 * (found.component - 1)]
    shares = f"{share_text(row['share_before'])} to {share_text(row['share_after'])}"
    size = shares if found.test == "eigenvalue" else f"a turn of {angle_text(row['angle'])}"
    return f"{feature_text(found.component, str(found.test))} ({size})"


def _explaining_break(events: Events, windows: Windows) -> Peak | None:
    """Of the breaks inside the windows that account for most of their difference, the strongest."""
    first, stop = windows.first, windows.stop
    if not (inside := events.breaks(first, stop)):
        return None
    at = [peak.split - first for peak in inside]
    parts = part_explained(events.prepared.values[first:stop], windows.split - first, at, events.settings.scale)
    explaining = (peak for peak, part in zip(inside, parts, strict=True) if part >= constants.EXPLAINED_PART)
    return next(filter(events.stands, explaining), None)


def _curves(events: Events, windows: Windows) -> pd.DataFrame:
    assert events.timeline is not None
    splits = slice(windows.first + 1, windows.stop + 1)
    evidence = np.log(events.timeline.pvalues["structure"][splits]) / np.log(events.settings.alpha)
    dates = events.prepared.days[windows.first : windows.stop]
    return pd.DataFrame({"date": dates, "evidence": evidence, "share": events.timeline.share[splits]})
