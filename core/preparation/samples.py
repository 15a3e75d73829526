"""The two complete windows on which a date is tested."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from core.errors import Caution, Remedy
from core.inputs import Array, is_daily
from core.preparation import gaps
from core.preparation.cautions import TO_COVARIANCE, WEEKLY_KEEPS_MORE, to_weekly, trading_cautions
from core.preparation.frequency import frequency_cautions, missing_period_notes
from core.preparation.prepared import Prepared
from core.preparation.scale import is_pegged
from core.preparation.windows import Windows
from core.settings import MIN_ROWS, Settings
from core.wording import counted, listed

_PHRASES = {
    "missing": f"missing for over {gaps.MOST_MISSING:.0%} of a window",
    "padded": "with a long stretch of unchanged values, which counts as missing",
    "constant": "constant in a window",
    "pegged": gaps.PEGGED,
}


@dataclass(frozen=True, eq=False)
class Samples:
    """Two complete windows of the same assets, in their own units, and what it took to make them so.

    Attributes
    ----------
    before, after : (days, assets) arrays
    left_out : dict
        For each other asset, ``"missing"``, ``"padded"``, ``"constant"`` or, on the correlation scale, ``"pegged"``.
    filled : dict
        How many values were filled in, for each asset that had holes.
    closed : DatetimeIndex
        The holidays inside the windows.
    notes : tuple of str
        All of this in sentences, and the text of each of the `warnings`.
    reason, remedy
        Why the date cannot be tested, if so, and what would let it be. The windows are then empty.
    """

    before: Array = field(repr=False)
    after: Array = field(repr=False)
    assets: tuple[str, ...]
    left_out: dict[str, str]
    filled: dict[str, int]
    closed: pd.DatetimeIndex
    daily: bool
    notes: tuple[str, ...]
    warnings: tuple[Caution, ...]
    reason: str = ""
    remedy: Remedy | None = None


def samples_at(prepared: Prepared, windows: Windows, settings: Settings) -> Samples:
    """Leave out the assets that lack over 5% of either window or are constant in one, and fill the other holes."""
    first, split, stop = windows.first, windows.split, windows.stop
    closed, days, names = prepared.closed_among(first, stop), prepared.days[first:stop], prepared.assets
    notes = [*windows.notes, *prepared.holiday_notes(closed), *missing_period_notes(days)]
    nothing = np.empty((0, 0))
    refused = Samples(nothing, nothing, (), {}, {}, closed, is_daily(days), tuple(notes), prepared.warnings)
    if windows.reason:
        return replace(refused, reason=windows.reason, remedy=windows.remedy)

    reasons = _reasons(prepared, first, split, stop, settings)
    kept = reasons == ""
    causes = [
        f"Left out {counted(len(out), 'asset')} {phrase}: {listed(sorted(out))}."
        for reason, phrase in _PHRASES.items()
        if len(out := names[reasons == reason])
    ]
    warnings = _panel_warnings(prepared, days)
    present = int((np.isfinite(prepared.values[first:stop]) | prepared.padded[first:stop]).any(axis=0).sum())
    if kept.sum() < max(2, present / 2):
        advice, remedy = _keeping_more(prepared, windows, settings, reasons)
        found = f"Only {counted(int(kept.sum()), 'asset')} of {len(names):,} can be used"
        if kept.sum() < 2:
            reason = " ".join(
                [f"{found}, and 2 are needed.", *causes, advice or "Choose a date that more assets cover."]
            )
            return replace(refused, reason=reason, remedy=remedy)
        warnings.append(
            Caution(f"{found} at this date, so the result speaks for those alone. {advice}".strip(), remedy)
        )

    before, after = (prepared.values[rows].compress(kept, axis=1) for rows in (slice(first, split), slice(split, stop)))
    holes = np.isnan(before).sum(axis=0) + np.isnan(after).sum(axis=0)
    filled = {name: int(n) for name, n in zip(names[kept], holes, strict=True) if n}
    before, after = gaps.fill(before), gaps.fill(after)
    if refused.daily:
        warnings += trading_cautions(np.vstack([before, after]), prepared.kind, _to_weekly(prepared, windows, settings))
    return replace(
        refused,
        before=before,
        after=after,
        assets=tuple(names[kept]),
        left_out=dict(zip(names[~kept], map(str, reasons[~kept]), strict=True)),
        filled=filled,
        notes=(*notes, *causes, *gaps.filled_notes(filled), *map(str, warnings)),
        warnings=tuple(warnings),
    )


def _panel_warnings(prepared: Prepared, days: pd.DatetimeIndex) -> list[Caution]:
    """A change of frequency matters only to the windows that hold it, and there it voids the result."""
    changes = frequency_cautions(prepared.days, prepared.kind)
    inside = frequency_cautions(days, prepared.kind) if changes else []
    return [*(each for each in prepared.warnings if each not in changes), *(replace(c, voids=True) for c in inside)]


def _to_weekly(prepared: Prepared, windows: Windows, settings: Settings) -> Remedy | None:
    days = prepared.days[windows.first : windows.stop]
    # A week that the date or an end of the data cuts in two may be lost.
    weeks = min(windows.date - days[0], days[-1] - windows.date).days // 7 - 1
    return to_weekly(settings, prepared.kind, weeks) if is_daily(days) else None


def _reasons(prepared: Prepared, first: int, split: int, stop: int, settings: Settings) -> np.ndarray:
    """For each asset, why it is left out, or nothing."""
    failures = {
        reason: np.zeros(len(prepared.assets), dtype=bool) for reason in ("missing", "constant", "padded", "pegged")
    }
    for rows in (slice(first, split), slice(split, stop)):
        x, padded = prepared.values[rows], prepared.padded[rows]
        failures["missing"] |= (np.isnan(x) & ~padded).mean(axis=0) > gaps.MOST_MISSING
        failures["constant"] |= gaps.is_constant(x)
        failures["padded"] |= np.isnan(x).mean(axis=0) > gaps.MOST_MISSING
        if settings.scale == "correlation":
            failures["pegged"] |= is_pegged(x)
    return np.select(list(failures.values()), list(failures), "")


def _keeping_more(
    prepared: Prepared, windows: Windows, settings: Settings, reasons: np.ndarray
) -> tuple[str, Remedy | None]:
    """A change that keeps clearly more assets. Of shorter windows, those that hold the most values."""
    kept, split = int((reasons == "").sum()), windows.split
    if (reasons == "pegged").sum() > max(kept, 1):
        return "The covariance scale would keep more.", TO_COVARIANCE
    weekly = prepared.covered_weekly(windows.first, split) & prepared.covered_weekly(split, windows.stop)
    if weekly.sum() > max(1.25 * kept, 1) and (remedy := _to_weekly(prepared, windows, settings)):
        return WEEKLY_KEEPS_MORE, remedy
    longest = min(split - windows.first, windows.stop - split)
    counts = {
        int(rows): int((_reasons(prepared, split - rows, split, split + rows, settings) == "").sum())
        for rows in np.unique(np.geomspace(MIN_ROWS, longest, 8).round().astype(int))
    }
    better = [rows for rows, count in counts.items() if count > max(1.25 * kept, 1)]
    if not better:
        return "", None
    rows = max(better, key=lambda rows: rows * counts[rows])
    text = f"Windows of {rows} observations would keep {counts[rows]:,}."
    return text, Remedy(f"Use windows of {rows} observations", {"window": rows})
