"""What the scan watches: for each run of days, figures whose mean steps when a component changes."""

from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from core.inference.comparison import FEW_FOR_COMPONENTS
from core.inputs import Array, Indices
from core.timeline.constants import STRENGTH_MEMORY
from core.timeline.contrasts import correlations, strengths

EIGENVALUE, DIRECTION = 0, 1
# Components can turn towards this many leading axes even when fewer are scanned.
_LEAST_AXES = 3


@dataclass(frozen=True)
class Feature:
    """One series over the runs.

    Attributes
    ----------
    values : (runs, dimensions) array
    components : tuple of int
        Those, counted from 0, that a step in it changes.
    test : int
        `EIGENVALUE` or `DIRECTION`.
    depth : int
        0 for a series of the leading components, and more for later ones.
    memory : float
        The power of the variance ratio in its noise. 1 allows for the persistence seen over a third of a window.
    """

    values: Array
    components: tuple[int, ...]
    test: int
    depth: int
    memory: float = 1.0


def features(scores: Array, axes: Array, edges: Indices, width: int, n_components: int) -> list[Feature]:
    """The series of the runs between `edges`, along the whole period's `axes`. A window holds `width` runs.

    With fj the scores on axis j, component j has its strength, log(Σ fj² / all that follows it); its correlation with
    each other leading fk; and its correlations with the assets' residuals. No series depends on the runs' order.
    """
    f = scores @ axes
    k = min(n_components, axes.shape[1])
    m = min(max(k, _LEAST_AXES), axes.shape[1])
    rest = scores - f[:, :m] @ axes[:, :m].T
    power, rest_power = _sums(np.square(f), edges), _sums(np.vecdot(rest, rest), edges) + 1e-9

    strength = strengths(power[:, :m], rest_power)
    found = [Feature(strength[:, [j]], (j,), EIGENVALUE, j, STRENGTH_MEMORY) for j in range(k)]
    for j, other in combinations(range(m), 2):
        if j < k:
            correlation = _correlation(f[:, j], f[:, other], edges)
            found.append(Feature(correlation, (j, other) if other < k else (j,), DIRECTION, j + other - 1))
    products = np.array([f[first:stop, :k].T @ rest[first:stop] for first, stop in pairwise(edges)])
    for j in range(k):
        found.append(
            Feature(_compact(correlations(products[:, j], power[:, [j]], rest_power[:, None])), (j,), DIRECTION, j)
        )
    # Two or three assets are told by their correlations, whose change of sign no component need show.
    if scores.shape[1] <= FEW_FOR_COMPONENTS:
        found += [Feature(_correlation(*pair, edges), (0,), DIRECTION, 0) for pair in combinations(scores.T, 2)]
    # A factor that is small over the whole period may still displace the last component for part of it.
    for later in range(k, axes.shape[1]):
        if np.sort(power[:, later])[-width:].mean() > power[:, k - 1].mean():
            found.append(
                Feature(np.log(power[:, later] / rest_power)[:, None], (k - 1,), DIRECTION, later, STRENGTH_MEMORY)
            )
    return found


def _correlation(one: Array, other: Array, edges: Indices) -> Array:
    squares = (_sums(np.square(each), edges) for each in (one, other))
    return correlations(np.add.reduceat(one * other, edges[:-1]), *squares)[:, None]


def _sums(daily: Array, edges: Indices) -> Array:
    """Each run's sum, with an average day added, so that a run of one or two quiet days is not near zero."""
    return np.add.reduceat(daily, edges[:-1]) + daily.mean(axis=0)


def _compact(rows: Array) -> Array:
    """The rows in a basis of their span, where that is smaller. Distances do not change."""
    return rows if rows.shape[1] <= len(rows) else np.ascontiguousarray(np.transpose(np.linalg.qr(rows.T, mode="r")))
