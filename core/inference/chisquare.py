"""The tail of a weighted sum of chi-square variables."""

import numpy as np
from scipy.optimize import brentq

from core.inputs import Array

_STEP = 0.08
_U = (np.arange(800) + 0.5) * _STEP
_PATH = (np.cosh(_U) - 1) / 2 + 1j * np.sinh(_U)
_SLOPE = np.sinh(_U) / 2 + 1j * np.cosh(_U)


def weighted_chisquare_tail(t: float, weights: Array) -> float:
    """P(Σ γ χ²₁ > t) = (1/2πi) ∫ exp(K(s)) ds, where K(s) = −st − log s − ½ Σ log(1 − 2γs).

    The path is a hyperbola through K's saddle point, as wide as the saddle is. Nothing cancels along it, so
    the midpoint rule keeps its relative accuracy for tiny tails, and for any number and spread of weights.
    """
    weights = weights[weights > 0]
    if t <= 0:
        return 1.0
    if not len(weights):
        return 0.0
    t, gamma = t / weights.max(), weights / weights.max()
    if t > 1e6:
        return 0.0
    saddle = brentq(lambda s: np.sum(gamma / (1 - 2 * gamma * s)) - t - 1 / s, 1e-9, 0.5 - 1e-9)
    width = (2 * np.sum((gamma / (1 - 2 * gamma * saddle)) ** 2) + saddle**-2) ** -0.5
    s = saddle + width * _PATH
    k = -s * t - np.log(s) - np.log(1 - 2 * np.outer(s, gamma)).sum(axis=1) / 2
    return float(np.clip(_STEP * width / np.pi * np.sum(np.exp(k) * _SLOPE).imag, 0, 1))
