"""The peaks of the evidence, with p-values that allow for the whole search."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from core.estimation.factors import choose_factors
from core.estimation.shape import Shape, fit_scores
from core.estimation.spectra import principal_axes
from core.inference.asymptotic import TESTS
from core.inference.runs import cut
from core.inputs import Array, Indices, Progress
from core.scanning.features import Feature, features
from core.scanning.runs import Contrasts, studentised_steps
from core.scanning.sizes import Sizes, sizes
from core.settings import MIN_ROWS, Settings
from core.threads import thread_map
from core.timeline.constants import HANDICAP, LIFT, RESAMPLED_BLOCK, RUNS_IN_WINDOW
from core.timeline.dating import Likelihood, bounds, date_quantile, dating_series
from core.timeline.scores import Scores, Stretch

_BATCH_CELLS = 1_000_000


@dataclass(frozen=True)
class Peak:
    """Where the evidence peaks, and the refined split with its interval, each as a count of the rows before it.

    `height` counts only the runs on this side of any stronger peak.
    """

    height: float
    component: int
    test: int
    split: int
    earliest: int
    latest: int


@dataclass(frozen=True)
class Search:
    """All of a scan that does not depend on the level.

    Attributes
    ----------
    ends : array
        The rows up to the end of each run, from the first whole window on. The first ones are the boundaries.
    statistics, heights : (boundaries, components, 2) array
        The studentised steps, and the same on one scale for all components and tests.
    maxima : (draws + 1,) array
        The greatest height in each ordering, the true one included, ascending.
    peaks : tuple of Peak
        Strongest first.
    shape : Shape
        The whole period's axes, and the variance of the scores along them.
    """

    ends: Indices
    sizes: Sizes
    statistics: Array
    heights: Array
    maxima: Array
    peaks: tuple[Peak, ...]
    n_factors: int
    shape: Shape

    def pvalues(self, heights: Array) -> Array:
        """The share of orderings whose maximum is at least as high. Mirror images tie, up to rounding."""
        return (len(self.maxima) - np.searchsorted(self.maxima, heights - 1e-8)) / len(self.maxima)

    def evidence(self, heights: Array, alpha: float) -> Array:
        """The height to beat is that of the first ordering that would push the p-value over the level."""
        return heights / (self.maxima[-1 - int(alpha * len(self.maxima) + 1e-9)] + 1e-8)

    def dates(self, days: pd.DatetimeIndex, alpha: float) -> list[dict[str, Any]]:
        """The peaks that are significant at `alpha`, with the feature that steps most at each."""
        return [
            {
                name: days[row - 1]
                for name, row in (("date", at.split), ("earliest", at.earliest), ("latest", at.latest))
            }
            | {"p_value": p, "component": at.component, "test": TESTS[at.test]}
            | {"evidence": float(self.evidence(np.array(at.height), alpha))}
            for at in self.peaks
            if (p := float(self.pvalues(np.array(at.height)))) <= alpha
        ]


def search(x: Array, windows: tuple[int, int], settings: Settings, progress: Progress) -> Search:
    """`windows` holds the rows before and after a date, which together fit in x."""
    progress(0, "Estimating the factors")
    n_factors = choose_factors(x, settings)
    scores = fit_scores([x], max(n_factors, 1), settings)
    length = min(windows) / (settings.runs or RUNS_IN_WINDOW)
    widths = (round(windows[0] / length), round(windows[1] / length))
    edges = cut(len(x), max(round(len(x) / length), sum(widths)))
    n_runs = len(edges) - 1
    boundaries = np.arange(widths[0], n_runs - widths[1] + 1)
    axes = principal_axes(scores, max(n_factors, 1))
    series = features(scores, axes, edges, min(widths), settings.n_components)
    short = Contrasts.flat(n_runs, max(round(min(widths) / 3), 1))

    def steps(orders: Indices, taper: Contrasts) -> Array:
        return np.stack([studentised_steps(feature, orders, taper, short) for feature in series], axis=2)

    def observed(taken: list[int]) -> Array:
        walls = np.unique([0, *(np.abs(edges - split).argmin() for split in taken), n_runs])
        return steps(np.arange(n_runs)[None], Contrasts.tapered(boundaries, widths, walls))[:, 0]

    whole, statistics = Contrasts.tapered(boundaries, widths, np.array([0, n_runs])), observed([])
    cells = max(feature.values.size for feature in series)
    chance = _reordered(lambda orders: steps(orders, whole).max(axis=0), n_runs, cells, settings, progress)
    maxima = np.vstack([statistics.max(axis=0), *chance])
    centre, spread = maxima.mean(axis=0), np.maximum(maxima.std(axis=0), 1e-3)
    lift = LIFT - HANDICAP * np.array([feature.depth for feature in series])

    def height(found: Array) -> Array:
        return np.maximum((found - centre) / spread + lift, 0)

    def heights(taken: list[int]) -> Array:
        return _by_component(height(observed(taken)), series)

    overall, profile = np.sort(height(maxima).max(axis=1)), _by_component(height(statistics), series)
    peaks = _peaks(x, edges[boundaries], profile, heights, overall[0], windows)
    progress(1, "Dated the peaks")
    shape = Shape(np.square(scores @ axes).mean(axis=0), axes, len(x), np.nan, np.nan)
    through_time, largest = sizes(scores, edges, widths, profile.shape[1]), _by_component(statistics, series)
    return Search(edges[widths[0] :], through_time, largest, profile, overall, peaks, n_factors, shape)


def _reordered(
    maxima_of: Callable[[Indices], Array], n_runs: int, cells: int, settings: Settings, progress: Progress
) -> list[Array]:
    """`maxima_of` random orderings of the runs, in batches that bound the memory."""
    size = int(np.clip(_BATCH_CELLS // cells, 4, 250))

    def batch(first: int) -> Array:
        orders = np.tile(np.arange(n_runs), (min(size, settings.scan_draws - first), 1))
        return maxima_of(np.random.default_rng([settings.seed, 2, first]).permuted(orders, axis=1))

    firsts, found = range(0, settings.scan_draws, size), []
    for maxima in thread_map(batch, firsts):
        found.append(maxima)
        progress(0.1 + 0.85 * len(found) / len(firsts), "Scanning reordered days, to see what chance gives")
    return found


def _by_component(values: Array, series: list[Feature]) -> Array:
    """(boundaries, components, 2): the largest of `values`, (boundaries, series), among those that bear on each."""
    found = np.zeros((len(values), 1 + max(max(feature.components) for feature in series), 2))
    for feature, column in zip(series, values.T, strict=True):
        for j in feature.components:
            np.maximum(found[:, j, feature.test], column, out=found[:, j, feature.test])
    return found


def _peaks(
    x: Array,
    splits: Indices,
    profile: Array,
    heights: Callable[[list[int]], Array],
    least: float,
    windows: tuple[int, int],
) -> tuple[Peak, ...]:
    """A break lifts every boundary whose weights reach it.

    So those within a window of it are set aside before the next is sought, and the others' weights stop at it.
    """
    remaining = profile.copy()
    peaks: list[Peak] = []
    while (top := float(remaining.max())) > least:
        boundary, j, test = map(int, np.unravel_index(remaining.argmax(), remaining.shape))
        taken = [peak.split for peak in peaks]
        # A break too near an end of the data to be scanned still peaks at the last boundary there.
        open_ends = (boundary == 0, boundary == len(splits) - 1)
        split, *interval = _dated(x, int(splits[boundary]), j + 1, windows, taken, open_ends)
        peaks.append(Peak(top, j + 1, test, split, *interval))
        remaining = np.minimum(remaining, heights([*taken, split]))
        remaining[boundary] = remaining[(splits > split - windows[1]) & (splits < split + windows[0])] = -np.inf
    return tuple(peaks)


def _dated(
    x: Array, peak: int, component: int, windows: tuple[int, int], taken: list[int], open_ends: tuple[bool, bool]
) -> tuple[int, ...]:
    """The split and its interval: within half a window of the peak, or as far as an open end, and clear of `taken`."""
    (first, stop), reach, margin = (
        bounds(peak, len(x), windows, taken),
        min(windows) // 2,
        max(min(windows) // 8, MIN_ROWS),
    )
    low = max(0 if open_ends[0] else peak - windows[0] // 2, first + (reach if first in taken else margin))
    high = min(stop if open_ends[1] else peak + windows[1] // 2, stop - (reach if stop in taken else margin))
    series = dating_series(Scores.of(Stretch.of(x[first:stop]).returns, component), peak - first, component)
    likelihood = Likelihood.of(series, np.arange(low, high + 1) - first)
    split = date_quantile(likelihood.splits, likelihood.gains)
    return tuple(
        first + row for row in (split, *likelihood.interval(split, max(round(RESAMPLED_BLOCK * min(windows)), 1)))
    )
