"""Which assets move alike over both windows. No use is made of which window a day is in."""

import numpy as np
from scipy.cluster.hierarchy import leaves_list, linkage
from scipy.cluster.vq import vq

from core.estimation.spectra import principal_axes
from core.inference.correlations import rank_scores
from core.inference.pairs import Pairs
from core.inputs import Array, Indices

N_CLUSTERS, _AXES, _STEPS = 12, 8, 20


def clustered_order(pairs: Pairs) -> Indices:
    """The leaves of an average-linkage tree on one less the correlation, so that neighbours move alike."""
    z = _pooled(pairs)
    distances = np.maximum(1 - (z.T @ z)[np.triu_indices(z.shape[1], 1)], 0)
    return leaves_list(linkage(distances, "average", optimal_ordering=True)).astype(np.intp)


def clusters(pairs: Pairs) -> dict[str, str]:
    """For each asset one of up to twelve clusters, named for its most typical member: k-means on the loadings."""
    z = _pooled(pairs)
    axes = principal_axes(z, _AXES)
    loadings = axes * np.linalg.norm(z @ axes, axis=0)
    # Starting from the assets that lie farthest apart needs no seed.
    chosen, nearest = [], np.linalg.norm(loadings - loadings.mean(axis=0), axis=1)
    for _ in range(min(N_CLUSTERS, len(loadings))):
        chosen.append(int(nearest.argmax()))
        nearest = np.minimum(nearest, np.linalg.norm(loadings - loadings[chosen[-1]], axis=1))
    centres = loadings[chosen]
    for _ in range(_STEPS):
        labels = vq(loadings, centres)[0]
        centres = np.array([loadings[labels == label].mean(axis=0) for label in np.unique(labels)])
    labels, distances = vq(loadings, centres)
    names = {}
    for label in np.unique(labels):
        members = np.flatnonzero(labels == label)
        typical = pairs.names[members[distances[members].argmin()]]
        names[label] = f"{typical} cluster ({len(members):,})" if len(members) > 1 else typical
    return {asset: names[label] for asset, label in zip(pairs.names, labels, strict=True)}


def _pooled(pairs: Pairs) -> Array:
    return np.vstack([rank_scores(pairs.before), rank_scores(pairs.after)]) / np.sqrt(2)
