"""Two measures over a whole window that risk desks know. They play no part in the status."""

import numpy as np

from core.inputs import Array
from core.timeline.gauges import trailing_gauges


def gauges(x: Array) -> tuple[float, float]:
    """The absorption ratio and the average correlation of x, (n, d), in which a hole counts as the asset's mean.

    The absorption ratio is the share of variance in the top fifth of the principal components.
    """
    known = np.isfinite(x)
    y = np.where(known, x, 0)
    y = np.where(known, y - y.sum(axis=0) / np.maximum(known.sum(axis=0), 1), 0)
    y /= np.abs(y).max() or 1
    n, d = len(y), int(y.any(axis=0).sum())
    if d < 2:
        return np.nan, np.nan
    values = np.linalg.eigvalsh(y @ y.T if n < d else y.T @ y)
    return float(values[-max(1, round(min(n, d) / 5)) :].sum() / values.sum()), float(trailing_gauges(y, n)[1][-1])
