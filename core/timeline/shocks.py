"""How unusual each day is, in units of the days before it. No figure depends on a later day."""

from dataclasses import dataclass

import numpy as np

from core.estimation.location import spatial_signs
from core.estimation.spectra import principal_axes
from core.inputs import Array, Indices
from core.timeline.constants import LEAST_MOVES, LEAST_RESIDUAL, LEAST_UNIT, SHOCK_AXES, SHOCK_CAP, SHOCK_REFITS
from core.timeline.scores import projected

_FEWEST_ROWS = 12


@dataclass(frozen=True)
class _Block:
    """Some consecutive days, on d assets and k axes that were chosen before the first of them.

    Attributes
    ----------
    moves, residuals : (days, d) arrays
        Each asset in its own unit, and what the axes leave of that. Both are 0 where `known` is False.
    factors : (days, k) array
    factor_variances, residual_variances
        The mean squares over the baseline that ends on the day before each day.
    """

    columns: Indices
    axes: Array
    known: np.ndarray
    moves: Array
    factors: Array
    residuals: Array
    factor_variances: Array
    residual_variances: Array

    def sizes(self) -> Array:
        count = self.known.sum(axis=1)
        common = _capped(np.square(self.factors) / self.factor_variances).mean(axis=1)
        specific = _capped(np.square(self.residuals) / self.residual_variances).sum(axis=1) / np.maximum(count, 1)
        return np.where(count >= 2, (common + specific) / 2, np.nan)


def day_sizes(x: Array, baseline: int, scale: str = "correlation") -> Array:
    """The size of each row of x, (n, d), which is about 1 on an ordinary day.

    With f a day's scores on the first four axes of the assets' correlations, r its residuals, and v their mean squares
    over the `baseline` rows before it, the size is (mean of f²/v + mean of r²/v) / 2. It is NaN until half a baseline
    has passed, and where fewer than two assets have a value and a past. Holes in x are NaN.

    On the correlation `scale` no asset's unit matters. On the covariance scale an asset that hardly moves, such as a
    pegged currency, is measured as if it moved half as much as the median asset.
    """
    sizes, step = np.full(len(x), np.nan), _step(baseline)
    for start in range(0, len(x), step):
        if (block := _block(x, start, baseline, scale)) is not None:
            sizes[start : start + step] = block.sizes()
    return sizes


def day_parts(x: Array, row: int, baseline: int, scale: str = "correlation") -> Array:
    """Each asset's part in the size of that row, (d,). The parts add up to one, or are all 0 where it has no size.

    The squared Mahalanobis distance of the day's moves z, under the axes and the residuals' variances, is z'Pz, and an
    asset's part is its term zi (Pz)i. So an asset leads when it moved far, and further than the others imply.
    """
    parts, day = np.zeros(x.shape[1]), row % _step(baseline)
    block = _block(x[: row + 1], row - day, baseline, scale)
    if block is None or block.known[day].sum() < 2:
        return parts
    weighted = block.moves[day] / block.residual_variances[day]
    loadings = block.axes * (block.known[day] / block.residual_variances[day])[:, None]
    inner = np.diag(1 / block.factor_variances[day]) + block.axes.T @ loadings
    pulls = weighted - loadings @ np.linalg.solve(inner, block.axes.T @ weighted)
    parts[block.columns] = np.maximum(block.moves[day] * pulls, 0)
    return parts / (parts.sum() or 1)


def _step(baseline: int) -> int:
    return max(baseline // SHOCK_REFITS, 1)


def _block(x: Array, start: int, baseline: int, scale: str) -> _Block | None:
    first = max(start - baseline, 0)
    past, y = start - first, x[first : start + _step(baseline)]
    if past < max(baseline // 2 - 1, _FEWEST_ROWS):
        return None
    known = np.isfinite(y)
    y = np.where(known, y, 0)
    counts = np.maximum(known[:past].sum(axis=0), 1)
    moving = np.count_nonzero(y[:past], axis=0) >= LEAST_MOVES * past
    largest = np.abs(y[:past]).max(axis=0)
    y -= y[:past].sum(axis=0) / counts
    y *= known
    units = np.abs(y[:past]).sum(axis=0) / counts
    columns = np.flatnonzero(moving & (units > 1e-9 * largest))
    if len(columns) < 2:
        return None
    if len(columns) < x.shape[1]:
        y, known, units = y[:, columns], known[:, columns], units[columns]
    least = LEAST_UNIT * np.median(units) * (scale == "covariance")
    y /= np.maximum(units, least)
    axes = principal_axes(spatial_signs(y[:past]), min(SHOCK_AXES, len(columns) // 2, past // 6))
    factors, residuals = projected(y, ~known, axes)
    common, specific = (
        np.maximum(_trailing_mean(np.square(values), present, past, baseline), LEAST_RESIDUAL)
        for values, present in ((factors, np.asarray(known.any(axis=1, keepdims=True))), (residuals, known))
    )
    specific += 1 - np.square(units / np.maximum(units, least))
    return _Block(columns, axes, known[past:], y[past:], factors[past:], residuals[past:], common, specific)


def _trailing_mean(values: Array, known: np.ndarray, past: int, baseline: int) -> Array:
    """For each row from `past` on, the mean over the `baseline` rows before it."""

    def sums(terms: np.ndarray) -> Array:
        changes = np.concatenate([terms[:past].sum(axis=0, keepdims=True), terms[past:-1]], dtype=float)
        leaving = terms[: max(len(terms) - 1 - baseline, 0)]
        changes[len(changes) - len(leaving) :] -= leaving
        return changes.cumsum(axis=0)

    return sums(values) / np.maximum(sums(known), 1)


def _capped(squares: Array) -> Array:
    over = squares > SHOCK_CAP
    squares[over] = SHOCK_CAP * (1 + np.log(squares[over] / SHOCK_CAP))
    return squares
