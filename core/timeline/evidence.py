"""From steps to each day's evidence, and to its rank among the panel's days."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.special import logsumexp, ndtri

from core.inputs import Array
from core.timeline import constants
from core.timeline.constants import BROAD_FEATURES, BROAD_SPANS, SHARP_FEATURES, SHARP_SPANS, STEP_VARIANCE
from core.timeline.contrasts import BETAS, spans_of
from core.timeline.tapers import Spans

_TINY = 1e-3


@dataclass(frozen=True)
class Usual:
    """What the series of steps usually are on this panel.

    Attributes
    ----------
    centre, spread : (spans, components, features) arrays
        Betas always move, so theirs have a centre. A spread is the median size over that of a normal deviate.
    drifts : (spans, 1, 1) array
        The median spread of each span's series, and at least 1.
    """

    centre: Array
    spread: Array
    drifts: Array

    @classmethod
    def of(cls, steps: Array) -> "Usual":
        centre = np.zeros(steps.shape[1:])
        centre[..., BETAS] = medians(steps[..., BETAS])
        spread = medians(np.abs(steps - centre)) / ndtri(0.75)
        drifts = np.maximum(medians(np.where(spread > 0, spread, np.nan).reshape(len(spread), -1).T), 1)
        return cls(centre, np.maximum(spread, _TINY), drifts[:, None, None])

    @property
    def drift(self) -> float:
        """How many times wider than noise the steps over whole windows are."""
        return float(self.drifts[constants.SPANS.index((1, 1)), 0, 0])

    def over_shortest_spans(self) -> "Usual":
        """What clustering alone gives each series, with no allowance for drift."""
        return Usual(self.centre[0], self.spread[0], np.array(np.inf))

    def squares(self, steps: Array) -> Array:
        """Squared steps, over the spread where that is wider than noise. A missing step gives 0.

        A break widens its own series, and drift all of them, so no spread counts beyond its span's median.
        """
        z = (steps - self.centre) / self.spread.clip(1, self.drifts)
        z[..., BETAS] = np.maximum(z[..., BETAS], 0)
        return np.nan_to_num(np.square(z))


def structure_evidence(steps: list[Array], usual: list[Usual], ranked: np.ndarray, windows: Spans) -> Array:
    """w/(rank of the broad evidence) + 1/(rank of the sharp), each first averaged over the scales in `steps`.

    A huge step would fill the top ranks with its own slopes. So each series is scaled down wherever it passes a sure
    step within half of its span.
    """
    broad, sharp = np.zeros((2, len(ranked)))
    for series, own in zip(steps, usual, strict=True):
        squares = own.squares(series)
        for i, spans in enumerate(spans_of(windows)):
            highest = _highest(squares[:, i], min(max(spans), max(windows)) // 2)
            squares[:, i] /= np.maximum(highest / constants.SURE_STEP**2, 1)
        broad += _broad(squares, own.spread) / len(steps)
        sharp += _sharp(squares) / len(steps)
    sharp = scaled_down(sharp, constants.SURE_EVIDENCE, min(windows) // 2)
    slack = round(constants.SLACK * min(windows))
    broad, sharp = (ranks(np.where(ranked, each + _highest(each, slack), np.nan)) for each in (broad, sharp))
    return min(constants.STEADY_BROAD_WEIGHT + usual[0].drift - 1, 1) / broad + 1 / sharp


def scaled_down(evidence: Array, sure: float, reach: int) -> Array:
    """Evidence over its excess, at the highest day within reach, over what is sure. The peaks keep their order."""
    return evidence / np.maximum(_highest(np.nan_to_num(evidence), reach) / sure, 1) ** constants.SCALING_POWER


def _highest(x: Array, reach: int) -> Array:
    return maximum_filter1d(x, 2 * reach + 1, axis=0)


def feature_support(steps: Array, usual: Usual) -> Array:
    """(days, components, features): the log of each feature's prior times its Bayes factor, over all spans."""
    odds = np.log(_by_component(SHARP_FEATURES, steps) * SHARP_SPANS[:, None, None])
    return np.asarray(logsumexp(odds + _log_bayes_factors(usual.squares(steps)), axis=1))


def size_evidence(steps: Array) -> Array:
    """The mean over spans of the squared steps, (days, spans), each in units of its median."""
    squares = np.square(steps)
    return (squares / np.maximum(medians(squares), 1e-12)).mean(axis=1)


def ranks(evidence: Array) -> Array:
    """The share of the days with at least as much evidence. NaN stays NaN, and rounding error breaks no tie."""
    ordered = np.sort(evidence[np.isfinite(evidence)])
    above = len(ordered) - ordered.searchsorted(evidence - 1e-9 * np.abs(evidence))
    return np.where(np.isfinite(evidence), above / max(len(ordered), 1), np.nan)


def medians(x: Array) -> Array:
    """Along the first axis, of the values that are not NaN. It is 0 where there are none."""
    ordered, counts = np.sort(x, axis=0), np.isfinite(x).sum(axis=0, keepdims=True)
    return np.nan_to_num(np.take_along_axis(ordered, np.minimum(counts // 2, len(x) - 1), axis=0)[0])


def _broad(squares: Array, spread: Array) -> Array:
    """The log of a weighted mean of the squares, each over its usual size however small, averaged over the spans."""
    weights = _by_component(BROAD_FEATURES, squares)
    weights = weights / weights.sum() / np.square(np.minimum(spread, 1))
    return np.log(np.einsum("nsjf,sjf->ns", squares, weights) + _TINY) @ BROAD_SPANS


def _sharp(squares: Array) -> Array:
    """Each feature changes with its prior probability π: Σ log(1 − π + π B), and a soft maximum over the spans."""
    prior = _by_component(SHARP_FEATURES, squares)
    support = np.log(1 - prior + prior * np.exp(_log_bayes_factors(squares)))
    return np.asarray(logsumexp(support.sum(axis=(2, 3)) + np.log(SHARP_SPANS), axis=1))


def _log_bayes_factors(squares: Array) -> Array:
    return (squares * STEP_VARIANCE / (1 + STEP_VARIANCE) - np.log1p(STEP_VARIANCE)) / 2


def _by_component(table: Array, steps: Array) -> Array:
    return table[np.minimum(np.arange(steps.shape[2]), len(table) - 1)]
