"""The thresholds at which the past would have rung, or given notice, as often as a budget allows."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from core.inputs import Array
from core.timeline.constants import FALLEN_BACK, MOST_IN_ALARM, MOST_IN_WATCH, TAIL_PEAKS, WATCH_BUDGETS

_TRIED = 96


@dataclass(frozen=True)
class Thresholds:
    """`calm` is the median on ordinary days. `reached` is False where the past could not have spent the budget."""

    calm: float
    watch: float
    alarm: float
    reached: bool

    @classmethod
    def learn(cls, joint: Array, ordinary: np.ndarray, alarms: float) -> "Thresholds":
        """`alarms` is how many the budget allows in as many days as `joint` has."""
        calm = float(np.median(joint[ordinary]))
        heights, shares = _alarm_heights(joint - calm)

        def threshold(count: float, most: float) -> tuple[float, bool]:
            allowed = max(int(np.count_nonzero(shares <= most)), 1)
            floor = float(heights[allowed - 1]) if shares[-1] > most else 0.0
            return max(_threshold(heights, count), floor), count <= allowed

        alarm, reached = threshold(alarms, MOST_IN_ALARM)
        watch, _ = threshold(WATCH_BUDGETS * alarms, MOST_IN_WATCH)
        return cls(calm, calm + min(watch, alarm), calm + alarm, bool(reached))

    def evidence(self, joint: Array | float) -> Array:
        """0 on the median day, and 1 at the alarm threshold."""
        return np.maximum((joint - self.calm) / (self.alarm - self.calm), 0)


def episode_threshold(series: Array, gap: int, episodes: float) -> float:
    """The value that a series like this one passes in so many episodes. Rows up to `gap` apart are one episode."""
    earlier = sliding_window_view(np.r_[np.zeros(gap), series[:-1]], gap).max(axis=1)
    rises = series > earlier
    if not rises.any():
        return np.inf
    # A row starts an episode at the thresholds between the highest of the rows just before it and its own value.
    tried, floors = np.sort(series[rises])[::-1], np.sort(earlier[rises])
    counts = np.arange(1, len(tried) + 1) - (len(floors) - np.searchsorted(floors, tried))
    return _threshold(tried[_first_reaching(counts)], episodes)


def _alarm_heights(excess: Array) -> tuple[Array, Array]:
    """The highest threshold that would have rung once, twice, and so on, and the share of days in alarm at each."""
    rising = np.diff(excess, prepend=-np.inf, append=-np.inf) > 0
    turning = rising[:-1] != rising[1:]
    peaks = np.sort(excess[turning & rising[:-1] & (excess > 0)])[::-1]
    if not len(peaks):
        return np.ones(1), np.zeros(1)
    tried = peaks[np.unique(np.geomspace(1, len(peaks), _TRIED).round().astype(int)) - 1, None]
    path = excess[turning]
    above, step = path >= tried, np.arange(1, len(path) + 1)
    standing = np.maximum.accumulate(above * step, axis=1) > np.maximum.accumulate(
        (path < FALLEN_BACK * tried) * step, axis=1
    )
    chosen = _first_reaching(standing[:, 0] + (standing[:, 1:] & ~standing[:, :-1]).sum(axis=1))
    days = np.diff(np.flatnonzero(turning), append=len(excess))
    return tried[chosen, 0], standing[chosen] @ days / len(excess)


def _first_reaching(counts: np.ndarray) -> np.ndarray:
    """Where the counts first reach 1, 2 and so on."""
    most = np.maximum.accumulate(counts)
    return np.searchsorted(most, np.arange(1, most[-1] + 1))


def _threshold(heights: Array, count: float) -> float:
    """The threshold that as many days again would pass `count` times.

    On average the kth height is passed k times. The top few are too noisy to use singly, so they are given a Pareto
    tail. One huge change must not set its slope, which would deafen the monitor for years, and nor must the few
    heights of a short past take the threshold far above the highest.
    """
    m = min(TAIL_PEAKS, len(heights) - 1)
    if count >= m + 1:
        return float(np.interp(count, np.arange(1, len(heights) + 1), heights))
    highest = float(heights[0] * np.sqrt(2 / min(count, 1)))
    if m < 2:
        return highest / max(count, 1)
    excesses = np.log(heights[:m] / heights[m])
    slope = np.minimum(excesses, max(4 * np.median(excesses), 1)).mean()
    growth = slope * m * (((m + 1) / count) ** (1 / m) - 1)
    return float(np.exp(min(np.log(heights[m]) + growth, np.log(highest))))
