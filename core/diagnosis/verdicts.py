"""One verdict for a date, from whether its windows differ and whether the change is concentrated at it."""

from dataclasses import dataclass, field
from math import ceil
from typing import Any

import numpy as np
import pandas as pd

from core.caching import Cache, fingerprint
from core.diagnosis import headlines
from core.diagnosis.dates import DateResult
from core.errors import Remedy
from core.inference.asymptotic import TESTS
from core.inference.table import holm
from core.inputs import Array
from core.preparation import Prepared, Windows, is_pegged, moving_levelled, rows_in
from core.settings import FEW_ROWS, MIN_ROWS, Settings
from core.timing import Timing, part_explained, time_panel

NAMES = {
    "break": "Break",
    "elsewhere": "Break nearby",
    "drift": "Ordinary drift",
    "differs": "Windows differ",
    "none": "No evidence",
    "untested": "Not tested",
}
_MOST = 0.5
_FEWEST_DAYS_AT_THE_LEVEL = 3


@dataclass(frozen=True, eq=False, kw_only=True)
class Verdict:
    """The answer for one date.

    Attributes
    ----------
    date : Timestamp
    verdict : str
        ``"break"``, ``"elsewhere"``, ``"drift"``, ``"differs"``, ``"none"`` or ``"untested"``.
    headline : str
        The verdict in words.
    p_timing : float
        The share of the panel's days with as much evidence of a step. NaN where the date cannot be timed.
    p_windows : float
        The least p-value of the date's own tests on whole windows, after Holm's correction over them.
    component, test
        Where the windows differ, the change that most marks the break, or else the most significant one.
    break_date : Timestamp or None
        The date itself for ``"break"``, and the break that explains the difference for ``"elsewhere"``.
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
    _curves: pd.DataFrame | None = field(default=None, repr=False)

    @property
    def name(self) -> str:
        """What a page calls the verdict."""
        return NAMES[self.verdict]

    def curves(self) -> pd.DataFrame:
        """For each `date` of the two windows: the timing `evidence`, which is 1 at the level, and PC1's `share`."""
        return pd.DataFrame(columns=["date", "evidence", "share"]) if self._curves is None else self._curves.copy()


def window_rows(prepared: Prepared, settings: Settings) -> tuple[int, int]:
    before, after = (rows_in(window, prepared.days) for window in settings.windows)
    return before, after


def timing_of(prepared: Prepared, settings: Settings, cache: Cache) -> Timing | None:
    """The pass over the whole panel, which no date, seed or level changes."""
    windows = window_rows(prepared, settings)
    used = Settings(n_components=settings.n_components, scale=settings.scale)
    key = fingerprint(("timing", windows), [prepared.values], used)
    if (found := cache.get(key)) is None:
        x = _on_scale(prepared.values, min(windows), used)
        cache[key] = found = (time_panel(x, windows, used.n_components),)
    return found[0]


def _on_scale(x: Array, window: int, settings: Settings) -> Array:
    """The spreads follow each asset closely, so that a jump in its own volatility is levelled within weeks."""
    if settings.scale == "covariance":
        return x
    parts = np.array_split(x, max(len(x) // max(window, FEW_ROWS), 1))
    free = np.vstack([np.where(is_pegged(part), np.nan, part) for part in parts])
    return moving_levelled(free, max(window // 4, MIN_ROWS))


def judge(
    prepared: Prepared, windows: Windows, result: DateResult, timing: Timing | None, settings: Settings
) -> Verdict:
    """`windows` are whole, and `result` is the test on them."""
    date, alpha = result.date, settings.alpha
    if not result.tested:
        return Verdict(date=date, verdict="untested", headline=headlines.untested(result.reason), remedy=result.remedy)
    rows = result._rows(settings)
    floor = rows[0]["p_floor"] if settings.inference == "permutation" else 0
    if floor > alpha:
        return Verdict(date=date, verdict="untested", headline=headlines.TOO_FEW_DRAWS)
    pvalues = np.array([row.get(f"p_{settings.inference}", np.nan) for row in rows], dtype=float).reshape(-1, 2)
    adjusted = holm(pvalues.ravel()).reshape(-1, 2)
    # With too few draws for Holm's correction to reject, the least p-value that they can show must still count.
    differing = (adjusted <= alpha) | (pvalues <= floor * (1 + 1e-9))
    p = np.nan if timing is None else float(timing.pvalues[windows.split])
    known: dict[str, Any] = {"date": date, "p_timing": p, "p_windows": float(np.nanmin(adjusted))}
    needed, split = 0, None
    if timing is not None and not np.isnan(p):
        known["_curves"] = _curves(prepared, windows, timing, alpha)
        needed = max(ceil(_FEWEST_DAYS_AT_THE_LEVEL / alpha) - timing.n_timed, 0) if p > alpha else 0
        split = windows.split if p <= alpha else _explaining_break(prepared.values, windows, timing, settings)
        if split is not None:
            # The timing test says which feature to look at, and one test needs no correction.
            differing |= (timing.steps[split] == timing.steps[split].max()) & (pvalues <= alpha)
    if not differing.any():
        return Verdict(verdict="none", headline=headlines.none(p, alpha), **known)
    if timing is None or split is None:
        known |= _feature(-np.where(differing, adjusted, np.inf))
        if needed or np.isnan(p):
            headline, remedy = headlines.differs(prepared.days, window_rows(prepared, settings), needed)
            return Verdict(verdict="differs", headline=headline, remedy=remedy, **known)
        return Verdict(verdict="drift", headline=headlines.drift(p), **known)
    known |= _feature(np.where(differing, timing.steps[split], -np.inf)) | {"break_date": prepared.days[split - 1]}
    if split == windows.split:
        return Verdict(verdict="break", headline=headlines.here(p), **known)
    headline, remedy = headlines.elsewhere(known["break_date"])
    return Verdict(verdict="elsewhere", headline=headline, remedy=remedy, **known)


def _feature(merit: Array) -> dict[str, Any]:
    j, test = np.unravel_index(merit.argmax(), merit.shape)
    return {"component": int(j) + 1, "test": TESTS[test]}


def _explaining_break(x: Array, windows: Windows, timing: Timing, settings: Settings) -> int | None:
    """Of the breaks inside the windows that account for most of their difference, the one with most evidence."""
    first, stop = windows.first, windows.stop
    inside = [at for at in timing.peaks if first < at < stop and timing.pvalues[at] <= settings.alpha]
    if not inside:
        return None
    x = _on_scale(x[first:stop], min(windows.split - first, stop - windows.split), settings)
    parts = part_explained(x, windows.split - first, [at - first for at in inside])
    explaining = [at for at, part in zip(inside, parts, strict=True) if part >= _MOST]
    return max(explaining, key=lambda at: timing.evidence[at], default=None)


def _curves(prepared: Prepared, windows: Windows, timing: Timing, alpha: float) -> pd.DataFrame:
    days, splits = slice(windows.first, windows.stop), slice(windows.first + 1, windows.stop + 1)
    evidence = timing.evidence[splits] / max(timing.level(alpha), 1e-300)
    return pd.DataFrame({"date": prepared.days[days], "evidence": evidence, "share": timing.share[splits]})
