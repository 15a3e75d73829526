"""How far a peak's step is beyond noise, allowing for the search."""

import numpy as np
from scipy.special import ndtr, ndtri

from core.inputs import Array, Indices
from core.timeline import constants, contrasts
from core.timeline.scores import Scores
from core.timeline.tapers import Sums, noise
from core.timeline.timeline import Timeline

# The spans whose steps are near enough normal in the far tail, which the shortest are not.
TESTED_SPANS = [1, 2, 3, 5]


def bonferroni(z: float, looks: int) -> float:
    """Bonferroni's, over every day, span and series that was looked at."""
    return float(min(1, looks * 2 * ndtr(-z)))


def structure_deviate(scores: Scores, splits: Indices, timeline: Timeline) -> float:
    """The largest step, in units of the panel's usual one over the shortest spans, which allows for clustering."""
    steps = contrasts.structure_steps(scores, splits, timeline.windows, timeline.support.shape[1])
    short = timeline.usual.over_shortest_spans()
    return float(np.sqrt(short.squares(steps[:, TESTED_SPANS]).max()))


def rank_deviate(sizes: Array, splits: Indices, timeline: Timeline) -> float:
    """The largest step in the normal scores of the sizes' ranks, whose noise is known whatever the tails."""
    sums, spans = Sums(_normal_scores(sizes)), contrasts.spans_of(timeline.windows)
    steps = [
        np.subtract(*sums.sides(splits, spans[i])) / np.sqrt(np.add(*noise(splits, len(sizes), spans[i])))
        for i in TESTED_SPANS
    ]
    return float(np.abs(steps).max())


def clustering(sizes: Array, timeline: Timeline) -> float:
    """How many times wider clustering makes a step, from the differences of neighbouring blocks."""
    rows = timeline.rows(constants.RESAMPLED_BLOCK)
    means = contrasts.binned(_normal_scores(sizes), rows).mean(axis=1)
    return float(np.sqrt(max(rows * np.square(np.diff(means)).mean() / 2, 1)))


def _normal_scores(sizes: Array) -> Array:
    ordered = np.sort(sizes)
    return ndtri((ordered.searchsorted(sizes) + ordered.searchsorted(sizes, "right") + 1) / 2 / (len(sizes) + 1))
