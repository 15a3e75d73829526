"""Panels with a known truth."""

import numpy as np
import pandas as pd

import core
from core.simulation import FactorModel

QUICK = core.Settings(n_factors=3, splits=1, draws=99, scan_draws=19)


def returns(n=520, d=16, seed=0, freq="B", start="2019-01-01"):
    x = 0.01 * FactorModel.random(d, seed).sample(n, seed + 1)
    return pd.DataFrame(x, pd.date_range(start, periods=n, freq=freq)).add_prefix("A")


def with_holidays(prices, markets, share=0.06, seed=0):
    """The prices, missing on each market's own holidays. No holiday is near either end."""
    prices, rng = prices.copy(), np.random.default_rng(seed)
    for market in markets:
        prices.iloc[3 + np.flatnonzero(rng.random(len(prices) - 6) < share), market] = np.nan
    return prices


def thinned(prices, traded=0.4, seed=0):
    """The prices, missing on the days when an asset did not trade."""
    trades = np.random.default_rng(seed).random(prices.shape) < traded
    trades[[0, -1]] = True
    return prices.where(trades)
