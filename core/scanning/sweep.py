"""Both statistics at every boundary between runs, for many orderings of the runs at once."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, tee

import numpy as np

from core.inference.runs import Runs, Spectra, squared_sines, studentised
from core.inputs import Array, Indices


@dataclass(frozen=True)
class Sweep:
    """Each array is (boundaries, orderings, components, ...).

    Attributes
    ----------
    statistics
        The eigenvalue statistic and the direction statistic, both on the scale of a normal deviate.
    shares
        Before and after.
    squared_sines
    """

    statistics: Array
    shares: Array
    squared_sines: Array


def sweep(runs: Runs, orders: Indices, widths: tuple[int, int], n_components: int) -> Sweep:
    """`orders` is (orderings, runs), and `widths` the runs in the windows before and after a boundary.

    Reordering mixes the regimes on the two sides of a real break, which makes the reordered windows noisier
    than the true ones and would hide the break. So each ordering's statistics are divided by how much its runs
    differ inside windows, on average. Every ordering is treated alike, so the p-values stay exact.
    """
    before, after = widths
    if before == after:
        earlier, later = tee(_windows(runs, orders, before, n_components))
    else:
        earlier, later = (_windows(runs, orders, width, n_components) for width in widths)
    statistics, shares, sines = [], [], []
    dispersion = np.zeros((len(orders), n_components, 2))
    for (other, other_spread), (one, spread) in zip(islice(later, before, None), earlier, strict=False):
        statistics.append(studentised(one, other))
        shares.append(np.stack([one.leading, other.leading], axis=2) / runs.n_assets)
        sines.append(squared_sines(one, other))
        dispersion += (spread + other_spread) / 2
    deviates = np.array(statistics)
    deviates[..., 1] **= 0.5
    deviates /= np.sqrt(np.maximum(dispersion / len(deviates), 1e-6))
    return Sweep(deviates, np.array(shares), np.array(sines))


def _windows(runs: Runs, orders: Indices, width: int, n_components: int) -> Iterator[tuple[Spectra, Array]]:
    """The spectrum of each `width` consecutive runs, from a running sum, with its `_dispersion`."""
    k = runs.n_axes
    moments, squares = np.ascontiguousarray(runs.rows[:, 2 : 2 + k * k]), runs.rows[:, 1]
    sums = np.zeros((len(orders), runs.rows.shape[1]))
    for last in range(orders.shape[1]):
        sums += runs.rows[orders[:, last]]
        if last >= width - 1:
            members = orders[:, last - width + 1 : last + 1]
            spectra = runs.spectra(sums, n_components)
            yield spectra, _dispersion(spectra, moments[members], squares[members])
            sums -= runs.rows[members[:, 0]]


def _dispersion(spectra: Spectra, moments: Array, squares: Array) -> Array:
    """(orderings, components, 2): the noise that a window's runs show, over the noise of independent days.

    With cg = wk' V'Ag wj, run g moves log λj by cg/λj less its part of the sum of squares (k = j), and turns
    uj towards uk by cg/(λj − λk).
    """
    sets, width = squares.shape
    k, j = spectra.axes.shape[1], np.arange(spectra.vectors.shape[1])
    along = (moments.reshape(sets, -1, k) @ spectra.axes[:, :, j]).reshape(sets, width, k, -1)
    total = squares.sum(axis=1, keepdims=True)
    c = spectra.axes.mT[:, None] @ along * (spectra.n_assets / total)[:, :, None, None]
    moves = c[:, :, j, j] / spectra.leading[:, None] - (squares / total)[:, :, None]
    unbiased = width / (width - 1)
    eigenvalue = unbiased * np.square(moves).sum(axis=1) * spectra.n_assets**2 / (2 * spectra.eigenvalue_noise())
    turns = unbiased * np.square(c).sum(axis=1).mT
    return np.stack([eigenvalue, spectra.direction_noise(cross_variances=turns) / spectra.direction_noise()], axis=2)
