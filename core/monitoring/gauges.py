"""Two measures that risk desks know. They are shown beside the monitor, and play no part in it."""

import numpy as np

from core.inputs import Array


def gauges(x: Array) -> tuple[float, float]:
    """The absorption ratio and the average correlation of x, (n, d), in which a hole counts as the asset's mean.

    The absorption ratio is the share of variance in the top fifth of the principal components.
    """
    known = np.isfinite(x)
    y = np.where(known, x, 0)
    y = np.where(known, y - y.sum(axis=0) / np.maximum(known.sum(axis=0), 1), 0)
    y /= np.abs(y).max() or 1
    lengths = np.linalg.norm(y, axis=0)
    n, d = len(y), int(np.count_nonzero(lengths))
    if d < 2:
        return np.nan, np.nan
    values = np.linalg.eigvalsh(y @ y.T if n < d else y.T @ y)
    total = y[:, lengths > 0] @ (1 / lengths[lengths > 0])
    return float(values[-max(1, round(min(n, d) / 5)) :].sum() / values.sum()), float((total @ total - d) / (d * d - d))
