"""From a peak of the evidence to a day, with an interval."""

import numpy as np

from core.estimation.spectra import principal_axes
from core.inputs import Array, Indices
from core.settings import MIN_ROWS

INTERVAL_LEVEL = 0.9
_RESAMPLES = 400
# Where the change is small and the model right, the likelihood at the true date is this near its maximum.
_LEAST_DROP = -np.log(1 - np.sqrt(INTERVAL_LEVEL))
# That takes the two covariances as known. The less likelihood a break gains, the less well they are, so the drop grows
# by this over the gain, and by a half at most. The figure is set by simulation.
_ESTIMATION_ALLOWANCE = 3.0


def dated(
    scores: Array,
    peak: int,
    component: int,
    windows: tuple[int, int],
    taken: list[int],
    open_ends: tuple[bool, bool],
    rng: np.random.Generator,
) -> tuple[int, ...]:
    """`refine` within half a window of the peak, or as far as an open end, and clear of the splits already taken."""
    (before, after), n, reach = windows, len(scores), min(windows) // 2
    # The fewest rows that a side's covariance is fitted on, and enough for a test at the date.
    margin = max(min(windows) // 8, MIN_ROWS)
    first = max([0, peak - before - reach, *(split for split in taken if split < peak)])
    stop = min([n, peak + after + reach, *(split for split in taken if split > peak)])
    low = max(0 if open_ends[0] else peak - before // 2, first + (reach if first in taken else margin))
    high = min(n if open_ends[1] else peak + after // 2, stop - (reach if stop in taken else margin))
    candidates = np.arange(low, high + 1) - first
    found = refine(scores[first:stop], peak - first, candidates, component, max(1, min(windows) // 25), rng)
    return tuple(first + row for row in found)


def refine(
    scores: Array, peak: int, candidates: Indices, component: int, block: int, rng: np.random.Generator
) -> tuple[int, int, int]:
    """The best, earliest and latest split of `scores`, as counts of the rows before it.

    The best split maximises the likelihood of the factor scores, with a covariance fitted to each side. The
    interval holds every split whose likelihood is near enough the best's: `_drop` says how near.
    """
    f = factor_scores(scores, peak, component)
    products = f[:, :, None] * f[:, None, :] + 1e-9 * np.eye(f.shape[1])
    n, sums = len(f), np.cumsum(products, axis=0)
    before = sums[candidates - 1] / candidates[:, None, None]
    after = (sums[-1] - sums[candidates - 1]) / (n - candidates)[:, None, None]
    likelihood = -(candidates * np.linalg.slogdet(before)[1] + (n - candidates) * np.linalg.slogdet(after)[1]) / 2
    best = likelihood.argmax()
    split = int(candidates[best])
    ratios = _log_density(f, before[best]) - _log_density(f, after[best])
    drop = _drop((-ratios[:split], ratios[split:]), block, rng)
    gain = likelihood[best] + n * np.linalg.slogdet(sums[-1] / n)[1] / 2
    allowance = 1 + _ESTIMATION_ALLOWANCE / max(gain, 2 * _ESTIMATION_ALLOWANCE)
    near = candidates[likelihood >= likelihood[best] - allowance * max(drop, _LEAST_DROP)]
    return split, int(near[0]), int(near[-1])


def factor_scores(scores: Array, peak: int, component: int) -> Array:
    """Each day's standardised scores on the leading axes, and on the way the component turned out of them.

    That last direction is found without the day itself, or the likelihood would favour the peak it came from.
    """
    n, d = scores.shape
    axes = principal_axes(scores, max(1, min(max(component + 1, 3), d - 1, n // 16)))
    f = scores @ axes
    rest = scores - f @ axes.T
    weights = f[:, min(component, f.shape[1]) - 1] * np.where(np.arange(n) < peak, -1 / peak, 1 / (n - peak))
    turn = rest @ (weights @ rest) - weights * np.vecdot(rest, rest)
    if np.vdot(rest, rest) > 1e-9 * np.vdot(f, f):
        f = np.column_stack([f, turn])
    return f / np.sqrt(np.maximum(np.square(f).mean(axis=0), 1e-300))


def _log_density(f: Array, covariance: Array) -> Array:
    return -(np.linalg.slogdet(covariance)[1] + np.vecdot(f, np.linalg.solve(covariance, f.T).T)) / 2


def _drop(sides: tuple[Array, Array], block: int, rng: np.random.Generator) -> float:
    """How far the likelihood climbs above the true date's, nine times in ten.

    Moving the split away from the truth adds up a side's log-likelihood ratios, so blocks of them are resampled.
    """
    climbs = []
    for steps in sides:
        starts = rng.integers(len(steps), size=(_RESAMPLES, -(-len(steps) // block), 1))
        walks = steps[(starts + np.arange(block)).reshape(_RESAMPLES, -1) % len(steps)].cumsum(axis=1)
        climbs.append(walks.max(axis=1))
    return float(np.quantile(np.maximum(*climbs), INTERVAL_LEVEL))
