"""Did a change last?"""

import numpy as np

from core.inputs import Array
from core.timeline.constants import LASTING, USUAL_RANGE


def usual_range(figure: Array, split: int, window: int) -> tuple[float, float]:
    """The 5% and 95% quantiles of a daily figure over the `window` rows before `split`, or NaN without any."""
    past = figure[max(split - window, 0) : split]
    low, high = np.nanquantile(past, USUAL_RANGE) if np.isfinite(past).any() else (np.nan, np.nan)
    return float(low), float(high)


def back_by(figure: Array, split: int, window: int, rows: int, old: float | None = None) -> int | None:
    """The row by which a figure had come back after a change that starts on row `split`, if within `window` rows.

    `figure` is read over the `rows` rows that end on each day. It is back on the first day from which it stays that
    many rows inside its usual range. A noisy figure strays there after a lasting change too. So where its `old` value
    is given, over half of its step from that must also be gone from then on.
    """
    low, high = usual_range(figure, split, window)
    start, inside, lasting = split + rows - 1, (low <= figure) & (figure <= high), round(LASTING * window)
    for row in range(start, min(split + window, len(figure) - rows + 1)):
        if inside[row : row + rows].all():
            if old is None:
                return row
            step = np.nanmean(figure[start : max(split + lasting, row + 1)]) - old
            if (np.nanmedian(figure[row : max(split + window, row + lasting)]) - old) * np.sign(step) < abs(step) / 2:
                return row
    return None
