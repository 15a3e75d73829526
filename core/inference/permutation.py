"""Block permutation p-values, and intervals that allow for dependence between days."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, islice
from math import comb

import numpy as np
from scipy.special import expit, logit, stdtrit

from core.estimation.location import row_squares, spatial_median
from core.estimation.shape import Shape, fit_scores
from core.inference.runs import Runs, cut, degrees, squared_sines, studentised, subspace_distance
from core.inputs import Array
from core.preparation.scale import equalised_runs
from core.settings import Settings
from core.stopping import may_stop

MOST_RUNS, FEWEST_RUNS, RUN_DAYS = 12, 6, 20
INTERVAL_COVERAGE = 0.95
_KEPT_DRAWS = 2000
_BATCH_CELLS = 250_000


@dataclass(frozen=True)
class Permutation:
    """What reassigning whole runs of days between two windows shows, for k components.

    Attributes
    ----------
    observed, pvalues : (2k + 1,) arrays
        Each component's eigenvalue and direction statistic in turn, then the subspace's.
    null : (draws, 2k + 1) array
        The statistics of the first reassignments, kept for charts.
    noise_angles : (k,) array
        The median angle between reassigned sides, in degrees.
    floor : float
        The smallest p-value that the draws can show.
    exhaustive : bool
        Whether the draws were all the possible labellings.
    share_intervals : (2, k, 2) array
        Side, component, and the two ends.
    persistence : (k,) array
        The correlation of each share between neighbouring runs of a window, in standard errors.
    """

    observed: Array
    pvalues: Array
    null: Array
    noise_angles: Array
    floor: float
    exhaustive: bool
    share_intervals: Array
    persistence: Array


def permutation_test(
    samples: tuple[Array, Array], shapes: tuple[Shape, Shape], k: int, settings: Settings, *, daily: bool = True
) -> Permutation:
    """p is the share of labellings at least as extreme as the true one, which is counted."""
    # The sides go in an order of their own, so that swapping the windows changes no draw.
    step = 1 if _order(shapes[0]) <= _order(shapes[1]) else -1
    (x, y), ordered = samples[::step], shapes[::step]
    first, second = count_runs(len(x), len(y), settings, daily)
    scores = fit_scores([_standardised(x), _standardised(y)], max(shape.n_factors for shape in shapes), settings)
    edges = np.r_[cut(len(x), first), len(x) + cut(len(y), second)[1:]]
    runs = Runs.of(equalised_runs(scores, edges) if settings.scale == "correlation" else scores, edges).compact()

    truth = np.arange(first + second) < first
    observed = _statistics(runs, truth[None], k)[0][0]
    exhaustive = _can_list_all(truth, settings)
    extreme, total = np.ones(len(observed)), 1
    null, sines = [], []
    for labels in labellings(truth, settings, max(1, _BATCH_CELLS // runs.rows.shape[1])):
        statistics, sine = _statistics(runs, labels, k)
        # A labelling and its mirror image tie, up to rounding.
        extreme += (statistics >= observed * (1 - 1e-8) - 1e-10).sum(axis=0)
        if total <= _KEPT_DRAWS:
            null.append(statistics)
            sines.append(sine)
        total += len(labels)

    floor = least_pvalue(truth, settings)
    without = [_leave_one_out(runs, side, k) for side in (truth, ~truth)]
    intervals = [_share_intervals(logits, shape.shares[:k]) for logits, shape in zip(without, ordered, strict=True)]
    return Permutation(
        observed=observed,
        pvalues=np.maximum(extreme / total, floor),
        null=np.vstack(null)[:_KEPT_DRAWS],
        noise_angles=degrees(np.median(np.vstack(sines)[:_KEPT_DRAWS], axis=0)),
        floor=floor,
        exhaustive=exhaustive,
        share_intervals=np.array(intervals[::step]),
        persistence=_persistence(without),
    )


def count_runs(shorter: int, longer: int, settings: Settings, daily: bool) -> tuple[int, int]:
    """Twelve runs in the shorter window, or down to six to keep daily runs near 20 days; as long in the other."""
    usual = min(max(round(shorter / RUN_DAYS), FEWEST_RUNS), MOST_RUNS) if daily else MOST_RUNS
    n_runs = settings.runs or usual
    return n_runs, round(n_runs * longer / shorter)


def _standardised(x: Array) -> Array:
    """About its own median, and in its own unit: a window's mean and volatility are no part of the hypothesis."""
    y = x / np.abs(x).max()
    y -= spatial_median(y)
    lengths = np.sqrt(row_squares(y))
    return y / np.median(lengths[lengths > 0])


def _order(shape: Shape) -> tuple[int, float]:
    return shape.n_observations, shape.sum_of_squares


def _can_list_all(truth: np.ndarray, settings: Settings) -> bool:
    return comb(len(truth), int(truth.sum())) <= settings.draws + 1


def least_pvalue(truth: np.ndarray, settings: Settings) -> float:
    """Where all labellings are listed and the sides are equal, the true one ties with its mirror image."""
    if not _can_list_all(truth, settings):
        return 1 / (settings.draws + 1)
    return (2 if 2 * truth.sum() == len(truth) else 1) / comb(len(truth), int(truth.sum()))


def labellings(truth: np.ndarray, settings: Settings, batch: int) -> Iterator[np.ndarray]:
    """Batches of labellings: all but the true one, which comes first among the combinations, or random ones."""
    if _can_list_all(truth, settings):
        others = islice(combinations(range(len(truth)), truth.sum()), 1, None)
        while chosen := list(islice(others, batch)):
            may_stop()
            labels = np.zeros((len(chosen), len(truth)), dtype=bool)
            np.put_along_axis(labels, np.array(chosen), True, axis=1)
            yield labels
        return
    rng = np.random.default_rng([settings.seed, 1])
    for done in range(0, settings.draws, batch):
        may_stop()
        yield truth[rng.random((min(batch, settings.draws - done), len(truth))).argsort(axis=1)]


def _statistics(runs: Runs, labels: np.ndarray, k: int) -> tuple[Array, Array]:
    """For each labelling: the 2k + 1 statistics, and each component's squared sine."""
    sums = labels.astype(float) @ runs.rows
    one = runs.spectra(sums, k)
    other = runs.spectra(np.subtract(runs.rows.sum(axis=0), sums, out=sums), k)
    noise = (one.direction_noise(subspace=True) + other.direction_noise(subspace=True)).sum(axis=1)
    statistics = np.column_stack(
        [studentised(one, other).reshape(len(labels), -1), subspace_distance(one, other) / noise]
    )
    return statistics, squared_sines(one, other)


def _leave_one_out(runs: Runs, side: np.ndarray, k: int) -> Array:
    """(runs, k): the logit of a side's shares without each of its runs."""
    rows = runs.rows[side]
    return logit(np.minimum(runs.spectra(rows.sum(axis=0) - rows, k).leading / runs.n_assets, 1 - 1e-12))


def _share_intervals(without: Array, shares: Array) -> Array:
    """About each share: Student's interval on the logit scale, with the jackknife's error."""
    error = np.sqrt(len(without) - 1) * without.std(axis=0)
    reach = stdtrit(len(without) - 1, (1 + INTERVAL_COVERAGE) / 2) * error
    return expit(logit(shares)[:, None] + np.outer(reach, [-1, 1]))


def _persistence(sides: list[Array]) -> Array:
    """Over G exchangeable runs in two windows, the lag-one correlation has mean near −2/G and variance near 1/G."""
    parts = [(without - without.mean(axis=0)) / np.maximum(without.std(axis=0), 1e-12) for without in sides]
    n_runs = sum(map(len, parts))
    return (np.vstack([part[1:] * part[:-1] for part in parts]).sum(axis=0) + 2) / np.sqrt(n_runs)
