"""From a peak of the steps to the day at which the change is most likely."""

import numpy as np

from core.inputs import Array, Indices
from core.timing.scores import Scores

_PRICE = 1.5


def split_likelihood(scores: Scores, peak: int, component: int, splits: Indices) -> Array:
    """For each split, the log of a mixture of two likelihood ratios against no change.

    In one only the component's variance changes, and in the other all the leading factors' covariances. The first
    dates a change of strength more closely, since it fits less noise.
    """
    f = _features(scores, peak, component)
    j = min(component, f.shape[1] - 1) - 1
    return np.logaddexp(_ratio(f[:, j : j + 1], splits), _ratio(f, splits))


def _ratio(f: Array, splits: Indices) -> Array:
    """The normal log-likelihood gained by a covariance for each side, less a price for its parameters."""
    n, k = f.shape
    sums = np.cumsum(f[:, :, None] * f[:, None, :] + 1e-9 * np.eye(k), axis=0)
    pooled = sums[-1] / n
    gain = np.full(len(splits), (n + 2 * k) * np.linalg.slogdet(pooled)[1] / 2 - _PRICE * k * (k + 1) / 2)
    for total, rows in ((sums[splits - 1], splits), (sums[-1] - sums[splits - 1], n - splits)):
        # A few rows of the pooled covariance keep a short side's fit from being singular.
        gain -= (rows + k) * np.linalg.slogdet((total + k * pooled) / (rows + k)[:, None, None])[1] / 2
    return gain


def likeliest(likelihood: Array) -> int:
    """The median of the likelihood taken as a distribution of dates, which errs less than its highest point."""
    mass = np.exp(likelihood - likelihood.max()).cumsum()
    return int(mass.searchsorted(mass[-1] / 2))


def _features(scores: Scores, peak: int, component: int) -> Array:
    """The leading factors, and each day's residual along the step in the component's betas.

    That step is found without the day itself, or the likelihood would favour the peak that it came from.
    """
    f, kept = scores.factors, max(component + 1, 3)
    minor = f[:, kept:] / np.sqrt(np.maximum(np.square(f[:, kept:]).mean(axis=0), 1e-300))
    u = np.hstack([minor, scores.residuals])
    n = len(f)
    weights = f[:, min(component, f.shape[1]) - 1] * np.where(np.arange(n) < peak, -1 / peak, 1 / (n - peak))
    turn = u @ (weights @ u) - weights * np.vecdot(u, u)
    features = np.column_stack([f[:, :kept], turn])
    return features / np.sqrt(np.maximum(np.square(features).mean(axis=0), 1e-300))
