"""Likelihood ratios between the latest days and the baseline just before them."""

from dataclasses import dataclass

import numpy as np

from core.estimation.location import row_squares
from core.inputs import Array, Indices
from core.monitoring.features import BETAS, STRONGER, TURN, WEAKER, Features
from core.monitoring.scores import Scores
from core.timeline.tapers import Sums

_FEWEST_IN_BASELINE = 6
_TINY = 1e-30


@dataclass(frozen=True)
class Side:
    """Sums over some days, with any leading dimensions. f is a day's k factor scores and r its residuals.

    Attributes
    ----------
    n, specific : (..., 1) arrays
        The days that count, and Σ ‖r‖².
    moments : (..., k, k) array
        Σ ff'.
    noise : (..., k) array
        Σ fj² ‖r‖².
    cross : (..., k, assets) array
        Σ fj r.
    """

    n: Array
    specific: Array
    moments: Array
    noise: Array
    cross: Array

    @property
    def squares(self) -> Array:
        return np.maximum(self.moments.diagonal(axis1=-2, axis2=-1), _TINY)

    @property
    def shares(self) -> Array:
        return self.squares / (self.squares.sum(axis=-1, keepdims=True) + self.specific)

    @property
    def betas(self) -> Array:
        """Of the residuals on each factor."""
        return self.cross / self.squares[..., None]

    @property
    def beta_noise(self) -> Array:
        """The squared length that chance alone gives them."""
        return self.noise / self.squares**2

    def ellipse(self, j: Indices, k: Indices) -> tuple[Array, np.ndarray]:
        """In the plane of two axes: the mean of the eigenvalues, and half their gap at twice the first one's angle."""
        first, second = self.moments[..., j, j], self.moments[..., k, k]
        return (first + second) / 2, (first - second) / 2 + 1j * self.moments[..., j, k]


class Contrasts:
    """Running sums of a period's scores, from which any two spans are compared at once."""

    def __init__(self, scores: Scores, features: Features, baseline: int) -> None:
        self.scores, self.features, self._baseline = scores, features, baseline
        f, r = scores.factors, scores.residuals
        specific = row_squares(r)[:, None]
        terms = (
            scores.counted[:, None],
            specific,
            f[:, :, None] * f[:, None],
            f * f * specific,
            f[..., None] * r[:, None],
        )
        self._sums = [Sums(term) for term in terms]

    def between(self, first: Indices | int, stop: Indices | int) -> Side:
        first, stop = (np.maximum(row - self.scores.origin, 0) for row in (first, stop))
        return Side(*(sums.between(first, stop) for sums in self._sums))

    def deviates(self, rows: Indices, horizons: Indices, floor: int = 0) -> Array:
        """(rows, horizons, features): √(2 log LR) for a change that many rows ago. No baseline starts below `floor`."""
        stop = rows[:, None] + 1
        onset = stop - horizons
        before = self.between(np.minimum(np.maximum(onset - self._baseline, floor), onset), onset)
        after = self.between(onset, stop)
        kinds, j, partners = self.features.kinds, self.features.components, self.features.partners
        fitted = partners < self.scores.axes.shape[1]
        log_ratios = np.zeros((*onset.shape, len(kinds)))
        with np.errstate(divide="ignore", invalid="ignore"):
            strength, rose = _strength(before, after, self.scores.variances)
            by_kind = {STRONGER: strength * rose, WEAKER: strength * ~rose}
            by_kind[BETAS] = _betas(before, after, self.scores.freedom)
            for kind, values in by_kind.items():
                chosen = fitted & (kinds == kind)
                log_ratios[..., chosen] = values[..., j[chosen]]
            chosen = fitted & (kinds == TURN)
            log_ratios[..., chosen] = _turn(before, after, j[chosen], partners[chosen])
        sound = (before.n >= _FEWEST_IN_BASELINE) & (after.n > 0) & np.isfinite(log_ratios) & (log_ratios > 0)
        return np.sqrt(2 * np.where(sound, log_ratios, 0))


def _strength(before: Side, after: Side, variances: Array) -> tuple[Array, np.ndarray]:
    """½ [(n₁ + n₂) log((n₁ + n₂ρ)/(n₁ + n₂)) − n₂ log ρ], and whether ρ > 1.

    ρ is the ratio, after to before, of a factor's part of y'Py to all the rest.
    """

    def odds(side: Side) -> Array:
        parts = side.squares / variances[:-1]
        return np.asarray(parts / (parts.sum(axis=-1, keepdims=True) - parts + side.specific / variances[-1] + 1e-6))

    ratio, n = odds(after) / odds(before), before.n + after.n
    return (n * np.log((before.n + after.n * ratio) / n) - after.n * np.log(ratio)) / 2, ratio > 1


def _turn(before: Side, after: Side, j: Indices, k: Indices) -> Array:
    """One ellipse for both sides, against the same ellipse at an angle of each side's own: (n/2) log of the areas²."""
    (mean_before, gap_before), (mean_after, gap_after) = before.ellipse(j, k), after.ellipse(j, k)
    mean = mean_before + mean_after
    common, aligned = np.abs(gap_before + gap_after), np.abs(gap_before) + np.abs(gap_after)
    return np.asarray((before.n + after.n) / 2 * np.log((mean**2 - common**2) / (mean**2 - aligned**2)))


def _betas(before: Side, after: Side, freedom: float) -> Array:
    """(ν/2) (ρ − 1 − log ρ) for ρ > 1, where ρ, the betas' squared change over its noise, is χ²(ν)/ν by chance."""
    change = after.betas - before.betas
    ratio = np.maximum(np.vecdot(change, change) / (before.beta_noise + after.beta_noise), 1)
    return np.asarray(freedom / 2 * (ratio - 1 - np.log(ratio)))
