"""From a peak of the evidence to a day, with an interval. Every kind of change is dated in this one way."""

from dataclasses import dataclass

import numpy as np

from core.inputs import Array, Indices
from core.timeline.constants import ESTIMATION_ALLOWANCE, INTERVAL_COVERAGE, RESAMPLES
from core.timeline.scores import Scores

# Where the change is small and the model right, the likelihood at the true date is this near its maximum.
_LEAST_DROP = -np.log(1 - np.sqrt(INTERVAL_COVERAGE))


@dataclass(frozen=True)
class Likelihood:
    """The normal log-likelihood of a few series, with a covariance fitted to each side of each of the `splits`.

    Attributes
    ----------
    gains : array
        For each split, over one covariance for all days.
    ratios : (n,) array
        For each day, the log of its density after the likeliest split over its density before.
    """

    splits: Indices
    gains: Array
    ratios: Array

    @classmethod
    def of(cls, series: Array, splits: Indices) -> "Likelihood":
        f = series / np.sqrt(np.maximum(np.square(series).mean(axis=0), 1e-300))
        n, k = f.shape
        sums = np.cumsum(f[:, :, None] * f[:, None, :] + 1e-9 * np.eye(k), axis=0)
        pooled, gains, sides = sums[-1] / n, np.full(len(splits), 0.0), []
        for total, rows in ((sums[splits - 1], splits), (sums[-1] - sums[splits - 1], n - splits)):
            # A few rows of the pooled covariance keep a short side's fit from being singular.
            sides.append((total + k * pooled) / (rows + k)[:, None, None])
            gains += (rows + k) * (np.linalg.slogdet(pooled)[1] - np.linalg.slogdet(sides[-1])[1]) / 2
        before, after = (_log_density(f, side[gains.argmax()]) for side in sides)
        return cls(splits, gains, after - before)

    def interval(self, split: int, block: int) -> tuple[int, int]:
        """The first and last of the splits whose likelihood is near enough the best, or `split` if it lies outside.

        Moving a split away from the truth adds up a side's log-likelihood ratios, so blocks of them are resampled to
        see how far the likelihood climbs above the true date's, nine times in ten.
        """
        best, gain, rng, climbs = self.splits[self.gains.argmax()], self.gains.max(), np.random.default_rng(0), []
        for steps in (self.ratios[:best], -self.ratios[best:]):
            starts = rng.integers(len(steps), size=(RESAMPLES, -(-min(len(steps), len(self.splits)) // block), 1))
            walks = steps[(starts + np.arange(block)).reshape(RESAMPLES, -1) % len(steps)].cumsum(axis=1)
            climbs.append(walks.max(axis=1))
        drop = max(float(np.quantile(np.maximum(*climbs), INTERVAL_COVERAGE)), _LEAST_DROP)
        allowance = 1 + ESTIMATION_ALLOWANCE / max(gain, 2 * ESTIMATION_ALLOWANCE)
        near = self.splits[self.gains >= gain - allowance * drop]
        return min(int(near[0]), split), max(int(near[-1]), split)


def date_quantile(splits: Indices, log_weights: Array, share: float = 0.5) -> int:
    """Of a distribution of dates. Its median errs less than its highest point."""
    mass = np.exp(log_weights - log_weights.max()).cumsum()
    return int(splits[mass.searchsorted(share * mass[-1])])


def dating_series(scores: Scores, peak: int, component: int) -> Array:
    """The leading factors, and each day's residual along the step at `peak` in the component's betas.

    That step is found without the day itself, or the likelihood would favour the peak that it came from.
    """
    f, n = scores.factors, len(scores.factors)
    kept = max(1, min(max(component + 1, 3), n // 16))
    minor = f[:, kept:] / np.sqrt(np.maximum(np.square(f[:, kept:]).mean(axis=0), 1e-300))
    u = np.hstack([minor, scores.residuals])
    weights = f[:, min(component, f.shape[1]) - 1] * np.where(np.arange(n) < peak, -1 / peak, 1 / (n - peak))
    turn = u @ (weights @ u) - weights * np.vecdot(u, u)
    return np.column_stack([f[:, :kept], turn]) if u.any() else f[:, :kept]


def bounds(peak: int, n: int, windows: tuple[int, int], taken: list[int]) -> tuple[int, int]:
    """The rows that date a peak: one and a half windows on each side, stopping at the dates already `taken`."""
    first = max([0, peak - 3 * windows[0] // 2, *(split for split in taken if split < peak)])
    return first, min([n, peak + 3 * windows[1] // 2, *(split for split in taken if split > peak)])


def _log_density(f: Array, covariance: Array) -> Array:
    return -(np.linalg.slogdet(covariance)[1] + np.vecdot(f, np.linalg.solve(covariance, f.T).T)) / 2
