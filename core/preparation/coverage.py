"""One set of assets for a whole period, so that no listing or delisting can look like a break."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.errors import InputError
from core.inputs import Array, Indices
from core.preparation import gaps
from core.preparation.prepared import Prepared
from core.preparation.windows import rows_in
from core.settings import FEW_ASSETS, MIN_ROWS, Settings
from core.wording import counted, iso, listed

_REASONS = {
    "coverage": f"with values on under {1 - gaps.MOST_MISSING:.0%} of the days",
    "listing": "listed after the scan starts or delisted before it ends",
    "gap": "missing or unchanged for a long stretch",
    "constant": "with constant returns",
}


@dataclass(frozen=True)
class Covered:
    """Complete returns, (days, assets), and what it took to make them so."""

    values: Array
    days: pd.DatetimeIndex
    assets: tuple[str, ...]
    left_out: dict[str, str]
    notes: tuple[str, ...]


def cover(prepared: Prepared, settings: Settings) -> Covered:
    """Keep the assets that cover 95% of the period with no long gap, and fill their holes.

    No time before a listing or after a delisting is filled: either the period gives way or the asset does,
    whichever loses fewer returns.
    """
    x, days, names = prepared.values, prepared.days, prepared.assets
    if len(x) < 2:
        raise InputError("The panel has no days on which most assets moved. Check that it holds returns.")
    window = max(MIN_ROWS, min(rows_in(side, days) for side in settings.windows))
    longest_gap = max(window // 10, 5)
    present = np.isfinite(x) & ~_in_long_spell(x == 0, longest_gap)
    first, stop = present.argmax(axis=0), len(x) - present[::-1].argmax(axis=0)
    row = np.arange(len(x))[:, None]
    holes = ~present & (row >= first) & (row < stop)
    failures = {
        "constant": gaps.is_constant(x) & np.isfinite(x).any(axis=0),
        "coverage": present.mean(axis=0) < 1 - gaps.MOST_MISSING,
        "gap": _in_long_spell(holes, longest_gap).any(axis=0),
    }
    usable = ~np.any(list(failures.values()), axis=0)
    start, end, _ = _fullest_period(first[usable], stop[usable], 2 * window) or (0, len(x), 0)
    failures["listing"] = (first > start) | (stop < end)
    reasons = np.select(list(failures.values()), list(failures), "")
    kept = reasons == ""
    left_out = dict(zip(names[~kept], map(str, reasons[~kept]), strict=True))

    notes = [*gaps.holiday_notes(prepared.closed), *_left_out_notes(left_out)]
    if end - start < len(x):
        notes.append(f"The scan runs from {iso(days[start])} to {iso(days[end - 1])}, when all its assets were listed.")
    if kept.sum() < max(FEW_ASSETS, len(names) / 2):
        whole = present.any(axis=0) & ~failures["constant"] & ~failures["gap"]
        notes += _suggestion(first[whole], stop[whole], days, window, int(kept.sum()))
    if kept.sum() < 2:
        found = f"Only {counted(int(kept.sum()), 'asset')} of {len(names):,} can be scanned, and 2 are needed."
        raise InputError(" ".join([found, *notes, "Choose a period that more assets cover."]))
    values = x[start:end].compress(kept, axis=1)
    missing = (~np.isfinite(values)).sum(axis=0)
    notes += gaps.filled_notes({name: int(n) for name, n in zip(names[kept], missing, strict=True) if n})
    return Covered(gaps.fill(values), days[start:end], tuple(names[kept]), left_out, tuple(notes))


def _in_long_spell(flags: np.ndarray, longest: int) -> np.ndarray:
    """The flagged cells that lie in a run of more than `longest` flagged rows."""
    found = np.zeros_like(flags)
    for column in np.flatnonzero(flags.sum(axis=0) > longest):
        spells = np.flatnonzero(np.diff(flags[:, column], prepend=False, append=False)).reshape(-1, 2)
        for first, stop in spells[spells[:, 1] - spells[:, 0] > longest]:
            found[first:stop, column] = True
    return found


def _fullest_period(first: Indices, stop: Indices, shortest: int, more_than: int = 1) -> tuple[int, int, int] | None:
    """The start, end and asset count of the period that holds the most returns of assets listed throughout."""
    best, most = None, 0
    for start in np.unique(first):
        ends = np.sort(stop[first <= start])[::-1]
        assets = np.arange(1, len(ends) + 1)
        cells = (ends - start) * assets * ((ends - start >= shortest) & (assets > more_than))
        if cells.max() > most:
            best, most = (int(start), int(ends[cells.argmax()]), int(cells.argmax()) + 1), cells.max()
    return best


def _suggestion(first: Indices, stop: Indices, days: pd.DatetimeIndex, window: int, kept: int) -> list[str]:
    if not (period := _fullest_period(first, stop, 2 * window, more_than=max(int(1.25 * kept), 1))):
        return []
    start, end, assets = period
    return [f"Few assets cover the whole period: {iso(days[start])} to {iso(days[end - 1])} would keep {assets:,}."]


def _left_out_notes(left_out: dict[str, str]) -> list[str]:
    names = {reason: sorted(name for name in left_out if left_out[name] == reason) for reason in _REASONS}
    return [f"Left out {counted(len(names[r]), 'asset')} {_REASONS[r]}: {listed(names[r])}." for r in names if names[r]]
