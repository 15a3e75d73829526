"""Holidays and holes. Nothing is filled with zeros, and no price is carried forward."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.errors import InputError
from core.estimation.spectra import principal_axes
from core.inputs import Array
from core.wording import counted, listed

MOST_MISSING = 0.05
PEGGED = "pegged, or moving by little more than rounding, which the correlation scale would blow up"
_FILL_FACTORS, _FILL_STEPS = 5, 8


@dataclass(frozen=True)
class Samples:
    """Two complete windows of the same assets, and what it took to make them so."""

    before: Array
    after: Array
    assets: tuple[str, ...]
    left_out: dict[str, str]
    filled: dict[str, int]


def holidays(x: Array) -> np.ndarray:
    """The days on which most listed assets are missing or unchanged.

    An asset is listed from its first move to its last, so that a dead asset padded with its last price has no vote.
    """
    moved = np.isfinite(x) & (x != 0)
    alive = np.logical_or.accumulate(moved) & np.logical_or.accumulate(moved[::-1])[::-1]
    return (2 * moved.sum(axis=1) < alive.sum(axis=1)) | ~moved.any(axis=1)


def complete(before: Array, after: Array, names: pd.Index) -> Samples:
    """Leave out the assets that lack over 5% of either window or are constant in one, and fill the other holes."""
    sparse = np.logical_or(*((~np.isfinite(x)).mean(axis=0) > MOST_MISSING for x in (before, after)))
    constant = ~sparse & (is_constant(before) | is_constant(after))
    kept = ~(sparse | constant)
    left_out = {name: "missing" if gaps else "constant" for name, gaps in zip(names[~kept], sparse[~kept], strict=True)}
    if kept.sum() < 2:
        raise InputError(
            f"Only {counted(int(kept.sum()), 'asset')} of {len(names):,} can be used, and 2 are needed. "
            f"{' '.join(left_out_notes(left_out))} Choose another date or shorter windows."
        )
    before, after = before.compress(kept, axis=1), after.compress(kept, axis=1)
    holes = sum((~np.isfinite(x)).sum(axis=0) for x in (before, after))
    filled = {name: int(n) for name, n in zip(names[kept], np.asarray(holes), strict=True) if n}
    return Samples(fill(before), fill(after), tuple(names[kept]), left_out, filled)


def is_constant(x: Array) -> np.ndarray:
    """Up to rounding: prices that grow at a fixed rate give returns that differ in their last digits."""
    finite = np.isfinite(x)
    high, low = x.max(axis=0, where=finite, initial=-np.inf), x.min(axis=0, where=finite, initial=np.inf)
    return high - low <= 1e-9 * np.maximum(np.abs(high), np.abs(low))


def fill(x: Array) -> Array:
    """Fill each hole from the same day's other assets, by alternating a factor fit with its predictions.

    Assets and days are first brought to one scale, so that no wild asset or day decides the fit.
    """
    holes = ~np.isfinite(x)
    if not holes.any():
        return x
    known = np.where(holes, np.nan, x)
    centre = np.nanmean(known, axis=0)
    y = np.where(holes, 0, known - centre)
    asset_scale = np.abs(y).sum(axis=0) / (~holes).sum(axis=0)
    y /= asset_scale
    day_scale = np.maximum(np.abs(y).sum(axis=1) / np.maximum((~holes).sum(axis=1), 1), 1e-12)
    y /= day_scale[:, None]
    rows, columns = np.nonzero(holes)
    for _ in range(_FILL_STEPS):
        axes = principal_axes(y, min(_FILL_FACTORS, max(1, x.shape[1] // 6)))
        y[rows, columns] = np.vecdot((y @ axes)[rows], axes[columns])
    known[rows, columns] = centre[columns] + y[rows, columns] * asset_scale[columns] * day_scale[rows]
    return known


def holiday_notes(days: pd.DatetimeIndex) -> list[str]:
    text = f"Left out {counted(len(days), 'day')} on which most assets were missing or unchanged: {listed(days, 4)}"
    last = f", the last on {days[-1]:%Y-%m-%d}" if len(days) > 4 else ""
    return [f"{text}{last}."] if len(days) else []


def left_out_notes(left_out: dict[str, str]) -> list[str]:
    phrases = {"missing": f"missing for over {MOST_MISSING:.0%} of a window", "constant": "constant in a window"}
    names = {reason: sorted(name for name in left_out if left_out[name] == reason) for reason in phrases}
    return [
        f"Left out {counted(len(names[r]), 'asset')} {phrases[r]}: {listed(names[r])}." for r in phrases if names[r]
    ]


def filled_notes(filled: dict[str, int]) -> list[str]:
    text = f"Filled {counted(sum(filled.values()), 'missing value')} from the same day's other assets"
    return [f"{text}, for {listed(sorted(filled))}."] if filled else []
