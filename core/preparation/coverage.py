"""One set of assets for a whole period, so that no listing or delisting can look like a break."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from core.errors import Caution, InputError, Remedy
from core.inputs import Array, Indices, is_daily
from core.preparation import gaps
from core.preparation.cautions import TO_COVARIANCE, WEEKLY_KEEPS_MORE, to_weekly, trading_cautions, value_cautions
from core.preparation.frequency import missing_period_notes, rows_in
from core.preparation.padding import spell_lengths
from core.preparation.prepared import Prepared
from core.preparation.scale import is_pegged
from core.settings import FEW_ASSETS, FEW_ROWS, MIN_ROWS, Settings
from core.wording import counted, iso, listed

_REASONS = {
    "coverage": f"missing, or unchanged for long stretches, on over {gaps.MOST_MISSING:.0%} of the days",
    "listing": "listed after the period starts or delisted before it ends",
    "gap": "missing or unchanged for a long stretch",
    "constant": "that never moved",
    "pegged": gaps.PEGGED,
}


@dataclass(frozen=True)
class Covered:
    """Complete returns, (days, assets), in their own units, and what it took to make them so.

    `notes` ends with the text of each of the `warnings`.
    """

    values: Array
    days: pd.DatetimeIndex
    assets: tuple[str, ...]
    left_out: dict[str, str]
    notes: tuple[str, ...]
    warnings: tuple[Caution, ...] = ()


def cover(prepared: Prepared, settings: Settings) -> Covered:
    """Keep the assets that cover 95% of the period with no long gap, and fill their holes.

    No time before a listing or after a delisting is filled: either the period gives way or the asset does,
    whichever loses fewer returns.
    """
    x, days, names = prepared.values, prepared.days, prepared.assets
    if len(x) < 2:
        raise InputError("The panel has no days on which most assets moved. Check that it holds returns.")
    before, after = (max(MIN_ROWS, rows_in(side, days)) for side in settings.windows)
    reasons, start, end = _choose(x, min(before, after), settings)
    reasons[prepared.padded.any(axis=0) & np.isnan(x).all(axis=0)] = "constant"
    kept = reasons == ""
    left_out = dict(zip(names[~kept], map(str, reasons[~kept]), strict=True))

    notes = [
        *prepared.holiday_notes(prepared.closed),
        *missing_period_notes(days[start:end]),
        *_left_out_notes(left_out),
    ]
    if end - start < len(x):
        notes.append(f"The period is {iso(days[start])} to {iso(days[end - 1])}, when all its assets were listed.")
    warnings = list(prepared.warnings)
    n_kept, half = int(kept.sum()), np.isfinite(x).any(axis=0).sum() / 2
    if n_kept < max(FEW_ASSETS, half):
        advice, remedy = _keeping_more(prepared, (before, after), settings, reasons)
        found = f"Only {counted(n_kept, 'asset')} of {len(names):,} can be used over the whole period"
        if n_kept < 2:
            advice = advice or "No other period keeps more: bring assets with longer histories."
            raise InputError(" ".join([f"{found}, and 2 are needed.", *notes, advice]), remedy)
        if n_kept < half:
            warnings.append(Caution(f"{found}, so gradual changes are sought in those alone. {advice}".strip(), remedy))
        elif advice:
            notes.append(advice)

    values, days, assets = x[start:end].compress(kept, axis=1), days[start:end], tuple(names[kept])
    notes += gaps.filled_notes(
        {name: int(n) for name, n in zip(assets, np.isnan(values).sum(axis=0), strict=True) if n}
    )
    values = gaps.fill(values)
    warnings += [caution for caution in value_cautions([values], assets, settings) if caution not in warnings]
    if is_daily(days):
        warnings += trading_cautions(values, prepared.kind, _to_weekly(prepared, min(before, after), settings))
    return Covered(values, days, assets, left_out, (*notes, *map(str, warnings)), tuple(warnings))


def _to_weekly(prepared: Prepared, window: int, settings: Settings) -> Remedy | None:
    days = prepared.days
    weeks = int(min(window / len(days), 0.5) * (days[-1] - days[0]).days / 7) - 1
    return to_weekly(settings, prepared.kind, weeks) if is_daily(days) else None


def _choose(x: Array, window: int, settings: Settings) -> tuple[np.ndarray, int, int]:
    """For each asset why it is left out, or nothing; and the start and end of the rows that are kept."""
    present = np.isfinite(x)
    first, stop = _listings(present)
    failures = {
        "constant": gaps.is_constant(x) & present.any(axis=0),
        "coverage": present.mean(axis=0) < 1 - gaps.MOST_MISSING,
        "gap": np.zeros(x.shape[1], dtype=bool),
    }
    longest = max(window // 10, 5)
    for asset in np.flatnonzero(stop - first - present.sum(axis=0) > longest):
        failures["gap"][asset] = spell_lengths(~present[first[asset] : stop[asset], [asset]]).max() > longest
    if settings.scale == "correlation":
        parts = np.array_split(x, max(len(x) // max(window, FEW_ROWS), 1))
        failures["pegged"] = np.any([is_pegged(part) & (np.isnan(part).mean(axis=0) < 0.5) for part in parts], axis=0)
    usable = ~np.any(list(failures.values()), axis=0)
    start, end, _ = _fullest_period(first[usable], stop[usable], 2 * window) or (0, len(x), 0)
    failures["listing"] = (first > start) | (stop < end)
    return np.select(list(failures.values()), list(failures), ""), start, end


def _listings(present: np.ndarray) -> tuple[Indices, Indices]:
    return present.argmax(axis=0), len(present) - present[::-1].argmax(axis=0)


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


def _keeping_more(
    prepared: Prepared, windows: tuple[int, int], settings: Settings, reasons: np.ndarray
) -> tuple[str, Remedy | None]:
    """A period that keeps clearly more assets, with shorter windows if need be. It is tried before it is offered."""
    x, days, kept = prepared.values, prepared.days, int((reasons == "").sum())
    if (reasons == "pegged").sum() > max(kept, 1):
        return "The covariance scale would keep more.", TO_COVARIANCE
    first, stop = _listings(np.isfinite(x))
    dense = (np.isfinite(x).sum(axis=0) >= (1 - gaps.MOST_MISSING) * (stop - first)) & (reasons != "constant")
    enough = max(int(1.25 * kept), 1)
    scattered = prepared.covered_weekly(0, len(x)) & (reasons == "coverage")
    if kept + scattered.sum() > enough and (remedy := _to_weekly(prepared, min(windows), settings)):
        return WEEKLY_KEEPS_MORE, remedy
    for rows in (windows, *((min(windows) // part,) * 2 for part in (2, 4) if min(windows) // part >= FEW_ROWS)):
        # A calendar window holds a few more rows in one period than in another.
        period = _fullest_period(first[dense], stop[dense], int(1.02 * sum(rows)), more_than=enough)
        if period is None:
            continue
        found, start, end = _choose(x[period[0] : period[1]], min(rows), settings)
        if (count := int((found == "").sum())) > enough and end - start >= sum(rows):
            since, until = iso(days[period[0]]), iso(days[period[1] - 1])
            changes: dict[str, Any] = {"start": since} if period[0] else {}
            changes |= {"end": until} if period[1] < len(x) else {}
            changes |= {} if rows == windows else {"window": rows[0]}
            shorter = "" if rows == windows else f", with windows of {rows[0]} observations"
            text = f"The period {since} to {until} would keep {count:,}{shorter}."
            return text, Remedy(f"Use {since} to {until}{shorter}", changes)
    return "", None


def _left_out_notes(left_out: dict[str, str]) -> list[str]:
    names = {reason: sorted(name for name in left_out if left_out[name] == reason) for reason in _REASONS}
    return [f"Left out {counted(len(names[r]), 'asset')} {_REASONS[r]}: {listed(names[r])}." for r in names if names[r]]
