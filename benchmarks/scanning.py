"""The scan's false alarms, detections, date errors and intervals: 100 assets, 1,200 days, a window of 252."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

import core
from benchmarks.replicate import arguments, print_table, rate, real_returns, replicate
from core.preparation import prepare
from core.scanning.scan import search_panel
from core.simulation.models import FactorModel, shuffle_runs

ASSETS, DAYS, WINDOW = 100, 1200, 252
# A reported date finds a break when it is within this many days of it.
NEAR = WINDOW // 2
SETTINGS = core.Settings(window=WINDOW, scan_draws=199)
# Testing the dates found takes most of a scan's time, so only this part of the draws is tested.
TESTED_PART = 1 / 6
LEVELLED = ", correlation scale"

Series = tuple[np.ndarray, dict[int, str]]
Maker = Callable[[np.random.Generator], Series]


def steady(rng: np.random.Generator, later_volatility: float = 1, garch: float = 0) -> Series:
    x = FactorModel.random(ASSETS, rng).sample(DAYS, rng, garch=garch)
    x[DAYS // 2 :] *= later_volatility
    return x, {}


def some_doubled(rng: np.random.Generator) -> Series:
    """A fifth of the assets double their volatility, which on the correlation scale is no break."""
    x, _ = steady(rng)
    x[rng.integers(DAYS // 3, 2 * DAYS // 3) :, : ASSETS // 5] *= 2
    return x, {}


def shuffled(returns: np.ndarray, rng: np.random.Generator) -> Series:
    first, assets = rng.integers(len(returns) - DAYS), rng.choice(returns.shape[1], ASSETS, replace=False)
    return shuffle_runs(returns[first : first + DAYS, assets], 5, rng), {}


def one_break(test: str, rng: np.random.Generator, **change: float) -> Series:
    """Anywhere in the middle third, so seldom on a boundary between runs."""
    model, split = FactorModel.random(ASSETS, rng), int(rng.integers(DAYS // 3, 2 * DAYS // 3))
    return np.vstack([model.sample(split, rng), model.changed(**change).sample(DAYS - split, rng)]), {split: test}


def three_breaks(rng: np.random.Generator) -> Series:
    """400 days apart: h = 2.5 begins, θ = 45° is added, and h = 2.5 ends."""
    model = FactorModel.random(ASSETS, rng)
    regimes = (model, model.changed(h=2.5), model.changed(h=2.5, theta=45), model.changed(theta=45))
    x = np.vstack([regime.sample(400, rng) for regime in regimes])
    return x, {400: "eigenvalue", 800: "direction", 1200: "eigenvalue"}


def makers() -> dict[str, Maker]:
    returns = real_returns()
    real = {} if returns is None else {"no break: real, 5-day runs shuffled": partial(shuffled, returns.to_numpy())}
    return {
        "no break: t3": steady,
        **real,
        "no break: volatility tripled": partial(steady, later_volatility=3),
        "no break: GARCH 0.9": partial(steady, garch=0.9),
        "no break: GARCH 0.98": partial(steady, garch=0.98),
        "h = 2.5": partial(one_break, "eigenvalue", h=2.5),
        "θ = 45°": partial(one_break, "direction", theta=45),
        "three breaks": three_breaks,
    }


def score(splits: list[int], truth: dict[int, str]) -> dict[str, float]:
    """`error` is the distance from the first reported date to the nearest true one."""
    hits = sum(any(abs(split - true) <= NEAR for split in splits) for true in truth)
    error = min(abs(splits[0] - true) for true in truth) if splits and truth else np.nan
    return {"reported": len(splits), "true": len(truth), "hits": hits, "error": error}


def dated(x: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(x, index=pd.bdate_range("2000-01-03", periods=len(x)))


def dates_found(returns: pd.DataFrame, settings: core.Settings = SETTINGS) -> pd.DataFrame:
    """The dates, intervals and p-values of `core.scan`, without the test of each date."""
    covered, found = search_panel(prepare(returns), settings, {}, lambda *_: None)
    return found.dates(covered.days, settings.alpha)


def scanned(make: Maker, rng: np.random.Generator, settings: core.Settings = SETTINGS) -> dict[str, float]:
    x, truth = make(rng)
    returns, start = dated(x), time.process_time()
    breaks = dates_found(returns, settings)
    result = {"seconds": time.process_time() - start}
    split, earliest, latest = (returns.index.get_indexer(breaks[name]) + 1 for name in ("date", "earliest", "latest"))
    if len(truth) == 1 and len(breaks):
        (true,) = truth
        result["covered"], result["width"] = earliest[0] <= true <= latest[0], latest[0] - earliest[0] + 1
    return result | score(list(split), truth)


def judged(make: Maker, rng: np.random.Generator) -> dict[str, float]:
    """What the test at the strongest date says."""
    x, truth = make(rng)
    breaks = core.scan(dated(x), SETTINGS).breaks
    if breaks.empty:
        return {}
    verdicts = {name: breaks["verdict"][0] == name for name in ("break", "elsewhere", "drift", "none")}
    return {"feature right": breaks["test"][0] in truth.values(), **verdicts}


def report(results: dict[str, pd.DataFrame]) -> None:
    rows = [[name, rate(d["reported"] > 0)] for name, d in results.items() if not d["true"].any()]
    print_table("No break: any alarm, %", ["case", "alarms"], rows)
    rows = []
    for name, d in results.items():
        if (d["true"] == 1).all():
            alarms = d[d["reported"] > 0]
            rates = [rate(d["hits"] > 0), rate(alarms["covered"])]
            rows.append([name, *rates, alarms["error"].median(), alarms["width"].median(), rate(d["reported"] > 1)])
    header = ["case", "found", "interval covers", "median error", "median width", "extra dates"]
    print_table("One break: % and days", header, rows)
    totals = {name: d.sum() for name, d in results.items() if (d["true"] > 1).all()}
    rows = [[name, f"{t.hits / t.reported:.1%}", f"{t.hits / t.true:.1%}"] for name, t in totals.items()]
    print_table("Several breaks", ["case", "precision", "recall"], rows)


if __name__ == "__main__":
    options = arguments(__doc__, draws=600)
    plain = makers()
    single = {name: plain[name] for name in ("h = 2.5", "θ = 45°")}
    levelled = {"no break: a fifth double their volatility": some_doubled, **single}
    on_correlations = replace(SETTINGS, scale="correlation")
    cases = {name: (partial(scanned, make), options.draws) for name, make in plain.items()}
    for name, make in levelled.items():
        cases[name + LEVELLED] = (partial(scanned, make, settings=on_correlations), max(options.draws // 3, 1))
    report({name: replicate(f"scan {name}", *case, options) for name, case in cases.items() if options.only in name})
    rows, count = [], max(round(options.draws * TESTED_PART), 1)
    columns = ["feature right", "break", "elsewhere", "drift", "none"]
    for name, make in single.items():
        if options.only in name:
            found = replicate(f"scan tested {name}", partial(judged, make), count, options, stream=f"scan {name}")
            rows.append([name, *(rate(column) for _, column in found.reindex(columns=columns).dropna().items())])
    print_table("The test at the strongest date, %", ["case", *columns], rows)
