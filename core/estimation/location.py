"""The location pilot, and spatial signs about it."""

import numpy as np

from core.inputs import Array

TOLERANCE = 1e-6
MOST_STEPS = 100


def spatial_median(x: Array) -> Array:
    """μ = argmin Σ ‖x − μ‖, by Weiszfeld's iteration from the coordinatewise median.

    The tolerance is relative to the median's own sampling error, so that shifting or scaling the
    data does not change when the iteration stops.
    """
    n = len(x)
    ordered = x.T.copy()
    ordered.sort()
    start = (ordered[:, (n - 1) // 2] + ordered[:, n // 2]) / 2
    y = x - start
    squares = row_squares(y)
    mu = np.zeros(x.shape[1])
    for _ in range(MOST_STEPS):
        distance = _distances(y, squares, mu)
        nearest = distance.argmin()
        weight = 1 / distance if distance[nearest] else np.divide(1, distance, out=np.zeros(n), where=distance > 0)
        total = weight.sum()
        # The iteration only creeps towards a median that is one of the rows, so that case is tested for.
        if (distance[nearest] == 0 or weight @ (distance == distance[nearest]) > total / 3) and _is_median(y, nearest):
            return x[nearest].copy()
        step = weight @ y / total - mu
        mu += step
        if step @ step <= n * (TOLERANCE / total) ** 2:
            break
    return start + mu


def spatial_signs(y: Array) -> Array:
    """s = y / ‖y‖ for each row, and 0 for y = 0."""
    length = np.sqrt(row_squares(y))
    return y * np.divide(1, length, out=np.zeros(len(y)), where=length > 0)[:, None]


def row_squares(y: Array) -> Array:
    return np.vecdot(y, y)


def _distances(y: Array, squares: Array, mu: Array) -> Array:
    """‖y − μ‖ by expanding the square, except for rows so near μ that the terms would cancel."""
    squared = squares - 2 * (y @ mu) + mu @ mu
    near = squared < 1e-4 * squares
    if near.any():
        squared[near] = row_squares(y[near] - mu)
    return np.sqrt(squared)


def _is_median(y: Array, row: np.intp) -> bool:
    """A row is the median when the others' pull on it is no more than its number of copies."""
    signs = spatial_signs(y - y[row])
    return bool(np.linalg.norm(signs.sum(axis=0)) <= np.count_nonzero(~signs.any(axis=1)))
