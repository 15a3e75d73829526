"""Three other monitors. Each gives its daily statistic for one past continued by each of several futures."""

import copy
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from core.estimation.location import row_squares, spatial_signs
from core.estimation.spectra import principal_axes

YEAR, MONTH, LOOKBACK = 252, 21, 500


def absorption_shift(past: np.ndarray, futures: list[np.ndarray]) -> list[np.ndarray]:
    """The absorption ratio's 15-day mean less its one-year mean, in standard deviations.

    The ratio is the share of the top fifth of the eigenvalues, with weights that halve in 250 days.
    """

    def ratios(covariance: np.ndarray, x: np.ndarray) -> list[float]:
        found = []
        for day in x:
            covariance *= 0.5 ** (2 / LOOKBACK)
            covariance += np.outer(day, day)
            found.append(np.linalg.eigvalsh(covariance)[-len(day) // 5 :].sum() / np.trace(covariance))
        return found

    early = past[:LOOKBACK] * 0.5 ** (np.arange(LOOKBACK)[::-1, None] / LOOKBACK)
    covariance = early.T @ early
    before = [np.nan] * LOOKBACK + ratios(covariance, past[LOOKBACK:])
    series = [pd.Series(before + ratios(covariance.copy(), future)) for future in futures]
    return [((s.rolling(15).mean() - s.rolling(YEAR).mean()) / s.rolling(YEAR).std()).to_numpy() for s in series]


def turbulence(past: np.ndarray, futures: list[np.ndarray]) -> list[np.ndarray]:
    """A month's mean of each day's squared Mahalanobis distance from 500 earlier days, which are renewed monthly."""

    def path(x: np.ndarray) -> np.ndarray:
        distances = np.full(len(x), np.nan)
        for row in range(LOOKBACK, len(x), MONTH):
            earlier = x[row - LOOKBACK : row]
            y = x[row : row + MONTH] - earlier.mean(axis=0)
            distances[row : row + MONTH] = np.vecdot(np.linalg.solve(np.cov(earlier.T), y.T).T, y)
        return pd.Series(distances).rolling(MONTH).mean().to_numpy()

    return [path(np.vstack([past, future])) for future in futures]


def focus(past: np.ndarray, futures: list[np.ndarray], *, robust: bool) -> list[np.ndarray]:
    """FOCuS, for a change in the scale of PC1's squared scores. It is given the axis of the whole past.

    With `robust`, each is divided by that day's specific variance, which takes out the heavy tails as our scores do.
    """
    from changepoint_online import Focus, Gamma

    axes = principal_axes(spatial_signs(past), 3)

    def statistics(detector: Focus, x: np.ndarray) -> list[float]:
        squares = np.square(x @ axes[:, 0]) / (row_squares(x - x @ axes @ axes.T) if robust else 1)
        found = []
        for square in squares.tolist():
            detector.update(square)
            found.append(detector.statistic())
        return found

    detector = Focus(Gamma(shape=0.5))
    before = statistics(detector, past)
    return [np.array(before + statistics(copy.deepcopy(detector), future)) for future in futures]


PEERS: dict[str, Callable[[np.ndarray, list[np.ndarray]], list[np.ndarray]]] = {
    "absorption ratio's shift": absorption_shift,
    "turbulence index": turbulence,
    "FOCuS, plain scores": partial(focus, robust=False),
    "FOCuS, robust scores": partial(focus, robust=True),
}


def rings(path: np.ndarray, calm: float, level: float, start: int) -> np.ndarray:
    """The rows, counted from `start`, on which it passes the level after having fallen half-way back to calm."""
    rows = np.flatnonzero((path >= level) | (path < (calm + level) / 2))
    rung = rows[np.diff((path[rows] >= level).astype(int), prepend=0) == 1]
    return rung[rung >= start] - start


def tuned_level(quiet: list[np.ndarray], start: int, count: int) -> tuple[float, float]:
    """The median, and the highest level that rings `count` times in all these paths with no change.

    That flatters a peer: the monitor has to learn its level from the one past that it sees.
    """
    pooled = np.concatenate([path[start:] for path in quiet])
    calm, best = float(np.median(pooled)), (-1, 0.0)
    for level in np.quantile(pooled, 1 - np.geomspace(1e-4, 0.5, 400)):
        best = max(best, (sum(len(rings(path, calm, level, start)) for path in quiet), float(level)))
        if best[0] >= count:
            break
    return calm, best[1]
