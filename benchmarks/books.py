"""Correlations, the bridge by holdings and the hedge: their rates in simulation, and their figures on real data."""

import os
import time
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import core
import data
from benchmarks.replicate import arguments, print_table, rate, real_returns, replicate
from benchmarks.risk import DAYS, WINDOW, planted, sampled
from core.inference.pairs import Pairs
from core.preparation import Frequency
from core.risk import by_holdings
from core.risk.figures import HALF_LIFE
from core.risk.hedging import fit_hedge
from core.settings import DEFAULTS
from core.simulation.models import FactorModel, shuffle_runs

SETTINGS = core.Settings()
MONTH = 21


def flags(before: np.ndarray, after: np.ndarray) -> dict[str, float]:
    """What `Comparison.correlations` gives, without the cost of the components' tests."""
    table = Pairs(before, after, tuple(map(str, range(before.shape[1]))), SETTINGS, True).table
    rejected = table["p_value"] <= SETTINGS.alpha
    return {"any": rejected.any(), "planted, and first": rejected[0] and (table["a"][0], table["b"][0]) == ("0", "1")}


def unchanged(size: float, rng: np.random.Generator) -> dict[str, float]:
    model = FactorModel.random(20, rng)
    return flags(model.sample(WINDOW, rng), size * model.sample(WINDOW, rng))


def one_pair(rng: np.random.Generator) -> dict[str, float]:
    """The other 18 assets share a factor."""

    def window(correlation: float) -> np.ndarray:
        matrix = np.pad(np.full((18, 18), 0.3), (2, 0))
        matrix[0, 1] = matrix[1, 0] = correlation
        np.fill_diagonal(matrix, 1)
        x = rng.standard_normal((WINDOW, 20)) @ np.linalg.cholesky(matrix).T
        return x / np.sqrt(rng.chisquare(3, (WINDOW, 1)))

    return flags(window(-0.4), window(0.2))


def real_pairs(returns: np.ndarray, d: int, run: int | None, rng: np.random.Generator) -> dict[str, float]:
    x = returns[(first := rng.integers(len(returns) - 2 * WINDOW)) : first + 2 * WINDOW]
    x = x[:, rng.choice(x.shape[1], d, replace=False)]
    return flags(*np.split(shuffle_runs(x, run, rng) if run else x, 2))


def true_steps(before: np.ndarray, after: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The bridge by holdings of two covariance matrices."""
    spreads = [np.sqrt(matrix.diagonal()) for matrix in (before, after)]
    correlations = [matrix / np.outer(s, s) for matrix, s in zip((before, after), spreads, strict=True)]
    (a, b), (c, d) = [[np.sqrt((weights * s) @ matrix @ (weights * s)) for matrix in correlations] for s in spreads]
    return np.array([a, (c - a + d - b) / 2, (b - a + d - c) / 2, d])


def covers(case: str, rng: np.random.Generator) -> dict[str, float]:
    if case == "two":
        before, after, weights = (
            np.array([[1, -0.16], [-0.16, 0.16]]),
            np.array([[4, 0.3], [0.3, 0.6]]),
            np.r_[0.6, 0.4],
        )
    else:
        before, after, weights = planted(case, 50, rng)
    windows = np.split(sampled(before, after, rng).to_numpy(), 2)
    found, truth = by_holdings.bridge(windows, weights, (12, 12)), true_steps(before, after, weights)
    return dict(zip(found["part"], (found["low"] <= truth) & (truth <= found["high"]), strict=True))


def hedged_pair(ratio: float, rng: np.random.Generator, tails: int = 5) -> pd.DataFrame:
    """A book and an instrument whose correlation is 0.7 at the first ratio, 0.5."""
    x, own = rng.standard_normal((2, 2 * WINDOW)) / np.sqrt(rng.chisquare(tails, 2 * WINDOW) / tails)
    return pd.DataFrame(
        {"book": np.repeat([0.5, ratio], WINDOW) * x + 0.5 * (0.7**-2 - 1) ** 0.5 * own, "hedge": x}, DAYS
    )


def refits(frame: pd.DataFrame) -> dict[str, float]:
    hedge = fit_hedge(frame["book"], frame[["hedge"]], DAYS[WINDOW - 1], Frequency(252, "day"), "returns", SETTINGS, ())
    return {"refit": hedge.policy != "keep"}


def advises(ratio: float, rng: np.random.Generator, tails: int = 5) -> dict[str, float]:
    return refits(hedged_pair(ratio, rng, tails))


def real_advice(returns: np.ndarray, rng: np.random.Generator) -> dict[str, float]:
    """Five stocks hedged with the average of all."""
    x = shuffle_runs(returns[(first := rng.integers(len(returns) - 2 * WINDOW)) : first + 2 * WINDOW], 14, rng)
    book = x[:, rng.choice(x.shape[1], 5, replace=False)].mean(axis=1)
    return refits(pd.DataFrame({"book": book, "hedge": x.mean(axis=1)}, DAYS))


def real_books(folder: Path, stocks: pd.DataFrame) -> None:
    funds = data.read_panel(folder / "multi_asset_etf_daily_simple_returns.csv")
    bridges = {"60% SPY and 40% IEF, 2021-12-31": core.attribute_risk(funds, "2021-12-31", {"SPY": 0.6, "IEF": 0.4})}
    for date in ("2008-09-12", "2016-11-07", "2020-02-21"):
        bridges[f"200 stocks in equal weights, {date}"] = core.attribute_risk(stocks, date)
    rows = [[name, *(f"{100 * v:z.1f}" for v in each.by_holdings()["volatility"])] for name, each in bridges.items()]
    print_table("The bridge by holdings, % a year", ["book", *by_holdings.PARTS], rows)
    curve, rows = data.read_panel(folder / "ust_yields_percent.csv"), []
    for date in ("2008-12-15", "2013-05-21", "2020-03-13"):
        hedge = core.attribute_risk(curve, date, {"5 Yr": 1}).hedge(["2 Yr", "10 Yr"])
        ratios = [", ".join(f"{ratio:.2f}" for ratio in hedge.to_frame()[side]) for side in ("before", "after")]
        rows.append([date, *ratios, *(f"{100 * left:.2f}" for left in hedge.residuals()["per_period"]), hedge.policy])
    headings = ["date", "before", "after", "keep", "roll", "restart", "advice"]
    print_table("The 5-year yield against the 2-year and the 10-year, basis points a day", headings, rows)


def cut_histories(stocks: pd.DataFrame) -> None:
    """The equal-weight book's variance over the next month, forecast once a month. The scan's breaks use hindsight."""
    squares = np.square(stocks.mean(axis=1).to_numpy())
    breaks = np.sort(stocks.index.get_indexer(core.scan(stocks, DEFAULTS).breaks["date"])) + 1
    losses = []
    for t in range(WINDOW, len(squares) - MONTH + 1, MONTH):
        last = min(breaks[breaks <= t].max(initial=0), t - MONTH)
        forecasts = {
            "the days since the last break": squares[last:t].mean(),
            "a year, cut at a break": squares[max(last, t - WINDOW) : t].mean(),
            "a year": squares[t - WINDOW : t].mean(),
            f"a half-life of {HALF_LIFE} days": np.average(squares[:t], weights=2 ** (np.arange(-t, 0) / HALF_LIFE)),
        }
        ratios = squares[t : t + MONTH].mean() / pd.Series(forecasts)
        losses.append(ratios - np.log(ratios) - 1)
    table = pd.DataFrame(losses)
    gaps = table.sub(table.iloc[:, -1], axis=0)
    rows = [[name, f"{table[name].mean():.2f}", f"{gaps[name].mean():.2f} ± {gaps[name].sem():.2f}"] for name in table]
    title = f"QLIKE loss over {len(table)} months, with {len(breaks)} breaks"
    print_table(title, ["history", "loss", "less the half-life's"], rows)


def wide_cost() -> None:
    frame = pd.DataFrame(FactorModel.random(2000, 0).sample(2 * WINDOW, 1), DAYS)
    started = time.process_time()
    comparison = core.diagnose(frame, DAYS[WINDOW - 1]).results[0].comparison
    alone = time.process_time() - started
    comparison.correlations()
    both = time.process_time() - started
    tracemalloc.start()
    comparison = core.diagnose(frame, DAYS[WINDOW - 1]).results[0].comparison
    peak = tracemalloc.get_traced_memory()[1]
    comparison.correlations()
    print(
        f"\nOn 2,000 assets a date with its correlations took {both / alone:.2f} times the time of the date alone, "
        f"and {tracemalloc.get_traced_memory()[1] / peak:.2f} times its peak memory."
    )
    tracemalloc.stop()


if __name__ == "__main__":
    options = arguments(__doc__, draws=1000)
    stocks = real_returns()
    pairs = {"no change": partial(unchanged, 1), "all volatility doubles": partial(unchanged, 2), "one pair": one_pair}
    hedges = {
        f"the ratio goes from 0.5 to {ratio:g}, t{tails}": partial(advises, ratio, tails=tails)
        for ratio in (0.5, 1)
        for tails in (5, 3)
    }
    if stocks is not None:
        for d in (2, 20, 100):
            pairs[f"{d} real stocks, 14-day runs shuffled"] = partial(real_pairs, stocks.to_numpy(), d, 14)
        pairs["20 real stocks, any date"] = partial(real_pairs, stocks.to_numpy(), 20, None)
        hedges["real stocks, 14-day runs shuffled"] = partial(real_advice, stocks.to_numpy())
    books = {case: partial(covers, case) for case in ("two", "none", "level", "strength", "direction", "specific")}
    for title, prefix, cases, columns in (
        ("Correlations: draws in which pairs are flagged, %", "pairs", pairs, ["any", "planted, and first"]),
        ("The bridge by holdings: 90% intervals that cover, %", "holdings", books, list(by_holdings.PARTS)),
        ("Hedge: draws in which refitting is advised, %", "hedge", hedges, ["refit"]),
    ):
        names = [name for name in cases if options.only in f"{prefix} {name}"]
        found = {name: replicate(f"{prefix} {name}", cases[name], options.draws, options) for name in names}
        print_table(title, ["case", *columns], [[name, *(rate(d[c]) for c in columns)] for name, d in found.items()])
    if stocks is not None and options.only in "real books":
        real_books(Path(os.environ["EIGENBREAK_DATA"]), stocks)
    if stocks is not None and options.only in "cut histories":
        cut_histories(stocks)
    if options.only in "wide cost":
        wide_cost()
