"""Weighted means on each side of a split, with weights that fall linearly from the split outwards.

A flat window cannot tell a day from one three months away, and a taper can. A split is a count of the rows before it.
"""

import numpy as np

from core.inputs import Array, Indices

Spans = tuple[int, int]


class Sums:
    """Running sums of a series, (rows, ...), from which any flat or tapered sum costs a few subtractions.

    `between` and `before` read no row after the split, so they serve days as they arrive too.
    """

    def __init__(self, series: Array) -> None:
        self.n = len(series)
        self._once = _running(series)
        self._twice: Array | None = None

    def between(self, first: Indices | int, stop: Indices | int) -> Array:
        """The plain sum of the rows from `first` up to `stop`."""
        return self._once[stop] - self._once[first]

    def before(self, splits: Indices, span: int) -> Array:
        """The mean of the rows before each split, with weight span − i on the row that lies i rows from it."""
        rows = np.minimum(splits, span)
        passed = self._second()[splits] - self._second()[splits - rows]
        return (span * self._once[splits] - passed) / self._column(_total(rows, span))

    def after(self, splits: Indices, span: int) -> Array:
        rows = np.minimum(self.n - splits, span)
        reached = self._second()[splits + rows + 1] - self._second()[splits + 1]
        if (rows < span).any():
            reached += self._column(span - rows) * self._once[-1]
        return (reached - span * self._once[splits]) / self._column(_total(rows, span))

    def sides(self, splits: Indices, spans: Spans) -> tuple[Array, Array]:
        return self.before(splits, spans[0]), self.after(splits, spans[1])

    def _second(self) -> Array:
        if self._twice is None:
            self._twice = _running(self._once)
        return self._twice

    def _column(self, values: np.ndarray) -> Array:
        return values.reshape(-1, *[1] * (self._once.ndim - 1))


def noise(splits: Indices, n: int, spans: Spans) -> tuple[Array, Array]:
    """The variance of each side's mean, for n independent rows of unit variance."""

    def variance(rows: Indices, span: int) -> Array:
        squares = rows * (span**2 - span * (rows - 1) + (rows - 1) * (2 * rows - 1) / 6)
        return squares / _total(rows, span) ** 2

    return variance(np.minimum(splits, spans[0]), spans[0]), variance(np.minimum(n - splits, spans[1]), spans[1])


def _total(rows: Indices, span: int) -> Array:
    return rows * (span - (rows - 1) / 2)


def _running(series: Array) -> Array:
    sums = np.zeros((len(series) + 1, *series.shape[1:]))
    np.cumsum(series, axis=0, out=sums[1:])
    return sums
