"""Volatility and average correlation through time, as a risk desk reads them."""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from core.inputs import Array, Indices
from core.preparation import frequency_of

# An asset counts in a span when it has values on this share of the rows.
_LEAST_COVERAGE = 0.75
_CELLS_AT_ONCE = 2**16


def trailing_gauges(x: Array, rows: int) -> tuple[Array, Array]:
    """The median asset's standard deviation, and the mean of the pairs' correlations, in each span of `rows` rows.

    x is (n, d), and each result (n,) has its figure on the span's last row. A hole counts as the asset's mean in the
    span, and an asset that is constant there is left out. Both are NaN where fewer than two assets remain.
    """
    volatility, correlation = np.full((2, len(x)), np.nan)
    step = max(_CELLS_AT_ONCE // x.shape[1], 4 * rows)
    for last in range(rows - 1, len(x), step):
        volatility[last : last + step], correlation[last : last + step] = _gauges(
            x[last + 1 - rows : last + step], rows
        )
    return volatility, correlation


def rows_a_year(days: pd.DatetimeIndex, first: int) -> Indices:
    """For each day. A market may change its week, so after a year of `first` rows it is that of the year before."""
    rows = np.full(len(days), first)
    for start in range(first, len(days), first) if first >= 12 else ():
        rows[start : start + first] = frequency_of(days[start - first : start]).per_year
    return rows


def _gauges(x: Array, rows: int) -> tuple[Array, Array]:
    known = np.isfinite(x)
    y = np.where(known, x, 0)
    spans, present, squared = (sliding_window_view(each, rows, axis=0).mT for each in (y, known.astype(float), y * y))
    holes, ones = not known.all(), np.ones(rows)
    counts = np.maximum(ones @ present, 1) if holes else rows
    means, raw = ones @ spans / counts, ones @ squared
    squares = raw - counts * means**2
    used = (counts >= _LEAST_COVERAGE * rows) & (squares > 1e-12 * raw)
    d = used.sum(axis=1)
    weights = used / np.sqrt(np.where(used, squares, 1))
    # The squared length of the sum of the standardised assets is the sum of all the correlations.
    total = (spans @ weights[..., None])[..., 0]
    total -= (present @ (weights * means)[..., None])[..., 0] if holes else np.vecdot(weights, means)[:, None]
    correlation = (np.vecdot(total, total) - d) / np.maximum(d * (d - 1), 1)
    ordered = np.sort(np.where(used, squares / np.maximum(counts - 1, 1), np.inf), axis=1)
    middle = np.sqrt(np.take_along_axis(ordered, np.c_[np.maximum(d - 1, 0) // 2, d // 2], axis=1)).mean(axis=1)
    return np.where(d >= 2, middle, np.nan), np.where(d >= 2, correlation, np.nan)
