"""Holes, and assets that never move. Nothing is filled with zeros, and no price is carried forward."""

import numpy as np

from core.estimation.spectra import principal_axes
from core.inputs import Array
from core.wording import counted, listed

MOST_MISSING = 0.05
PEGGED = "pegged, or moving by little more than rounding, which the correlation scale would blow up"
_FILL_FACTORS, _FILL_STEPS = 5, 8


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


def filled_notes(filled: dict[str, int]) -> list[str]:
    text = f"Filled {counted(sum(filled.values()), 'missing value')} from the same day's other assets"
    return [f"{text}, for {listed(sorted(filled))}."] if filled else []
