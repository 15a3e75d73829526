"""The peaks of the evidence, with p-values that allow for the whole search."""

from dataclasses import dataclass

import numpy as np

from core.estimation.factors import choose_factors
from core.estimation.shape import fit_scores
from core.inference.runs import Runs, cut
from core.inputs import Array, Indices, Progress
from core.scanning.refine import dated, echoed
from core.scanning.sweep import Sweep, sweep
from core.settings import Settings
from core.threads import thread_map

RUNS_IN_WINDOW = 12
_BATCH_CELLS = 130_000


@dataclass(frozen=True)
class Peak:
    """Where the evidence peaks, and the refined split with its interval, each as a count of the rows before it."""

    boundary: int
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
    splits : (boundaries,) array
        The rows before each boundary.
    observed : Sweep
        For the true order of the runs.
    strength : (boundaries, components, 2) array
        The statistics, on one scale for all components and tests.
    maxima : (draws + 1,) array
        The greatest strength in each ordering, the true one included, ascending.
    peaks : tuple of Peak
        Strongest first.
    """

    splits: Indices
    observed: Sweep
    strength: Array
    maxima: Array
    peaks: tuple[Peak, ...]
    n_factors: int

    def pvalues(self) -> Array:
        """The share of orderings whose maximum is at least as strong. Mirror images tie, up to rounding."""
        return (len(self.maxima) - np.searchsorted(self.maxima, self.strength - 1e-8)) / len(self.maxima)


def search(x: Array, windows: tuple[int, int], settings: Settings, progress: Progress) -> Search:
    """`windows` holds the rows before and after a date, which together fit in x."""
    progress(0, "Estimating the factors")
    n_factors = choose_factors(x, settings)
    scores = fit_scores([x], max(n_factors, 1), settings)
    length = min(windows) / (settings.runs or RUNS_IN_WINDOW)
    widths = (round(windows[0] / length), round(windows[1] / length))
    edges = cut(len(x), max(round(len(x) / length), sum(widths)))
    runs = Runs.of(scores, edges).compact()
    n_runs, k = len(edges) - 1, min(settings.n_components, max(n_factors, 1), runs.n_axes)

    def maxima_of(draws: range) -> Array:
        orders = np.array([np.random.default_rng([settings.seed, 2, draw]).permutation(n_runs) for draw in draws])
        return sweep(runs, orders, widths, k).statistics.max(axis=0)

    observed = sweep(runs, np.arange(n_runs)[None], widths, k)
    size = int(np.clip(_BATCH_CELLS // runs.rows.shape[1], 4, 125))
    batches = [range(settings.scan_draws)[first : first + size] for first in range(0, settings.scan_draws, size)]
    found = [observed.statistics.max(axis=0)]
    for batch in thread_map(maxima_of, batches):
        found.append(batch)
        progress(0.1 + 0.85 * (len(found) - 1) / len(batches), "Scanning reordered days, to see what chance gives")

    # Each series' maximum gets the same mean and spread, so that each has the same chance of a false alarm.
    maxima = np.vstack(found)
    centre, spread = maxima.mean(axis=0), np.maximum(maxima.std(axis=0), 1e-9)
    lift = (centre / spread).max()
    strength = (observed.statistics[:, 0] - centre) / spread + lift
    overall = np.sort(((maxima - centre) / spread + lift).max(axis=(1, 2)))
    splits = edges[widths[0] : n_runs - widths[1] + 1]
    peaks = _peaks(scores, splits, strength, overall[0], windows, settings)
    progress(1, "Dated the peaks")
    return Search(splits, observed, strength, overall, peaks, n_factors)


def _peaks(
    scores: Array, splits: Indices, strength: Array, least: float, windows: tuple[int, int], settings: Settings
) -> tuple[Peak, ...]:
    """A break lifts every boundary whose windows hold it, so those are set aside before the next is sought."""
    remaining = strength.max(axis=(1, 2))
    peaks: list[Peak] = []
    while remaining.max() > least:
        boundary = int(remaining.argmax())
        j, test = map(int, np.unravel_index(strength[boundary].argmax(), strength.shape[1:]))
        peak, rng = int(splits[boundary]), np.random.default_rng([settings.seed, 3, boundary])
        taken = [other.split for other in peaks]
        if echo := echoed(scores, peak, j + 1, windows, taken, rng):
            peak, remaining[boundary] = echo, -np.inf
        else:
            # A break too near an end of the data to be scanned still peaks at the last boundary there.
            open_ends = (boundary == 0, boundary == len(splits) - 1)
            peaks.append(Peak(boundary, j + 1, test, *dated(scores, peak, j + 1, windows, taken, open_ends, rng)))
        remaining[(splits > peak - windows[1]) & (splits < peak + windows[0])] = -np.inf
    return tuple(peaks)
