"""The step in a series at every boundary between runs, for many orderings of the runs at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.inputs import Array, Indices
from core.scanning.features import Feature
from core.timeline.constants import MOST_SQUARE, NEUTRAL_STEPS, RUN_REACH

_BOUNDARIES_IN_STRIP = 24


@dataclass(frozen=True)
class Contrasts:
    """For each boundary, weights that take the runs before it from those after it.

    They have unit length, so a step has the variance of one run where runs are independent. Distant runs have no
    weight, so they are kept in strips of boundaries, each with the runs that it reaches.
    """

    strips: tuple[tuple[slice, Array], ...]

    @classmethod
    def tapered(cls, boundaries: Indices, widths: tuple[int, int], walls: Indices) -> "Contrasts":
        """Every argument counts runs. No side reaches past one of `walls`, which are sorted and include both ends."""
        before, after = RUN_REACH * widths[0], RUN_REACH * widths[1]

        def weigh(at: Indices, runs: Indices) -> Array:
            inside = (runs >= walls[walls.searchsorted(at) - 1]) & (runs < walls[walls.searchsorted(at, "right")])
            offset = runs + 0.5 - at
            return inside * np.where(offset < 0, before + offset, after - offset).clip(0)

        return cls._of(boundaries, (before, after), walls[-1], weigh)

    @classmethod
    def flat(cls, n_runs: int, length: int) -> "Contrasts":
        """Between every two neighbouring stretches of `length` runs."""
        boundaries = np.arange(length, n_runs - length + 1)
        return cls._of(boundaries, (length, length), n_runs, lambda at, runs: abs(runs + 0.5 - at) < length)

    @classmethod
    def _of(
        cls, boundaries: Indices, reach: tuple[int, int], n_runs: int, weigh: Callable[..., np.ndarray]
    ) -> "Contrasts":
        strips = []
        for first in range(0, len(boundaries), _BOUNDARIES_IN_STRIP):
            at = boundaries[first : first + _BOUNDARIES_IN_STRIP, None]
            runs = np.arange(max(at[0, 0] - reach[0], 0), min(at[-1, 0] + reach[1], n_runs))
            sizes = weigh(at, runs)
            before, after = sizes * (runs < at), sizes * (runs >= at)
            weights = after / after.sum(axis=1, keepdims=True) - before / before.sum(axis=1, keepdims=True)
            strips.append((slice(runs[0], runs[-1] + 1), weights / np.linalg.norm(weights, axis=1, keepdims=True)))
        return cls(tuple(strips))

    def squared_steps(self, series: Array) -> Array:
        """(boundaries, orderings), from `series`, (runs, orderings, dimensions)."""
        steps = (np.tensordot(weights, series[runs], 1) for runs, weights in self.strips)
        return np.vstack([_dot(step, step) for step in steps])


def studentised_steps(feature: Feature, orders: Indices, taper: Contrasts, short: Contrasts) -> Array:
    """(boundaries, orderings): the size of each tapered step over the noise that the series shows in that ordering.

    The noise is a run's variance, times a variance ratio: how much larger the `short` steps are than independent runs
    would make them. Reordering mixes the two sides of a real break, and scatters clustered volatility. The first would
    hide a break and the second invent one, but each ordering's own noise allows for both. Every ordering is treated
    alike, so the p-values stay exact for exchangeable runs.
    """
    series, squares = feature.values[orders.T], _dot(feature.values, feature.values)[orders.T]
    # Half the mean squared difference of neighbours, which a break barely moves.
    variance = np.maximum(((squares[1:] + squares[:-1]) / 2 - _dot(series[1:], series[:-1])).mean(axis=0), 1e-12)
    seen = np.minimum(short.squared_steps(series) / variance, MOST_SQUARE)
    ratio = (seen.sum(axis=0) + NEUTRAL_STEPS) / (len(seen) + NEUTRAL_STEPS)
    return np.sqrt(taper.squared_steps(series) / (variance * ratio**feature.memory))


def _dot(one: Array, other: Array) -> Array:
    """`vecdot` is several times slower on vectors of one entry."""
    return (one * other)[..., 0] if one.shape[-1] == 1 else np.vecdot(one, other)
