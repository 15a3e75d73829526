"""The levels at which the past would have rung as often as the budget allows."""

from dataclasses import dataclass

import numpy as np

from core.inputs import Array

# An alarm stands until the evidence is this far back from the level towards its median.
FALLEN_BACK = 0.5
WATCH_BUDGETS = 4
_TAIL = 8
_TRIED = 96


@dataclass(frozen=True)
class Levels:
    """`calm` is the median on ordinary days. `reached` is False where no level would have rung often enough."""

    calm: float
    watch: float
    alarm: float
    reached: bool

    @classmethod
    def learn(cls, joint: Array, ordinary: np.ndarray, alarms: float) -> "Levels":
        """`alarms` is how many the budget allows in as many days as `joint` has."""
        calm = float(np.median(joint[ordinary]))
        heights = _heights(joint - calm)
        alarm, watch = (calm + _level(heights, count) for count in (alarms, WATCH_BUDGETS * alarms))
        return cls(calm, min(watch, alarm), alarm, alarms <= len(heights))

    def evidence(self, joint: Array | float) -> Array:
        """0 on the median day, and 1 at the level."""
        return np.maximum((joint - self.calm) / (self.alarm - self.calm), 0)


def _heights(excess: Array) -> Array:
    """The highest level that would have rung once, twice, and so on."""
    rising = np.diff(excess, prepend=-np.inf, append=-np.inf) > 0
    turning = rising[:-1] != rising[1:]
    peaks = np.sort(excess[turning & rising[:-1] & (excess > 0)])[::-1]
    if not len(peaks):
        return np.ones(1)
    tried = peaks[np.unique(np.geomspace(1, len(peaks), _TRIED).round().astype(int)) - 1, None]
    path = excess[turning]
    above, step = path >= tried, np.arange(1, len(path) + 1)
    standing = np.maximum.accumulate(above * step, axis=1) > np.maximum.accumulate(
        (path < FALLEN_BACK * tried) * step, axis=1
    )
    rings = np.maximum.accumulate(standing[:, 0] + (standing[:, 1:] & ~standing[:, :-1]).sum(axis=1))
    return np.asarray(tried[np.searchsorted(rings, np.arange(1, rings[-1] + 1)), 0])


def _level(heights: Array, count: float) -> float:
    """The level that as many days again would pass `count` times.

    On average the kth height is passed k times. The top few are too noisy to use singly, so they are given a Pareto
    tail. One huge change must not set its slope, which would deafen the monitor for years, and nor must the few
    heights of a short past take the level far above the highest.
    """
    m = min(_TAIL, len(heights) - 1)
    if count >= m + 1:
        return float(np.interp(count, np.arange(1, len(heights) + 1), heights))
    highest = float(heights[0] * np.sqrt(2 / min(count, 1)))
    if m < 2:
        return highest / max(count, 1)
    excesses = np.log(heights[:m] / heights[m])
    slope = np.minimum(excesses, max(4 * np.median(excesses), 1)).mean()
    growth = slope * m * (((m + 1) / count) ** (1 / m) - 1)
    return float(np.exp(min(np.log(heights[m]) + growth, np.log(highest))))
