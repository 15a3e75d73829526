"""What an alarm says: when the change began, how large it is, and which assets drove it."""

from dataclasses import dataclass

import numpy as np

from core.inputs import Array, Indices
from core.monitoring.contrasts import Contrasts, Side
from core.monitoring.features import BETAS, TURN, WEAKER
from core.monitoring.scores import Scores

# Past this angle a turn is better told as a change of places.
SWAPPED = 65
_NAMED, _TINY = 3, 1e-30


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
    named
        The few assets that lead it by more than chance, or else the first.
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
    named: Indices


def describe(contrasts: Contrasts, row: int, first: int, onset: int, support: Array, evidence: float) -> Alarm:
    """`support` is each feature's part of the evidence."""
    feature, *others = (int(i) for i in np.argsort(-support, kind="stable") if support[i] >= support.max() / 3)
    features, scores = contrasts.features, contrasts.scores
    kind, j, partner = (int(each[feature]) for each in (features.kinds, features.components, features.partners))
    before, after = contrasts.between(first, onset), contrasts.between(onset, row + 1)
    old, new = (scores.axes @ side.moments[j] + side.cross[j] for side in (before, after))
    noise = before.beta_noise[j] + after.beta_noise[j]
    angle, chance = np.nan, np.zeros(len(old))
    if kind == TURN:
        angle = _angle_in_plane(before, after, j, partner)
    elif kind == BETAS:
        angle = np.degrees(np.arctan(np.sqrt(max(np.square(after.betas[j] - before.betas[j]).sum() - noise, 0))))
    if kind < TURN:
        # An asset's part of a factor's variance is ui cov(yi, fj). Here it is measured against the specific variance.
        change = new / max(after.specific[0], _TINY) - old / max(before.specific[0], _TINY)
        parts = np.maximum(scores.axes[:, j] * change * (-1 if kind == WEAKER else 1), 0)
    elif kind == TURN and angle > SWAPPED:
        parts = np.square(scores.axes[:, [j, partner]]).sum(axis=1)
    else:
        parts = np.square(_plain_betas(scores, j, onset, row + 1) - old / before.squares[j])
        # A few days measure a beta badly. This is about the largest squared move that chance gives any asset.
        specific = np.square(scores.residuals).sum(axis=0)
        chance = 2 * np.log(len(parts)) * noise * specific / max(specific.sum(), _TINY)
    if scores.in_own_units is not None:
        # Equalising hides how far an asset moved, and the drivers are to be the assets that did.
        y = (
            np.ma.masked_invalid(scores.in_own_units[first - scores.origin : row + 1 - scores.origin, scores.columns])
            ** 2
        )
        moved = np.ma.filled(y[onset - first :].mean(axis=0) / y[: onset - first].mean(axis=0), 1)
        parts, chance = parts * moved, chance * moved
    order = np.argsort(-parts, kind="stable")
    clear = order[parts[order] > chance[order]]
    named = scores.columns[clear[:_NAMED] if len(clear) else order[:1]]
    sizes = (float(before.shares[j]), float(after.shares[j])), float(angle)
    parts /= parts.sum() or 1
    return Alarm(row, first, onset, feature, tuple(others), evidence, *sizes, scores.columns, parts, named)


def _plain_betas(scores: Scores, j: int, first: int, stop: int) -> Array:
    """By least squares on the days as they were, so that the drivers are the assets that moved on the large days."""
    rows = slice(first - scores.origin, stop - scores.origin)
    factors, lengths = scores.factors[rows], scores.lengths[rows]
    weights = np.divide(factors[:, j], lengths**2, out=np.zeros(len(lengths)), where=lengths > 0)
    moments = scores.axes @ (weights @ factors) + weights @ scores.residuals[rows]
    return np.asarray(moments / max(float(weights @ factors[:, j]), _TINY))


def _angle_in_plane(before: Side, after: Side, j: int, k: int) -> float:
    old, new = (side.ellipse(np.array([j]), np.array([k]))[1][0] for side in (before, after))
    return abs(float(np.angle(new * old.conjugate(), deg=True))) / 2
