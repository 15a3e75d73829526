"""One pass over the whole panel, which ranks every day by four kinds of evidence."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from core.inputs import Array, Indices
from core.settings import MIN_ROWS
from core.threads import thread_map
from core.timeline import constants, contrasts
from core.timeline.evidence import (
    Usual,
    feature_support,
    medians,
    ranks,
    scaled_down,
    size_evidence,
    structure_evidence,
)
from core.timeline.scores import Scores, Stretch, moves
from core.timeline.shocks import day_sizes
from core.timeline.tapers import Spans, Sums

KINDS = tuple(constants.LEVELS)


@dataclass(frozen=True)
class Timeline:
    """Each array has an entry for each count of rows before a date, from 0 to n, and NaN where none can be ranked.

    Attributes
    ----------
    pvalues : dict of (n + 1,) arrays
        For each of `KINDS`, the share of the ranked days whose evidence is at least as high.
    support : (n + 1, components, 2) array
        The log odds of a step in each component's strength, and in its direction.
    assets : (n + 1,) array
        The column of the asset that steps most against the rest.
    sizes : (n + 1,) array
        The size of the day after the date, which is 1 on an ordinary day.
    share : (n + 1,) array
        The first component's share, over the nearest quarter of a window.
    usual : Usual
        Of the steps in the structure, on the scale asked for.
    ahead : int
        The rows after a date in which a shock counts as its own.
    """

    windows: Spans
    scale: str
    pvalues: dict[str, Array]
    support: Array
    assets: Indices
    sizes: Array
    share: Array
    usual: Usual
    ahead: int

    @property
    def n_ranked(self) -> int:
        return int(np.isfinite(self.pvalues["structure"]).sum())

    @property
    def drifts(self) -> bool:
        return self.usual.drift > constants.DRIFTING

    @property
    def largest_ahead(self) -> Array:
        return _largest_ahead(self.sizes, self.ahead)

    def rows(self, part: float) -> int:
        """That part of the shorter window."""
        return max(round(part * min(self.windows)), 1)

    def prominence(self, split: int) -> float:
        """How far a date stands out for the panel as a whole: the sum of −log(rank) over the kinds but one asset's."""
        return float(-np.nansum(np.log([self.pvalues[kind][split] for kind in KINDS if kind != "asset"])))

    def passing(self, kind: str, alpha: float) -> np.ndarray:
        passing = self.pvalues[kind] <= constants.LEVELS[kind] * alpha * (1 + 1e-9)
        return passing & (self.largest_ahead >= constants.LEAST_SHOCK) if kind == "shock" else passing


@dataclass(frozen=True)
class _Steps:
    """Of one stretch's splits. `assets` is (bin edges, columns), and the others have a row for each split."""

    structure: np.ndarray
    share: Array
    volatility: Array
    edges: Indices
    columns: Indices
    assets: Array


def rows_needed(windows: Spans) -> int:
    return round(constants.WINDOWS_NEEDED * sum(windows) / 2)


def margin_of(windows: Spans) -> int:
    """The fewest rows on a side of a ranked date."""
    return min(MIN_ROWS, max(min(windows) // 6, 4))


def shock_baseline(windows: Spans) -> int:
    return max(round(constants.SHOCK_BASELINE * windows[0]), MIN_ROWS)


def _largest_ahead(sizes: Array, rows: int) -> Array:
    padded = np.r_[sizes, np.full(rows - 1, np.nan)]
    return np.fmax.reduce(sliding_window_view(padded, rows), axis=1)


def rank_days(
    x: Array, windows: Spans, n_components: int, scale: str = "covariance", *, daily: bool = True
) -> Timeline | None:
    """None where x, (days, assets) with NaN where missing, is under three windows long.

    Every day is treated alike and none is set aside. So each p-value is exact for a date picked without a look at
    the data, whatever the drift or the persistence of volatility, and however few independent days there are.
    """
    n, margin, least = len(x), margin_of(windows), constants.SHORTFALL * rows_needed(windows)
    if n < max(least, 2 * margin + 1):
        return None
    splits = np.arange(margin, n - margin + 1)
    length = min(max(min(windows), 32), constants.MOST_DAYS_IN_STRETCH)
    blocks = np.array_split(splits, max(1, round(len(splits) / length)))
    found = list(thread_map(partial(_stretch_steps, x, windows, n_components, scale), blocks))

    def joined(name: str) -> Array:
        values = np.concatenate([getattr(each, name) for each in found])
        return np.pad(values, [(margin, margin)] + [(0, 0)] * (values.ndim - 1), constant_values=np.nan)

    share, steps = joined("share"), list(joined("structure").swapaxes(0, 1))
    ranked = np.isfinite(share)
    if ranked.sum() + 2 * margin < least:
        return None
    # Neighbouring days have nearly the same steps, so one in each bin gives their medians.
    usual = [Usual.of(each[:: contrasts.bin_rows(windows)]) for each in steps]
    sizes = np.r_[day_sizes(x, shock_baseline(windows), scale), np.nan]
    asset_evidence, assets = _asset_evidence(found, x.shape, windows)
    ahead = constants.SHOCK_DAYS if daily else 1
    evidence = {
        "structure": structure_evidence(steps, usual, ranked, windows),
        "volatility": scaled_down(size_evidence(joined("volatility")), constants.SURE_SHIFT, min(windows) // 2),
        "asset": np.where(np.isfinite(joined("volatility")[:, 0]), asset_evidence, np.nan),
        "shock": _largest_ahead(sizes, ahead),
    }
    pvalues = {kind: ranks(np.where(ranked, values, np.nan)) for kind, values in evidence.items()}
    support = feature_support(steps[0], usual[0])
    support = np.stack([support[..., contrasts.STRENGTH], support[..., contrasts.BETAS :].max(axis=2)], axis=2)
    return Timeline(windows, scale, pvalues, support, assets, sizes, share, usual[0], ahead)


def _stretch_steps(x: Array, windows: Spans, n_components: int, scale: str, splits: Indices) -> _Steps:
    """On the covariance scale, the assets in their own units vote too, so that no volatile few decide alone."""
    first = max(splits[0] - windows[0], 0)
    stretch, at = Stretch.of(x[first : splits[-1] + windows[1]]), splits - first
    own, spans = stretch.in_own_units(), contrasts.spans_of(windows)
    scales = [stretch.on_scale(scale, min(windows))] + [own] * (scale == "covariance")
    structure = np.full((len(at), len(scales), len(spans), n_components, contrasts.N_FEATURES), np.nan, np.float32)
    share, spans = np.full(len(at), np.nan), spans[constants.SIZE_SPANS]
    for i, y in enumerate(scales):
        if y.shape[1] >= 2:
            scores = Scores.of(y, n_components)
            structure[:, i] = contrasts.structure_steps(scores, at, windows, n_components)
            share = share if i else _first_share(scores, at, max(min(windows) // 8, 6))
    if own.shape[1] < 2:
        return _Steps(structure, share, np.full((len(at), len(spans)), np.nan), at[:0], at[:0], np.empty((0, 0)))
    typical, relative = moves(own)
    size = contrasts.bin_rows(windows)
    offset, edges = int(at[0] % size), np.arange(at[0], at[-1] + 1, size)
    bins = contrasts.binned(relative, size, offset).mean(axis=1)
    steps = contrasts.size_steps(bins, (edges // size).clip(1, len(bins) - 1), contrasts.in_bins(spans, size))
    # An asset's relative move has about the spread of an absolute normal deviate: π/2 − 1 times its squared mean.
    assets = (np.square(steps).mean(axis=1) * size / (np.pi / 2 - 1)).astype(np.float32)
    volatility = contrasts.size_steps(typical, at, spans)
    return _Steps(structure, share, volatility, edges + first, stretch.columns[stretch.free], assets)


def _first_share(scores: Scores, splits: Indices, reach: int) -> Array:
    squares = np.square(scores.factors)
    sums = Sums(np.c_[squares[:, 0], squares.sum(axis=1) + scores.rest])
    first, total = sums.between(np.maximum(splits - reach, 0), np.minimum(splits + reach, sums.n)).T
    return np.asarray(first / (total + 1e-300))


def _asset_evidence(found: list[_Steps], shape: tuple[int, ...], windows: Spans) -> tuple[Array, Indices]:
    """The largest of the assets' mean squared steps, each over its own median where that is more than noise gives."""
    edges, days = np.concatenate([each.edges for each in found]), np.arange(shape[0] + 1)
    if not len(edges):
        return np.full(len(days), np.nan), np.zeros(len(days), dtype=int)
    squares: np.ndarray = np.full((len(edges), shape[1]), np.nan, np.float32)
    row = 0
    for each in found:
        squares[row : row + len(each.edges), each.columns] = each.assets
        row += len(each.edges)
    squares = np.nan_to_num(squares / np.maximum(medians(squares), 1))
    squares = scaled_down(squares, constants.SURE_SHIFT, min(windows) // 2 // contrasts.bin_rows(windows))
    nearest = np.rint(np.interp(days, edges, np.arange(len(edges)))).astype(int)
    return np.interp(days, edges, squares.max(axis=1)), squares.argmax(axis=1)[nearest]
