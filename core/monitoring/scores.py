"""One set of assets and axes, fitted on earlier days, and the scores of the days that they serve."""

from dataclasses import dataclass

import numpy as np

from core.estimation.location import row_squares, spatial_median, spatial_signs
from core.estimation.spectra import principal_axes
from core.inputs import Array, Indices
from core.monitoring.spans import Spans
from core.monitoring.volatility import winsorised
from core.preparation import moving_equalised
from core.preparation.gaps import is_constant
from core.settings import MIN_ROWS
from core.timeline.scores import projected

LEAST_COVERAGE = 0.9
# A day is passed over when the assets that it lacks carry more than this of an axis, or of the specific variance.
_MOST_ABSENT = 0.1
_GONE_AFTER = 3
_RARE_REPEATS = 0.01
_STEPS = 3


@dataclass(frozen=True)
class Scores:
    """The scores of the rows from `origin` to `stop`, of which those from `start` are to be judged.

    Each day is compared with earlier days on the same axes, so both sides always hold the same assets.

    Attributes
    ----------
    columns, axes
        The assets, and their (assets, k) principal axes.
    factors, residuals
        A day's Tyler score is factors @ axes' + residuals. Both are zero on a day that is not `counted`.
    lengths
        What each day was multiplied by to make it a Tyler score.
    variances
        Of each factor, and then of the residuals in one dimension.
    freedom
        How many independent dimensions the residuals amount to.
    in_own_units
        On the correlation scale, those rows of all the assets as they were given.
    """

    origin: int
    start: int
    stop: int
    columns: Indices
    axes: Array
    factors: Array
    residuals: Array
    lengths: Array
    counted: np.ndarray
    variances: Array
    freedom: float
    in_own_units: Array | None


class Scorer:
    """Scores a ragged panel, a period at a time."""

    def __init__(self, x: Array, spans: Spans, n_axes: int, scale: str) -> None:
        self._in_own_units = x if scale == "correlation" else None
        if scale == "correlation":
            x = moving_equalised(x, max(spans.recent, MIN_ROWS), trailing=True)
        else:
            x = winsorised(x, spans)
        self._x, self._spans, self._n_axes = x, spans, n_axes
        # A delisted asset may be padded with its last price. Unless it often stands still, that is a gap.
        repeats = np.zeros(x.shape, dtype=bool)
        repeats[1:] = (x[1:] == 0) & (x[:-1] == 0)
        self._repeats, self._absent = repeats, ~np.isfinite(x)
        self._absences = np.cumsum(self._absent, axis=0, dtype=np.int32)
        self._opening = int((~self._absent).any(axis=1).argmax())

    def at(self, start: int) -> Scores | None:
        """It lasts until the next refit, or until assets that matter have gone. None without two assets to watch."""
        spans = self._spans
        origin = max(self._opening, start - spans.baseline - spans.longest)
        now, stop = start - origin, min(start + spans.refit, len(self._x))
        if now <= _GONE_AFTER:
            return None
        covered = self._absences[start] - self._absences[origin] <= (1 - LEAST_COVERAGE) * now
        if covered.sum() < 2:
            return None
        fit = slice(max(0, now - spans.baseline), now)
        x, repeats = self._x[origin:stop], self._repeats[origin:stop]
        holes = self._absent[origin:stop] | (repeats & (repeats[: now - _GONE_AFTER].mean(axis=0) < _RARE_REPEATS))
        gone = np.logical_and.reduce([holes[now - lag : len(x) - lag] for lag in range(_GONE_AFTER)])
        columns = np.flatnonzero(covered & ~gone[0] & ~is_constant(x[fit]))
        if len(columns) < 2:
            return None
        holes = holes[:, columns]
        y = _centred(x[:, columns], holes, fit)
        axes = principal_axes(spatial_signs(y[fit]), min(self._n_axes, len(columns) // 2))
        factors, residuals = projected(y, holes, axes)
        spread = np.square(spatial_signs(residuals[fit])).sum(axis=0)
        weights = np.c_[np.square(axes), spread / max(spread.sum(), 1e-300)]
        lacking = holes @ weights
        counted = (lacking.max(axis=1) <= _MOST_ABSENT) & y.any(axis=1)
        if counted[fit].sum() < spans.first // 2:
            return None
        residuals /= np.sqrt(1 - np.minimum(lacking[:, -1:], _MOST_ABSENT))
        variances, lengths = _tyler_lengths(factors, residuals, counted, fit)
        factors *= lengths
        residuals *= lengths
        departures = np.flatnonzero((gone[:, columns] @ weights).max(axis=1) > _MOST_ABSENT)
        stop = start + int(departures[0]) if len(departures) else stop
        freedom, given = (
            _freedom(residuals[fit]),
            None if self._in_own_units is None else self._in_own_units[origin:stop],
        )
        return Scores(
            origin, start, stop, columns, axes, factors, residuals, lengths[:, 0], counted, variances, freedom, given
        )


def _centred(x: Array, holes: np.ndarray, fit: slice) -> Array:
    """About the spatial median, in a unit near 1, and zero in the holes."""
    y = np.where(holes, 0, x)
    y /= np.abs(y[fit]).max() or 1
    if holes[fit].any():
        y += holes * (y[fit].sum(axis=0) / np.maximum((~holes[fit]).sum(axis=0), 1))
    y -= spatial_median(y[fit])
    y[holes] = 0
    return y


def _tyler_lengths(factors: Array, residuals: Array, counted: np.ndarray, fit: slice) -> tuple[Array, Array]:
    """Tyler's variances v along fixed axes, and each row's √(d / y'Py), with y'Py = Σ fj²/vj + ‖r‖²/v."""
    k, d = factors.shape[1], residuals.shape[1]
    squares = np.c_[np.square(factors), row_squares(residuals)]
    known, dimensions = squares[fit][counted[fit]], np.r_[np.ones(k), d - k]
    variances = np.ones(k + 1)
    for _ in range(_STEPS + 1):
        variances = d * (known / (known @ (1 / variances))[:, None]).mean(axis=0) / dimensions
        # Assets that copy one another leave only rounding error, which must not be magnified.
        variances = np.maximum(variances, 1e-10 * variances.max())
    distances = squares @ (1 / variances)
    return variances, np.sqrt(np.divide(d, distances, out=np.zeros(len(squares)), where=counted))[:, None]


def _freedom(residuals: Array) -> float:
    """tr(R)² / tr(R²) for the residuals' covariance R, from pairs of distinct days."""
    n, d = residuals.shape
    gram = residuals @ residuals.T if n < d else residuals.T @ residuals
    squares = row_squares(residuals)
    own = squares @ squares
    return float(np.clip((squares.sum() ** 2 - own) / max(np.vdot(gram, gram) - own, 1e-300), 1, d))
