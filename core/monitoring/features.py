"""The changes that are watched for."""

from dataclasses import dataclass

import numpy as np

from core.inputs import Array, Indices
from core.timeline.constants import ALARM_ODDS, DELAY_POWER, TYPICAL_DELAYS

STRONGER, WEAKER, TURN, BETAS = range(4)
FEWEST_AXES = 3


@dataclass(frozen=True)
class Features:
    """For each feature: its kind, its component from 0, and for a turn the later component that it turns towards.

    A component is `STRONGER` or `WEAKER`; it takes a `TURN` among the factors; or the assets' `BETAS` on it move
    in a way that no other factor accounts for.
    """

    kinds: Indices
    components: Indices
    partners: Indices
    n_axes: int

    @classmethod
    def of(cls, n_components: int) -> "Features":
        n_axes = max(n_components, FEWEST_AXES)
        rows = [
            (kind, j, partner)
            for kind in (STRONGER, WEAKER, TURN, BETAS)
            for j in range(n_components)
            for partner in (range(j + 1, n_axes) if kind == TURN else [j])
        ]
        kinds, components, partners = np.array(rows).T
        return cls(kinds, components, partners, n_axes)

    @property
    def tests(self) -> np.ndarray:
        return np.where(self.kinds < TURN, "eigenvalue", "direction")

    @property
    def changes(self) -> np.ndarray:
        return np.array(["strengthened", "weakened", "turned", "turned"])[self.kinds]

    @property
    def weights(self) -> Array:
        """Of each feature's log likelihood ratio. Odds alone count for nothing where real returns make those large."""
        return np.asarray((self.components + 1) ** -0.5)

    def odds(self, horizons: Indices) -> Array:
        """(horizons, features): the prior odds that a feature changed that many rows ago.

        With `weights` they divide the budget of alarms."""
        kind = np.array(ALARM_ODDS)[self.kinds]
        rank = 1 / (self.components + 1) / np.maximum(self.partners - self.components, 1) ** 2
        typical = np.where(self.kinds < TURN, *TYPICAL_DELAYS)
        return kind * rank * np.exp(-DELAY_POWER * np.abs(np.log(horizons[:, None] / typical)))
