"""What a column of numbers moves like."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from data.returns import step_in_days

# The fewest values whose movement says anything.
ENOUGH = 20


@dataclass(frozen=True)
class Behaviour:
    """For each column, what it moves like. A constant, or a few positive numbers, is like nothing."""

    counts: np.ndarray
    like_prices: np.ndarray
    like_returns: np.ndarray
    positive: np.ndarray
    drifting: np.ndarray  # changing little from day to day, but through zero, as cumulative returns and spreads do
    midpoints: np.ndarray  # a minus sign that comes and goes while the size stays, as in CRSP's prices


def observe(values: pd.DataFrame) -> Behaviour:
    x = values.to_numpy()
    if len(x) > 1_000 and x.min() > 0:
        x = x[np.r_[:200, len(x) // 2 : len(x) // 2 + 200, -200:0]]  # Without gaps or signs, three stretches tell all.
    if not x.all():
        x = np.where(x == 0, np.nan, x)
    known = ~np.isnan(x)
    now, before = x[1:], (x if known.all() else pd.DataFrame(x).ffill().to_numpy())[:-1]
    size = np.abs(now)
    step = np.abs(size - np.abs(before))
    moved, small = step > 0, step < 0.25 * size
    n_moves, counts, negatives = moved.sum(axis=0), known.sum(axis=0), (x < 0).sum(axis=0)
    # Between two returns, a change of under a quarter has a chance of about one in six.
    smooth = (moved & small).sum(axis=0) > 0.6 * n_moves
    # A price of a few ticks moves by a large part of itself, but seldom.
    smooth |= (negatives == 0) & (n_moves > 0) & (3 * n_moves < 2 * counts) & (counts >= ENOUGH)
    flips = (now < 0) != (before < 0)
    flips &= ~np.isnan(step)
    midpoints = smooth & (negatives > 0) & ((flips & small).sum(axis=0) >= 0.8 * flips.sum(axis=0)) & flips.any(axis=0)
    midpoints &= np.fmin.reduce(np.abs(x), axis=0) > 0.01
    drifting = smooth & ~midpoints & (negatives > 0.02 * counts) & (counts >= ENOUGH) & (negatives > 2)
    like_prices = smooth & ~drifting & ((negatives == 0) | midpoints | (counts >= ENOUGH))
    like_returns = ~like_prices & ~drifting & (negatives > 0) & ((n_moves > 0) | (len(x) == 1))
    return Behaviour(counts, like_prices, like_returns, (negatives == 0) & (n_moves > 0), drifting, midpoints)


def like_volumes(values: pd.DataFrame) -> np.ndarray:
    """Large whole numbers that change by over a tenth on most days, as no price does."""
    x = values.to_numpy()[-300:]
    found = ((x >= 1_000) & (x == np.floor(x))).sum(axis=0) >= np.maximum(0.9 * (x > 0).sum(axis=0), ENOUGH)
    if not found.any() or step_in_days(values.index) > 4:
        return np.zeros_like(found)
    steps = np.abs(np.diff(x, axis=0))
    return found & (2 * (steps > 0.1 * x[1:]).sum(axis=0) > (steps >= 0).sum(axis=0))


def start_from_zero(x: np.ndarray, step: float = 0.3) -> bool:
    """A sum of returns starts within a step or two of zero, and touches it. A price starts many steps away.

    Its changes are at most the share `step` of its size, on average.
    """
    if not (x <= 0).any():
        return False
    starts = [column[np.isfinite(column) & (column != 0)][:ENOUGH] for column in x.T]
    near = [np.abs(start).min() < 2.5 * np.median(np.abs(np.diff(start))) for start in starts if len(start) == ENOUGH]
    persistent = np.nanmean(np.abs(np.diff(x, axis=0))) < step * np.nanmean(np.abs(x)) if near else False
    return bool(2 * sum(near) > x.shape[1] and persistent)


def like_flags(values: pd.DataFrame) -> np.ndarray:
    """Small whole numbers that start from zero, as a dummy variable or a number for the weekday does."""
    x = values.to_numpy()
    found = (x == 0).any(axis=0) & (x >= 1).any(axis=0) & (len(x) >= ENOUGH)
    found[found] = (np.isin(x[:, found], range(7)) | np.isnan(x[:, found])).all(axis=0)
    return found


def are_gross(x: np.ndarray) -> bool:
    """Gross returns come back to 1 at once, where a price near 1 wanders."""
    if not (np.abs(x - 1) < 0.15).any():
        return False
    x = np.where(x > 0, x, np.nan)
    steps = np.abs(np.diff(x, axis=0))
    pairs = steps > 0
    if len(x) < 10 or pairs.sum() < 9:
        return False
    distance = np.median(np.abs(x[1:][pairs] - 1))
    return bool(distance < 0.15 and distance < 1.05 * np.median(steps[pairs]))
