"""The bridge that needs only the holdings: their volatilities, and their correlations."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from core.inputs import Array
from core.risk import jackknife

PARTS = ("before", "volatilities", "correlations", "after")


def bridge(samples: Sequence[Array], weights: Array, n_runs: Sequence[int]) -> pd.DataFrame:
    """`part`, `volatility`, `low` and `high`, for one period. `samples` are the holdings' two windows.

    With s their volatilities and C their correlations, the book's volatility is σ(s, C) = √((w∘s)' C (w∘s)). Each of
    s and C gets the mean of its step over the two orders in which they can move.
    """
    sets = [jackknife.day_sets(len(x), count) for x, count in zip(samples, n_runs, strict=True)]
    spreads = [np.sqrt(jackknife.variances(x, days)) for x, days in zip(samples, sets, strict=True)]
    # Each row is a pair of sets: both windows whole, then the first without each run, then the second.
    rows = [
        np.r_[0 : len(sets[0]), np.zeros(n_runs[1], dtype=int)],
        np.r_[np.zeros(n_runs[0] + 1, dtype=int), 1 : len(sets[1])],
    ]

    def volatility(s: int, c: int) -> Array:
        """A window's returns, rescaled to the volatilities s, keep its correlations."""
        wanted, own, days = spreads[s][rows[s]], spreads[c][rows[c]], sets[c][rows[c]]
        book = (weights * np.divide(wanted, own, out=np.zeros_like(own), where=own > 0)) @ samples[c].T
        return book.std(axis=1, where=days > 0)

    before, new_volatilities, new_correlations, after = (volatility(*pair) for pair in ((0, 0), (1, 0), (0, 1), (1, 1)))
    step = (new_volatilities - before + after - new_correlations) / 2
    parts = np.c_[before, step, after - before - step, after]
    if len(weights) == 1:
        parts[:, 1], parts[:, 2] = after - before, 0
    ends = jackknife.intervals(parts[0], parts[0], np.split(parts[1:], [n_runs[0]]))
    ends[[0, -1]] = np.maximum(ends[[0, -1]], 0)
    return pd.DataFrame({"part": PARTS, "volatility": parts[0], "low": ends[:, 0], "high": ends[:, 1]})


def drivers(samples: Sequence[Array], weights: Array) -> pd.DataFrame:
    """For each holding, its volatility in each window and its part of both steps, for one period.

    A difference of volatilities is that of the variances over their sum. With v = w∘s, the variances differ by
    (v₂ − v₁)' C (v₁ + v₂) when s moves, and by v' (C₂ − C₁) v when C does, and each is a sum over the holdings.
    """
    spreads = [x.std(axis=0) for x in samples]
    scores = [(x - x.mean(axis=0)) / (s * np.sqrt(len(x))) for x, s in zip(samples, spreads, strict=True)]
    v = np.array([weights * s for s in spreads])
    # Its axes are the window of C, the window of s, and the holding.
    cv = np.array([(v @ z.T) @ z for z in scores])
    sigma = np.maximum(np.sqrt(np.maximum(np.vecdot(cv, v), 0)), 1e-300)
    columns = {
        "volatility_before": spreads[0],
        "volatility_after": spreads[1],
        "from_volatility": ((v[1] - v[0]) * cv.sum(axis=1) / sigma.sum(axis=1, keepdims=True)).mean(axis=0),
        "from_correlation": (v * (cv[1] - cv[0]) / sigma.sum(axis=0)[:, None]).mean(axis=0),
    }
    return pd.DataFrame(columns)
