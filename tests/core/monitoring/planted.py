"""Small panels whose changes are known."""

import numpy as np
import pandas as pd

ASSETS = 20
MARKET = np.linspace(0.7, 1.3, ASSETS)
SECTOR = np.resize([0.6, -0.6], ASSETS)


def panel(*regimes, seed=0, freq="B", start="2010-01-04"):
    """Each regime is a count of rows and the market's loadings in it. Days have t₄ tails."""
    rng = np.random.default_rng(seed)
    market = np.vstack([np.tile(loadings, (rows, 1)) for rows, loadings in regimes])
    n = len(market)
    x = market * rng.normal(size=(n, 1)) + SECTOR * rng.normal(size=(n, 1)) + rng.normal(size=(n, ASSETS))
    x *= 0.01 / np.sqrt(rng.chisquare(4, (n, 1)) / 4)
    return pd.DataFrame(x, pd.date_range(start, periods=n, freq=freq), [f"A{i:02}" for i in range(ASSETS)])


def after(result, returns, row):
    """The alarms from that row on, with `row` and `onset` counted from it."""
    alarms = result.alarms
    rows = {new: returns.index.get_indexer(alarms[old]) - row for new, old in (("row", "date"), ("onset", "since"))}
    return alarms.assign(**rows).query("row >= 0")
