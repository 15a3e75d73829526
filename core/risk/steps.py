"""The bridge by components: the steps from one window's volatility to the other's, and their intervals."""

from itertools import product
from math import factorial

import numpy as np
from scipy.optimize import linear_sum_assignment

from core.inference.matching import SAME_PATTERN
from core.inputs import Array
from core.risk import jackknife
from core.risk.model import Terms

STEPS = ("level", "strength", "direction", "specific", "extremes")
PARTS = ("before", *STEPS, "after")

_MOVED = np.array(list(product((False, True), repeat=4)))
# The part of the 24 orders in which a term moves just after, or just before, each set of moved terms is reached.
_ORDERS = np.array(
    [
        [(1 if own else -1) * factorial(m.sum() - own) * factorial(3 - m.sum() + own) / 24 for own in m.astype(int)]
        for m in _MOVED
    ]
)


def pair_components(before: Array, after: Array, k: int) -> tuple[list[int], list[int]]:
    """Positions before and after that are one component, for unit vectors in rows.

    A component with a close match is followed, wherever it ranks. The rest of the first k pair off in order.
    """
    cosines = np.abs(before @ after.T)
    matched = zip(*linear_sum_assignment(cosines, maximize=True), strict=True)
    pairs = {int(i): int(j) for i, j in matched if min(i, j) < k and cosines[i, j] >= SAME_PATTERN}
    unpaired = [i for i in range(len(before)) if i not in pairs]
    free = [j for j in range(len(after)) if j not in pairs.values()]
    pairs |= {i: j for i, j in zip(unpaired, free, strict=False) if min(i, j) < k}
    return sorted(pairs), [pairs[i] for i in sorted(pairs)]


def bridge(one: Terms, other: Terms, n_assets: int) -> Array:
    """(sets before, sets after, 7): the volatility before, the five steps, and the volatility after.

    Each of v, λ, the exposures and r gets the mean of its step over the 24 orders in which the four can move.
    """

    def either(name: str, moved: bool) -> Array:
        return getattr(other, name)[None] if moved else getattr(one, name)[:, None]

    def volatility(variance: bool, strength: bool, direction: bool, specific: bool) -> Array:
        values = either("strengths", strength)
        common = (values * either("exposures", direction) ** 2).sum(axis=2)
        own = np.maximum(n_assets - values.sum(axis=2), 0) * either("residual", specific)
        return np.sqrt(either("mean_variance", variance) * (common + own))

    steps = np.stack(np.broadcast_arrays(*(volatility(*moved) for moved in _MOVED)), axis=2) @ _ORDERS
    first, last = np.sqrt(np.broadcast_arrays(either("realised", False), either("realised", True)))
    return np.dstack([first, steps, last - first - steps.sum(axis=2), last])


def intervals(parts: Array) -> Array:
    """(7, 2): Student's intervals, with the jackknife's error and bias over each window's runs.

    Noise in a direction always lowers the exposure of a portfolio that lies along it, hence the bias.
    """
    ends = jackknife.intervals(parts[0, 0], parts[1, 1], (parts[2:, 1], parts[1, 2:]))
    ends[[0, -1]] = np.maximum(ends[[0, -1]], 0)
    return ends
