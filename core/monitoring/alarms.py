"""What an alarm says: when the change began, how large it is, and which assets drove it."""

from dataclasses import dataclass

import numpy as np

from core.inputs import Array, Indices
from core.monitoring.contrasts import Contrasts, Side
from core.monitoring.features import BETAS, TURN, WEAKER


@dataclass(frozen=True)
class Alarm:
    """Rung on `row`. Its sizes compare the rows from `first` up to `onset` with those from `onset` to `row`.

    Attributes
    ----------
    others
        The other features that gave much of the evidence.
    angle
        In degrees, and NaN for a change in strength.
    columns, parts
        The assets that were watched, and each one's part of the change. The parts add up to one.
    """

    row: int
    first: int
    onset: int
    feature: int
    others: tuple[int, ...]
    evidence: float
    shares: tuple[float, float]
    angle: float
    columns: Indices
    parts: Array


def describe(contrasts: Contrasts, row: int, first: int, onset: int, support: Array, evidence: float) -> Alarm:
    """`support` is each feature's part of the evidence."""
    feature, *others = (int(each) for each in np.argsort(-support, kind="stable") if support[each] >= support.max() / 3)
    features, axes = contrasts.features, contrasts.stretch.axes
    kind, j, partner = (int(each[feature]) for each in (features.kinds, features.components, features.partners))
    before, after = contrasts.between(first, onset), contrasts.between(onset, row + 1)
    angle = np.nan
    if kind == TURN:
        plane = np.array([j]), np.array([partner])
        old, new = (float(np.angle(side.ellipse(*plane)[1][0])) / 2 for side in (before, after))
        angle = (new - old + np.pi / 2) % np.pi - np.pi / 2
        parts = np.square(
            axes[:, [j, partner]] @ [np.cos(old + angle) - np.cos(old), np.sin(old + angle) - np.sin(old)]
        )
    elif kind == BETAS:
        parts = np.square(after.betas[j] - before.betas[j])
        angle = np.arctan(np.sqrt(max(parts.sum() - before.beta_noise[j] - after.beta_noise[j], 0)))
    else:
        parts = np.maximum((_held(after, axes, j) - _held(before, axes, j)) * (-1 if kind == WEAKER else 1), 0)
    shares = float(before.shares[j]), float(after.shares[j])
    degrees = float(np.degrees(abs(angle)))
    parts /= parts.sum() or 1
    return Alarm(row, first, onset, feature, tuple(others), evidence, shares, degrees, contrasts.stretch.columns, parts)


def _held(side: Side, axes: Array, j: int) -> Array:
    """Each asset's part of a factor's variance, ui cov(yi, fj), over the specific variance."""
    return np.asarray(axes[:, j] * (axes @ side.moments[j] + side.cross[j]) / max(side.specific[0], 1e-30))
