"""A place where one kind of evidence passes."""

from dataclasses import dataclass

import numpy as np

from core.inputs import Array, Indices
from core.timeline import constants
from core.timeline.dating import Likelihood, date_quantile
from core.timeline.shocks import day_parts
from core.timeline.timeline import Timeline, shock_baseline


@dataclass(frozen=True, eq=False)
class Peak:
    """A place where one kind of evidence passes. Each date is a count of the rows before it.

    Attributes
    ----------
    days : array
        The passing dates that belong to it, `split` among them.
    p_value : float
        A bound on the chance of so large a step anywhere in a panel with no change. NaN for a shock.
    asset : int or None
        The column of the asset that carried it.
    first, likelihood
        The row at which the rows that dated it start, and their likelihood.
    weights : array or None
        On a drifting panel, the log of the weight that each of the likelihood's dates was given in its place.
    """

    kind: str
    split: int
    days: Indices
    p_value: float = np.nan
    asset: int | None = None
    first: int = 0
    likelihood: Likelihood | None = None
    weights: Array | None = None

    def interval(self, timeline: Timeline) -> tuple[int, int]:
        if self.likelihood is None:
            return self.split, self.split
        if self.weights is not None:
            tail = (1 - constants.INTERVAL_COVERAGE) / 2
            low, high = (self.first + date_quantile(self.likelihood.splits, self.weights, q) for q in (tail, 1 - tail))
            return min(low, self.split), max(high, self.split)
        low, high = self.likelihood.interval(self.split - self.first, timeline.rows(constants.RESAMPLED_BLOCK))
        return self.first + low, self.first + high


def largest_row(timeline: Timeline, shock: Peak) -> int:
    return shock.split + int(np.nanargmax(timeline.sizes[shock.split : shock.days[-1] + timeline.ahead]))


def largest_day(x: Array, timeline: Timeline, shock: Peak) -> tuple[int, Array]:
    """The row of a shock's most unusual day, and each asset's part in it."""
    row = largest_row(timeline, shock)
    return row, day_parts(x, row, shock_baseline(timeline.windows), timeline.scale)
