"""From steps to each day's evidence, and to its rank among the panel's days."""

from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp, ndtri

from core.inputs import Array
from core.timeline.constants import BROAD_FEATURES, BROAD_SPANS, SHARP_FEATURES, SHARP_SPANS, STEP_VARIANCE
from core.timeline.contrasts import BETAS

_TINY = 1e-3


@dataclass(frozen=True)
class Usual:
    """What each series of steps usually is on this panel. Both arrays have the shape of one day's steps."""

    centre: Array
    spread: Array

    @classmethod
    def of(cls, steps: Array) -> "Usual":
        """The spread is the median size over that of a normal deviate. Betas always move, so theirs has a centre."""
        centre = np.zeros(steps.shape[1:])
        centre[..., BETAS] = medians(steps[..., BETAS])
        return cls(centre, np.maximum(medians(np.abs(steps - centre)) / ndtri(0.75), _TINY))

    def squares(self, steps: Array, least_spread: float = 0) -> Array:
        """Squared steps in units of the spread. A missing step, or betas that moved less than usual, give 0."""
        z = (steps - self.centre) / np.maximum(self.spread, least_spread)
        z[..., BETAS] = np.maximum(z[..., BETAS], 0)
        return np.nan_to_num(np.square(z))


def structure_evidence(steps: list[Array], usual: list[Usual], timed: np.ndarray) -> Array:
    """1/(rank of the broad evidence) + 1/(rank of the sharp), each first averaged over the scales in `steps`."""
    broad, sharp = (
        np.where(timed, sum(part(*scale) for scale in zip(steps, usual, strict=True)), np.nan)
        for part in (_broad, _sharp)
    )
    return 1 / ranks(broad) + 1 / ranks(sharp)


def feature_support(steps: Array, usual: Usual) -> Array:
    """(days, components, features): the log of each feature's prior times its Bayes factor, over all spans."""
    odds = np.log(_by_component(SHARP_FEATURES, steps) * SHARP_SPANS[:, None, None])
    return np.asarray(logsumexp(odds + _log_bayes_factors(steps, usual), axis=1))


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


def _broad(steps: Array, usual: Usual) -> Array:
    weights = _by_component(BROAD_FEATURES, steps)
    return np.log(np.tensordot(usual.squares(steps), weights / weights.sum(), 2) + _TINY) @ BROAD_SPANS


def _sharp(steps: Array, usual: Usual) -> Array:
    """Each feature changes with its prior probability π: Σ log(1 − π + π B), and a soft maximum over the spans."""
    prior, factors = _by_component(SHARP_FEATURES, steps), _log_bayes_factors(steps, usual)
    support = factors + np.log(prior + (1 - prior) * np.exp(-factors))
    return np.asarray(logsumexp(support.sum(axis=(2, 3)) + np.log(SHARP_SPANS), axis=1))


def _log_bayes_factors(steps: Array, usual: Usual) -> Array:
    """A drifting panel's steps are wider than noise, and are shrunk by that. Narrow ones are never enlarged."""
    return (usual.squares(steps, 1) * STEP_VARIANCE / (1 + STEP_VARIANCE) - np.log1p(STEP_VARIANCE)) / 2


def _by_component(table: Array, steps: Array) -> Array:
    return table[np.minimum(np.arange(steps.shape[2]), len(table) - 1)]
