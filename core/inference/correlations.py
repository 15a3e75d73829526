"""Each pair's correlation in two windows, and a permutation test that allows for the number of pairs."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from core.inference.permutation import count_runs, labellings, least_pvalue
from core.inference.runs import cut
from core.inputs import Array, Indices
from core.settings import Settings

_BATCH_CELLS, _STRIP = 250_000, 128


@dataclass(frozen=True)
class PairTest:
    """The test of all pairs, in the order of `np.triu_indices`.

    Attributes
    ----------
    observed, pvalues : (pairs,) arrays
    null : (labellings,) array
        The largest statistic over the pairs, in each reassignment of runs.
    floor : float
        The smallest p-value that the draws can show.
    """

    observed: Array
    pvalues: Array
    null: Array
    floor: float


def standardised(x: Array) -> Array:
    """Each column with mean 0 and length 1, so that Z'Z is the correlation matrix. A constant column is all zeros."""
    y = x / np.maximum(np.abs(x).max(axis=0), 1e-300)
    y -= y.mean(axis=0)
    lengths = np.linalg.norm(y, axis=0)
    return y / np.where(lengths > 1e-12, lengths, np.inf)


def rank_scores(x: Array) -> Array:
    """Standardised ranks, whose Z'Z is Spearman's correlation. The wildest day counts as no more than the largest."""
    return standardised(pd.DataFrame(x, copy=False).rank().to_numpy())


def from_spearman(spearman: Array) -> Array:
    """2 sin(π r / 6), the ordinary correlation of normal returns whose rank correlation is r."""
    return 2 * np.sin(np.pi / 6 * spearman)


def robust_correlations(x: Array) -> Array:
    """(d, d). A pair's value depends on no other asset, and on no unit."""
    z = rank_scores(x)
    return from_spearman(z.T @ z)


def rolling_correlation(pair: pd.DataFrame, rows: int) -> pd.Series:
    """Two columns' robust correlation over the `rows` rows up to each day. A day that either lacks is left out."""
    known = pair.dropna()
    if len(known) < rows:
        return pd.Series(index=known.index[:0], dtype=float)
    one, other = (rank_scores(sliding_window_view(x, rows).T) for x in known.to_numpy().T)
    moving = one.any(axis=0) & other.any(axis=0)
    return pd.Series(from_spearman((one * other).sum(axis=0)), known.index[rows - 1 :]).where(moving)


def pair_test(before: Array, after: Array, settings: Settings, *, daily: bool) -> PairTest:
    """Of rank scores. p is the share of labellings whose largest statistic over all pairs is at least the pair's own.

    With r a pair's correlation over both windows, run g has ψg = Σ [zi zj − r (zi² + zj²)/2] over its days, which to
    first order no change of either volatility moves. The statistic is |Σ ψg over one side|, over the spread of the ψg.
    """
    # The sides go in an order of their own, so that swapping the windows changes no draw.
    sides = sorted((before, after), key=lambda z: (len(z), round(float(np.square(z.sum(axis=1)).sum()), 9)))
    n_runs = count_runs(len(sides[0]), len(sides[1]), settings, daily)
    i, j = np.triu_indices(before.shape[1], 1)
    products, squares = [], []
    for z, count in zip(sides, n_runs, strict=True):
        for run in np.split(z, cut(len(z), count)[1:-1]):
            gram = len(z) * (run.T @ run)
            products.append(gram[i, j])
            squares.append((gram[i, i] + gram[j, j]) / 2)
    pooled = np.sum(products, axis=0) / np.maximum(np.sum(squares, axis=0), 1e-300)
    psi = np.array(products) - pooled * np.array(squares)
    psi = (psi / _spreads(psi, pooled)).astype(np.float32)

    truth = np.arange(len(psi)) < n_runs[0]
    observed = np.abs(truth.astype(np.float32) @ psi).astype(float)
    batches = labellings(truth, settings, max(64, _BATCH_CELLS // max(psi.shape)))
    null = np.concatenate([np.abs(labels.astype(np.float32) @ psi).max(axis=1) for labels in batches]).astype(float)
    # A labelling and its mirror image tie, up to rounding.
    extreme = 1 + len(null) - np.searchsorted(np.sort(null), observed - 1e-5)
    floor = least_pvalue(truth, settings)
    return PairTest(observed, np.maximum(extreme / (1 + len(null)), floor), null, floor)


def _spreads(psi: Array, correlations: Array) -> Array:
    """The root of the mean of each pair's own Σ ψg², and of what the typical pair's would be at its correlation.

    A few runs measure a pair's own spread poorly, and a change adds to it, so alone it would cost power.
    """
    own, usual = np.square(psi).sum(axis=0), np.square(1 - correlations**2)
    # Copies of one asset leave only rounding, which must not be scaled up to a finding.
    varying = own > 1e-18
    if not varying.any():
        return np.full(len(own), np.inf)
    typical = np.median(own[varying] / np.maximum(usual[varying], 1e-300))
    return np.where(varying, np.sqrt((own + typical * usual) / 2), np.inf)


def largest_changes(before: Array, after: Array, most: int) -> tuple[Indices, Indices]:
    """The pairs i < j of rank scores whose correlation changed most. Strips spare a d × d matrix."""
    left, right = np.vstack([-before, after], dtype=np.float32), np.vstack([before, after], dtype=np.float32)
    found = []
    for first in range(0, left.shape[1], _STRIP):
        strip = np.triu(np.abs(left[:, first : first + _STRIP].T @ right[:, first:]), 1)
        top = np.argpartition(strip, -min(most, strip.size), axis=None)[-most:]
        i, j = np.unravel_index(top, strip.shape)
        found.append(np.c_[strip[i, j], i + first, j + first][i < j])
    pairs = np.vstack(found)
    i, j = pairs[np.argsort(-pairs[:, 0])[:most], 1:].astype(np.intp).T
    return i, j
