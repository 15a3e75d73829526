"""The correlation scale: every asset brought to one volatility, so that only co-movement is left."""

import numpy as np

from core.estimation.location import spatial_median, spatial_signs
from core.inputs import Array, Indices
from core.settings import FEW_ROWS

_PASSES = 3
_FEWEST_MOVES, _ROUNDING = 5, 2.5


def equalised(x: Array) -> Array:
    """One complete window, (n, d), with each asset divided by the root mean square of its entries in the spatial signs.

    The signs depend on the spreads, so this is done three times. It starts from each asset's mean absolute deviation,
    which makes the result the same in any units.
    """
    y = x - np.median(x, axis=0)
    y /= _positive(np.abs(y).mean(axis=0))
    for _ in range(_PASSES):
        y -= spatial_median(y)
        y /= _positive(np.sqrt(x.shape[1] * np.square(spatial_signs(y)).mean(axis=0)))
    return y


def equalised_runs(scores: Array, edges: Indices) -> Array:
    """Scores, (n, d), with each asset at one mean square in each run, the rows edges[g] to edges[g + 1].

    Equalised windows have equal spreads, and windows of reassigned runs would not. Equal runs are alike in any order.
    """
    lengths = np.diff(edges)
    spreads = np.sqrt(np.add.reduceat(np.square(scores), edges[:-1]) / lengths[:, None])
    return scores / np.repeat(_positive(spreads), lengths, axis=0)


def moving_equalised(x: Array, rows: int, trailing: bool = False) -> Array:
    """A series, (n, d), equalised on each day by the spreads of the `rows` rows around it. NaN stays NaN.

    With `trailing` they are the rows that end on that day, and no value depends on a later one. An asset is then
    NaN for its first third of `rows`, and while it looks pegged.
    """
    n, known = len(x), np.isfinite(x)
    stop = np.arange(1, n + 1) if trailing else np.clip(np.arange(n) + (rows + 1) // 2, min(rows, n), n)
    first = np.maximum(stop - rows, 0)

    def moving_sum(values: Array) -> Array:
        sums = np.vstack([np.zeros(x.shape[1]), np.cumsum(values, axis=0)])
        return sums[stop] - sums[first]

    shown = known.copy()
    if trailing:
        step = max(rows // 3, 1)
        shown &= moving_sum(known.astype(float)) > step
        for row in range(step, n, step):
            shown[row : row + step] &= ~is_pegged(x[max(row - max(rows, FEW_ROWS), 0) : row + 1])
    y = np.where(known, x, 0.0)
    if not trailing:
        y = np.where(known, y - np.median(y, axis=0), 0.0)
    counts = np.maximum(moving_sum(known.astype(float)), 1)
    y /= _positive(moving_sum(np.abs(y)) / counts)
    for _ in range(_PASSES):
        squares = np.square(spatial_signs(y)) * known.sum(axis=1, keepdims=True)
        y /= np.sqrt(_positive(moving_sum(squares) / counts))
    return np.where(shown, y, np.nan)


def is_pegged(x: Array) -> np.ndarray:
    """The assets that move by little more than their rounding, which equalising would blow up. NaN is ignored.

    Nine in ten of such an asset's moves are one or two ticks. For a free price, the ninth decile of the moves' sizes
    is over ten times the first.
    """
    known = np.isfinite(x)
    one_sided = ~((x <= 0).any(axis=0) & (x >= 0).any(axis=0))
    centre = one_sided * x.sum(axis=0, where=known) / np.maximum(known.sum(axis=0), 1)
    sizes = np.sort(np.where(known & (x != centre), np.abs(x - centre), np.inf), axis=0)
    moves = np.isfinite(sizes).sum(axis=0)
    small, large = (sizes[(share * moves).astype(int), np.arange(x.shape[1])] for share in (0.1, 0.9))
    return (moves < _FEWEST_MOVES) | (large <= _ROUNDING * small)


def _positive(spreads: Array) -> Array:
    return np.where(spreads > 0, spreads, 1.0)
