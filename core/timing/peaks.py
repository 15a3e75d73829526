"""A break lifts the steps for months around it. Each day is faded by how unlikely it is as the date of its peak."""

import numpy as np

from core.inputs import Array, Indices
from core.threads import thread_map
from core.timing.location import likeliest, split_likelihood
from core.timing.scores import local_scores

# The drop in log-likelihood that fades the evidence by a factor e, on a panel with no drift.
_FADE = 10
# A date within this part of a window of the likeliest day is as good as that day: two weeks in a year.
_SLACK = 1 / 25


def dated_peaks(
    x: Array, height: Array, series: Array, inflation: Array, windows: tuple[int, int], margin: int
) -> tuple[Array, tuple[int, ...]]:
    """Each day's fade, from 0 to 1, and each peak's likeliest split.

    `height` is the largest of `series`, (days, components, series), whose usual sizes are `inflation`.
    """
    reach, slack = min(windows) // 2, round(min(windows) * _SLACK)

    def date(peak: tuple[int, Indices, Indices]) -> tuple[Array, int]:
        top, splits, own = peak
        j, s = map(int, np.unravel_index(series[top].argmax(), series.shape[1:]))
        first = max(splits[0] - max(windows[0] - reach // 2, margin), 0)
        scores = local_scores(x[first : splits[-1] + max(windows[1] - reach // 2, margin)], j + 1)
        if scores is None:
            return height[own] / max(height[splits].max(), 1e-300), top
        likelihood = split_likelihood(scores, top - first, j + 1, splits - first)
        near = np.where(np.abs(own[:, None] - splits) <= slack, likelihood, -np.inf).max(axis=1)
        unlikely = (likelihood.max() - near) / (_FADE * np.sqrt(inflation[j, s]))
        return np.exp(-unlikely), int(splits[likeliest(likelihood)])

    peaks = _peaks(height, reach)
    fade, dated = np.zeros(len(height)), []
    for (_, _, own), (faded, split) in zip(peaks, thread_map(date, peaks), strict=True):
        fade[own] = faded
        dated += [split] if split in own else []
    return fade, tuple(sorted(dated))


def _peaks(height: Array, reach: int) -> list[tuple[int, Indices, Indices]]:
    """Highest first: the top, the timed days within reach of it, and those of them that no higher peak took."""
    remaining, peaks = np.nan_to_num(height, nan=-1), []
    while remaining.max() >= 0:
        top = int(remaining.argmax())
        splits = np.arange(max(top - reach, 0), min(top + reach + 1, len(height)))
        peaks.append((top, splits[np.isfinite(height[splits])], splits[remaining[splits] >= 0]))
        remaining[splits] = -1
    return peaks
