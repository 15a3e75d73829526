"""The tail of a weighted sum of chi-square variables."""

import numpy as np

from core.inputs import Array

_NODES = 64


def weighted_chisquare_tail(t: float, weights: Array) -> float:
    """P(Σ γ χ²₁ > t).

    The tail's Laplace transform is (1 − Π (1 + 2γs)^-½) / s. It is inverted by the midpoint rule on
    Weideman's form of Talbot's contour. Moving the contour onto the transform's first singularity,
    −1/(2 max γ), takes the exponential decay out of the sum, so tiny tails keep their relative accuracy.
    """
    weights = weights[weights > 0]
    if t <= 0:
        return 1.0
    if not len(weights):
        return 0.0
    t, weights = t / weights.max(), weights / weights.max()
    if t < 1e-40:
        return 1.0
    theta = (np.arange(_NODES // 2) + 0.5) * 2 * np.pi / _NODES
    cotangent = 1 / np.tan(0.6407 * theta)
    node = _NODES * (0.5017 * theta * cotangent - 0.6122 + 0.2645j * theta)
    slope = 0.5017 * (cotangent - 0.6407 * theta * (1 + cotangent**2)) + 0.2645j
    s = node / t - 0.5
    transform = -np.expm1(-0.5 * np.log(1 + 2 * np.outer(s, weights)).sum(axis=1)) / s
    tail = 2 / t * np.sum(np.exp(node - t / 2) * transform * slope).imag
    return float(np.clip(tail, 0, 1))
