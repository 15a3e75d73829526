"""Each day of a stretch as scores on the stretch's own leading axes, with the day's size taken out."""

from dataclasses import dataclass

import numpy as np

from core.estimation.location import row_squares, spatial_signs
from core.estimation.spectra import principal_axes
from core.inputs import Array, Indices
from core.preparation.gaps import MOST_MISSING, is_constant
from core.preparation.scale import is_pegged, moving_equalised
from core.settings import MIN_ROWS
from core.timeline.constants import FEWEST_AXES, LARGE_RESIDUAL, SPARE_AXES, SPREAD_SPAN, WILD_MOVE, WILD_RESIDUAL

_TINY = 1e-12
_FILLING_STEPS = 3


@dataclass(frozen=True)
class Stretch:
    """Some consecutive days of the assets that cover them. Holes are NaN.

    Attributes
    ----------
    returns : (n, d) array
        About each asset's median, in a common unit near 1.
    columns : (d,) array
        Those assets' places in the panel.
    free : (d,) array of bool
        Those that are not pegged, and so can be put in a unit of their own.
    """

    returns: Array
    columns: Indices
    free: np.ndarray

    @classmethod
    def of(cls, x: Array) -> "Stretch":
        holes = np.isnan(x)
        columns = np.flatnonzero((holes.mean(axis=0) <= MOST_MISSING) & ~is_constant(x))
        y = x.take(columns, axis=1)
        free = ~is_pegged(y)
        y -= np.median(np.where(holes[:, columns], np.nanmean(y, axis=0), y) if holes.any() else y, axis=0)
        y /= np.nanmax(np.abs(y), initial=0) or 1
        return cls(y, columns, free)

    def without(self, column: int) -> "Stretch":
        kept = self.columns != column
        return Stretch(self.returns[:, kept], self.columns[kept], self.free[kept])

    def in_own_units(self) -> Array:
        """The free assets, each over its mean absolute value."""
        y = self.returns.compress(self.free, axis=1)
        y /= np.nanmean(np.abs(y), axis=0)
        return y

    def on_scale(self, scale: str, window: int) -> Array:
        if scale == "covariance" or self.free.sum() < 2:
            return self.returns if scale == "covariance" else self.returns[:, :0]
        return moving_equalised(self.returns[:, self.free], max(round(window * SPREAD_SPAN), MIN_ROWS))


@dataclass(frozen=True)
class Scores:
    """For n days, d assets and m axes.

    Attributes
    ----------
    factors : (n, m) array
    residuals : (n, d) array
        What the axes leave, in units of each asset's own spread, and capped. They are 0 in the holes.
    rest : (n,) array
        The squared length of what the axes leave, in the factors' unit.
    """

    factors: Array
    residuals: Array
    rest: Array

    @classmethod
    def of(cls, y: Array, n_components: int) -> "Scores":
        """A day's size is its Mahalanobis length under a factor model of the spatial signs, as in Tyler's scores."""
        holes, d = np.isnan(y), y.shape[1]
        signs = spatial_signs(np.where(holes, 0, y))
        axes = principal_axes(signs, max(FEWEST_AXES, n_components + SPARE_AXES))
        factors, left = projected(signs, holes, axes)
        rest, spreads = row_squares(left), _spread(left)
        # Where the axes fit an asset exactly, rounding error must not be blown up into a residual.
        left *= (spreads > 1e-6 * _spread(signs)) / spreads
        left.clip(-WILD_RESIDUAL, WILD_RESIDUAL, out=left)
        squares = row_squares(left) * (1 - axes.shape[1] / d) + row_squares(factors / _spread(factors))
        sizes = np.sqrt(np.maximum(squares / d, _TINY))[:, None]
        left /= sizes
        left /= _spread(left)
        return cls(factors / sizes, left.clip(-LARGE_RESIDUAL, LARGE_RESIDUAL, out=left), rest / sizes[:, 0] ** 2)


def projected(y: Array, holes: np.ndarray, axes: Array) -> tuple[Array, Array]:
    """Factor scores and residuals of y, which is 0 in its holes. A hole gets what the day's other assets imply."""
    factors = y @ axes
    rows = np.flatnonzero(holes.any(axis=1))
    known = factors[rows]
    for _ in range(_FILLING_STEPS if len(rows) else 0):
        factors[rows] = known + (holes[rows] * (factors[rows] @ axes.T)) @ axes
    residuals = y - factors @ axes.T
    residuals[holes] = 0
    return factors, residuals


def moves(in_own_units: Array) -> tuple[Array, Array]:
    """Each day's typical absolute move, (n,), and each asset's move over that, (n, d). A hole is an ordinary move."""
    known = np.isfinite(in_own_units)
    sizes = np.where(known, np.abs(in_own_units), 0)
    total, count = np.minimum(sizes, WILD_MOVE).sum(axis=1), known.sum(axis=1)
    typical = np.where(count > 0, total / np.maximum(count, 1), 1)
    # One ordinary move more keeps a day on which a few assets barely moved from blowing them up.
    sizes /= ((total + 1) / (count + 1))[:, None]
    return typical, np.where(known, np.minimum(sizes, WILD_MOVE), 1)


def _spread(x: Array) -> Array:
    return np.sqrt(np.maximum(np.einsum("ij,ij->j", x, x) / len(x), _TINY**2))
