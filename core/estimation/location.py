"""The location pilot, and spatial signs about it."""

import numpy as np
from scipy.linalg.blas import ddot, dgemv

from core.inputs import Array

TOLERANCE = 1e-6
MOST_STEPS = 100


def spatial_median(x: Array) -> Array:
    """μ = argmin Σ ‖x − μ‖, by Weiszfeld's iteration from the coordinatewise median.

    The tolerance is relative to the median's own sampling error, so that shifting or scaling the
    data does not change when the iteration stops.
    """
    n = len(x)
    start = _column_medians(x)
    y = np.subtract(x, start, order="C")
    squares = row_squares(y)
    mu, least_square = np.zeros(x.shape[1]), 1e-4 * squares.max()
    for _ in range(MOST_STEPS):
        # The square is expanded, except for rows so near μ that its terms would cancel.
        squared = dgemv(-2.0, y.T, mu, 1.0, squares + ddot(mu, mu), trans=True)
        if squared[nearest := squared.argmin()] <= least_square:
            near = squared < 1e-4 * squares
            squared[near] = row_squares(y[near] - mu)
            nearest = squared.argmin()
        distance = np.sqrt(squared)
        on_row = not distance[nearest]
        weight = np.divide(1, distance, out=np.zeros(n), where=distance > 0) if on_row else np.reciprocal(distance)
        total = weight.sum()
        # The iteration only creeps towards a median that is one of the rows, so that case is tested for.
        drawn = on_row or weight[nearest] * np.count_nonzero(distance == distance[nearest]) > total / 3
        if drawn and _is_median(y, nearest):
            return x[nearest].copy()
        step = dgemv(1 / total, y.T, weight, -1.0, mu)
        mu += step
        if ddot(step, step) <= n * (TOLERANCE / total) ** 2:
            break
    return start + mu


def spatial_signs(y: Array, radius: float = 1.0) -> Array:
    """s = y / ‖y‖ for each row, and 0 for y = 0, times `radius`."""
    length = np.sqrt(row_squares(y))
    return y * np.divide(radius, length, out=np.zeros(len(y)), where=length > 0)[:, None]


def row_squares(y: Array) -> Array:
    return np.vecdot(y, y)


def _column_medians(x: Array) -> Array:
    """Several times quicker than `np.median`, which selects twice and looks for NaN."""
    half, columns = len(x) // 2, x.T.copy()
    columns.partition(half)
    return columns[:, half].copy() if len(x) % 2 else (columns[:, :half].max(axis=1) + columns[:, half]) / 2


def _is_median(y: Array, row: np.intp) -> bool:
    """A row is the median when the others' pull on it is no more than its number of copies."""
    signs = spatial_signs(y - y[row])
    return bool(np.linalg.norm(signs.sum(axis=0)) <= np.count_nonzero(~signs.any(axis=1)))
