"""Put each contrast on the scale of its own past, and join them into one figure a day."""

from dataclasses import dataclass

import numpy as np

from core.inputs import Array, Indices
from core.monitoring.features import BETAS, TURN, Features

# The mean of a normal deviate's positive part. A turn, which has no sign, has twice that.
_CHANCE_MEAN = 0.4
# The log of a spread measured on n rows at horizon H has about this times H/n for its variance.
_SPREAD_VARIANCE = 2.25


@dataclass(frozen=True)
class Scaling:
    """Each array is (horizons, features)."""

    centres: Array
    spreads: Array
    odds: Array

    @classmethod
    def learn(cls, deviates: Array, features: Features, horizons: Indices) -> "Scaling":
        """Real returns drift and cluster, so their contrasts are wider than chance, and more so at long horizons.

        A spread that is within its own sampling error of chance is taken as chance. Betas wander all the time, so
        their contrasts are also centred.
        """
        wandering = features.kinds == BETAS
        centres = np.zeros(deviates.shape[1:])
        centres[:, wandering] = np.median(deviates[..., wandering], axis=0)
        chance = np.where(features.kinds == TURN, 2, 1) * _CHANCE_MEAN
        excess = np.log(np.maximum(np.maximum(deviates - centres, 0).mean(axis=0) / chance, 1 + 1e-9))
        shrunk = excess - _SPREAD_VARIANCE * horizons[:, None] / len(deviates) / excess
        spreads = np.exp(np.maximum(shrunk, 0)) / np.sqrt(features.weights)
        return cls(*(each.astype(deviates.dtype) for each in (centres, spreads, features.odds(horizons))))

    def log_ratios(self, deviates: Array) -> Array:
        return np.square(np.maximum(deviates - self.centres, 0) / self.spreads) / 2

    def support(self, log_ratios: Array) -> Array:
        """log(1 − p + p LR): each feature's part, if it changes with prior probability p whatever the others do."""
        # Taking the ratio outside the logarithm keeps a huge one from overflowing.
        return np.asarray(log_ratios + np.log(self.odds + (1 - self.odds) * np.exp(-log_ratios)))

    def joint(self, log_ratios: Array) -> Array:
        """The log of the odds that something changed at some horizon, up to a constant."""
        sums = self.support(log_ratios).sum(axis=-1)
        top = sums.max(axis=-1, keepdims=True)
        return np.asarray(top[..., 0] + np.log((np.exp(sums - top) - np.exp(-top)).sum(axis=-1) + 1e-4))
