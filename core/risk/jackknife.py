"""Intervals from leaving out one run of consecutive days at a time."""

from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from core.inference.runs import cut
from core.inputs import Array

COVERAGE = 0.9


def day_sets(n: int, n_runs: int) -> Array:
    """(runs + 1, n), with 1 on the days of each set: set 0 is all days, and set g + 1 lacks run g."""
    run = np.repeat(np.arange(n_runs), np.diff(cut(n, n_runs)))
    return (run != np.arange(-1, n_runs)[:, None]).astype(float)


def variances(x: Array, sets: Array) -> Array:
    """(sets, columns): each column's mean squared deviation over each set's days."""
    days = sets.sum(axis=1, keepdims=True)
    return np.maximum(sets @ np.square(x) - np.square(sets @ x) / days, 0) / days


def intervals(estimate: Array, whole: Array, windows: Sequence[Array]) -> Array:
    """(k, 2): Student's intervals about the estimate less its bias, stretched where need be to hold the estimate.

    `whole` has the k figures from all runs, and each of `windows`, (runs, k), has them without each of its runs.
    A window of G runs adds (G − 1) times their mean less `whole` to the bias, and (G − 1) times their variance to
    the variance. The degrees of freedom are Welch's.
    """
    freedom = np.array([[len(window) - 1] for window in windows])
    bias = (freedom * [window.mean(axis=0) - whole for window in windows]).sum(axis=0)
    spreads = freedom * np.array([window.var(axis=0) for window in windows])
    total = spreads.sum(axis=0)
    welch = 1 / np.maximum((np.square(spreads / np.maximum(total, 1e-300)) / freedom).sum(axis=0), 1e-6)
    reach = stdtrit(welch, (1 + COVERAGE) / 2) * np.sqrt(total)
    return np.c_[np.minimum(estimate - bias - reach, estimate), np.maximum(estimate - bias + reach, estimate)]
