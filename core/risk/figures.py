"""A portfolio before and after a date, in the figures that a risk report has. All are from the returns as they were."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import ndtri

from core.inputs import Array
from core.preparation import frequency_of

VAR_QUANTILE = 0.99
SIDES = ("before", "after")
HALF_LIFE = 11


def index_returns(levels: pd.Series, days: pd.DatetimeIndex) -> pd.Series:
    """The index's log return from each of the panel's days to the next."""
    slack = pd.Timedelta(days=0 if frequency_of(days).unit == "day" else 4)
    known = levels[levels > 0].sort_index()
    known.index = known.index.as_unit(days.unit)
    return np.log(known.reindex(days, method="ffill", tolerance=slack)).diff()


def figures(samples: Sequence[Array], weights: Array, index: Sequence[Array] | None) -> pd.DataFrame:
    """A row for each figure that applies. `samples` have their means removed."""
    held = weights != 0
    rows = {"average_correlation": [average_correlation(x) for x in samples]}
    if 1 < held.sum() < len(weights):
        rows["holdings_correlation"] = [average_correlation(x[:, held]) for x in samples]
    portfolio = [x @ weights for x in samples]
    if index is not None:
        rows["beta"] = [beta(*pair) for pair in zip(portfolio, index, strict=True)]
    elif np.ptp(weights) > 1e-12 * np.abs(weights).max():
        rows["beta_to_average"] = [beta(p, x.mean(axis=1)) for p, x in zip(portfolio, samples, strict=True)]
    rows["diversification_ratio"] = [
        np.abs(weights) @ x.std(axis=0) / p.std() for p, x in zip(portfolio, samples, strict=True)
    ]
    limit = ndtri(VAR_QUANTILE) * portfolio[0].std()
    rows["var_breaches"] = [float(np.count_nonzero(p < -limit)) for p in portfolio]
    return pd.DataFrame([(name, *pair) for name, pair in rows.items()], columns=["figure", *SIDES])


def decay_breaches(before: Array, after: Array) -> int:
    """Breaches in `after` of a normal VaR whose variance weighs each earlier day by 2^(−age / half-life)."""
    variance = pd.Series(np.square(np.r_[before, after])).ewm(halflife=HALF_LIFE).mean().to_numpy()
    return int(np.count_nonzero(after < -ndtri(VAR_QUANTILE) * np.sqrt(variance[len(before) - 1 : -1])))


def average_correlation(x: Array) -> float:
    """Over all pairs. The variance of the sum of standardised returns is the sum of all their correlations."""
    d = x.shape[1]
    return float(((x / x.std(axis=0)).sum(axis=1).var() - d) / (d * (d - 1)))


def beta(portfolio: Array, index: Array) -> float:
    known = np.isfinite(index)
    if known.mean() < 0.8 or not np.ptp(index[known]):
        return np.nan
    centred = index[known] - index[known].mean()
    return float(centred @ portfolio[known] / (centred @ centred))


def contributions(samples: Sequence[Array], weights: Array, assets: Sequence[str]) -> pd.DataFrame:
    """Each holding's part of the variance, w cov(x, w'x) / var(w'x)."""
    table = pd.DataFrame({"asset": assets, "weight": weights})
    for side, x in zip(SIDES, samples, strict=True):
        portfolio = x @ weights
        table[f"part_{side}"] = weights * (portfolio @ x) / (portfolio @ portfolio)
    return table.assign(change=table["part_after"] - table["part_before"])
