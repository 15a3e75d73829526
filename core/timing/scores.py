"""Each day of a stretch as scores on the stretch's own leading axes, with the day's size taken out."""

from dataclasses import dataclass

import numpy as np

from core.estimation.location import row_squares, spatial_median, spatial_signs
from core.estimation.spectra import principal_axes
from core.inputs import Array
from core.preparation.gaps import MOST_MISSING, is_constant

_WILD_RESIDUAL, _LARGE_RESIDUAL = 4, 2.5
_TINY = 1e-12


@dataclass(frozen=True)
class Scores:
    """For n days, d assets and m axes.

    Attributes
    ----------
    factors : (n, m) array
    residuals : (n, d) array
        What the axes leave, in units of each asset's own spread, and capped so that no earnings day is a step.
    rest : (n,) array
        The squared length of what the axes leave, in the factors' unit.
    """

    factors: Array
    residuals: Array
    rest: Array


def count_axes(n_components: int) -> int:
    return max(6, n_components + 2)


def usable(x: Array) -> Array:
    """The assets that cover the stretch and move in it, about their medians. Their holes stay NaN."""
    x = x.compress((np.isnan(x).mean(axis=0) <= MOST_MISSING) & ~is_constant(x), axis=1)
    if x.shape[1] < 2:
        return x
    holes = np.isnan(x)
    y = np.where(holes, np.nanmean(x, axis=0), x) if holes.any() else x
    scale = np.abs(y).max()
    return x / scale - spatial_median(y / scale)


def local_scores(x: Array, n_components: int) -> Scores | None:
    """A day's size is its Mahalanobis length under a factor model of the spatial signs, as in Tyler's scores.

    None where fewer than two assets cover the stretch.
    """
    y = usable(x)
    if (d := y.shape[1]) < 2:
        return None
    holes = np.isnan(y)
    signs = spatial_signs(np.where(holes, 0, y))
    axes = principal_axes(signs, min(count_axes(n_components), d - 1))
    factors = signs @ axes
    if holes.any():
        factors = np.where(holes, factors @ axes.T, signs) @ axes
    left = np.where(holes, 0, signs - factors @ axes.T)
    residuals = _capped(left, _WILD_RESIDUAL)
    squares = row_squares(residuals) * (1 - axes.shape[1] / d) + row_squares(factors / _spread(factors))
    size = np.sqrt(np.maximum(squares / d, _TINY))[:, None]
    return Scores(factors / size, _capped(residuals / size, _LARGE_RESIDUAL), row_squares(left / size))


def _spread(x: Array) -> Array:
    """Where the axes fit an asset exactly, rounding error must not be blown up into a residual."""
    return np.sqrt(np.maximum(np.einsum("ij,ij->j", x, x) / len(x), _TINY**2))


def _capped(x: Array, most: float) -> Array:
    return (x / _spread(x)).clip(-most, most)
