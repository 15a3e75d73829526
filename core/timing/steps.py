"""The step at a day in each component's strength and direction, between tapered averages on its two sides.

A flat window cannot tell a day from one three months away. Weights that fall from the day outwards can.
"""

from dataclasses import dataclass

import numpy as np

from core.inputs import Array, Indices
from core.timing.scores import Scores, count_axes

# Drift is strongest in shares and betas, so their weights fall fast. Correlations are noisier, and need more days.
FAST, SLOW = 2, 1
_TINY = 1e-18


@dataclass(frozen=True)
class Side:
    """Weights for one side of several splits: (splits, rows), each summing to one over the rows that exist."""

    weights: Array
    rows: slice

    @classmethod
    def of(cls, splits: Indices, n: int, window: int, *, after: bool, power: int) -> "Side":
        """The weight is (1 − s/window)^power at a distance of s rows."""
        first, stop = (splits[0], splits[-1] + window) if after else (splits[0] - window, splits[-1])
        rows = slice(max(first, 0), min(stop, n))
        distance = (np.arange(rows.start, rows.stop) - splits[:, None] + 0.5) * (1 if after else -1)
        weights = np.where(distance > 0, np.maximum(1 - distance / window, 0) ** power, 0)
        return cls(weights / weights.sum(axis=1, keepdims=True), rows)

    def mean(self, x: Array) -> Array:
        return (self.weights @ x[self.rows].reshape(self.weights.shape[1], -1)).reshape(-1, *x.shape[1:])

    @property
    def noise(self) -> Array:
        """(splits, 1): the variance of a mean of independent days with unit variance."""
        return np.vecdot(self.weights, self.weights)[:, None]


def steps(scores: Scores, splits: Indices, windows: tuple[int, int], n_components: int) -> Array:
    """(splits, components, series), each near a standard normal deviate on independent days with no change.

    Series 0 is the step in strength and series 1 the step in betas. Series 2 + k is the step in correlation with
    each later axis k. What the stretch has no axis for is NaN.
    """
    n, m = scores.factors.shape
    k = min(n_components, m)
    fast, slow = (
        [Side.of(splits, n, rows, after=after, power=power) for rows, after in zip(windows, (False, True), strict=True)]
        for power in (FAST, SLOW)
    )
    found = no_steps(len(splits), n_components)
    found[:, :k, 0] = strength_step(scores, fast, k)
    found[:, :k, 1] = beta_step(scores, fast, k)
    later = np.arange(k)[:, None] < np.arange(m)
    found[:, :k, 2 : 2 + m] = np.where(later, correlation_step(scores.factors, slow)[:, :k], np.nan)
    return found


def no_steps(n_splits: int, n_components: int) -> Array:
    return np.full((n_splits, n_components, 2 + count_axes(n_components)), np.nan)


def strength_step(scores: Scores, sides: list[Side], k: int) -> Array:
    """The step in log(λj / all that comes after j), over √(2/n₁ + 2/n₂). So a rise in PC1 is no step in PC2."""
    squares = np.square(scores.factors)
    later = scores.rest[:, None] + squares.sum(axis=1, keepdims=True) - squares.cumsum(axis=1)
    before, after = (np.log((s.mean(squares) + _TINY) / (np.abs(s.mean(later)) + _TINY))[:, :k] for s in sides)
    return (after - before) / np.sqrt(2 * (sides[0].noise + sides[1].noise))


def correlation_step(factors: Array, sides: list[Side]) -> Array:
    """The step in Fisher's z of two factors' correlation, which is a turn of one towards the other."""
    products = factors[:, :, None] * factors[:, None, :]
    deviates = []
    for side in sides:
        covariance = side.mean(products)
        spread = np.sqrt(covariance.diagonal(axis1=1, axis2=2) + _TINY)
        deviates.append(np.arctanh((covariance / (spread[:, :, None] * spread[:, None, :])).clip(-0.999, 0.999)))
    return (deviates[1] - deviates[0]) / np.sqrt(sides[0].noise + sides[1].noise)[:, :, None]


def beta_step(scores: Scores, sides: list[Side], k: int) -> Array:
    """The step in the residuals' betas on each factor, which is a turn out of the factors' space.

    The mean over assets of (step / its standard error)² is a chi-square, made normal by its cube root.
    """
    f, u = scores.factors[:, :k], scores.residuals
    products, squares = f[:, :, None] * u[:, None, :], np.square(u)
    betas, variances = [], []
    for side in sides:
        strength = side.mean(np.square(f))[:, :, None] + _TINY
        betas.append(side.mean(products) / strength)
        variances.append(side.mean(squares)[:, None, :] * (side.noise[:, :, None] / strength))
    mean = (np.square(betas[1] - betas[0]) / (variances[0] + variances[1] + _TINY)).mean(axis=2)
    return (np.cbrt(mean) - 1) / np.sqrt(2 / (9 * (u.shape[1] - scores.factors.shape[1])))
