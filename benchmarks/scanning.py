"""The scan's false alarms, detections, date errors and intervals: 100 assets, 1,200 days, a window of 252."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

import core
from benchmarks.replicate import arguments, print_table, rate, real_returns, replicate
from core.simulation.models import FactorModel, shuffle_runs

ASSETS, DAYS, WINDOW = 100, 1200, 252
# A reported date finds a break when it is within this many days of it.
NEAR = WINDOW // 2
# Neither the splits nor, but for rounding, the draws of a test change a row.
SETTINGS = core.Settings(window=WINDOW, scan_draws=199, splits=1, draws=399)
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


def sign_change(rng: np.random.Generator) -> Series:
    """The correlation of two assets goes from −0.4 to 0.2."""
    split = int(rng.integers(DAYS // 3, 2 * DAYS // 3))
    rho, z = np.where(np.arange(DAYS) < split, -0.4, 0.2), rng.standard_normal((2, DAYS))
    x = np.c_[z[0], rho * z[0] + np.sqrt(1 - rho**2) * z[1]] / np.sqrt(rng.chisquare(3, (DAYS, 1)))
    return x, {split: "direction"}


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


def scanned(make: Maker, rng: np.random.Generator, settings: core.Settings = SETTINGS) -> dict[str, float]:
    x, truth = make(rng)
    returns, start = dated(x), time.process_time()
    found = core.scan(returns, settings)
    breaks, events = found.breaks, found.events
    result = {"seconds": time.process_time() - start, "events": (events["counted"] & (events["kind"] != "shock")).any()}
    split, earliest, latest = (returns.index.get_indexer(breaks[name]) + 1 for name in ("date", "earliest", "latest"))
    if len(truth) == 1 and len(breaks):
        (true,) = truth
        result["covered"], result["width"] = earliest[0] <= true <= latest[0], latest[0] - earliest[0] + 1
        result["feature right"], result["a break"] = breaks["test"][0] == truth[true], breaks["verdict"][0] == "break"
    return result | score(list(split), truth)


def report(results: dict[str, pd.DataFrame]) -> None:
    rows = [[name, rate(d["reported"] > 0), rate(d["events"])] for name, d in results.items() if not d["true"].any()]
    print_table("No break, %", ["case", "any row of breaks", "any counted event but a shock"], rows)
    rows = []
    for name, d in results.items():
        if (d["true"] == 1).all():
            alarms = d[d["reported"] > 0]
            rates = [rate(d["hits"] > 0), *(rate(alarms[column]) for column in ("covered", "feature right", "a break"))]
            rows.append([name, *rates, alarms["error"].median(), alarms["width"].median(), rate(d["reported"] > 1)])
    header = ["case", "found", "covers", "feature right", "a break", "median error", "median width", "extra dates"]
    print_table("One break: % and days", header, rows)
    totals = {name: d.sum() for name, d in results.items() if (d["true"] > 1).all()}
    rows = [[name, f"{t.hits / t.reported:.1%}", f"{t.hits / t.true:.1%}"] for name, t in totals.items()]
    print_table("Several breaks", ["case", "precision", "recall"], rows)


if __name__ == "__main__":
    options = arguments(__doc__, draws=150)
    plain = makers()
    single = {name: plain[name] for name in ("h = 2.5", "θ = 45°")}
    levelled = {"no break: a fifth double their volatility": some_doubled, **single, "two assets": sign_change}
    on_correlations = replace(SETTINGS, scale="correlation", n_factors="auto")
    cases = {name: (partial(scanned, make), options.draws) for name, make in plain.items()}
    for name, make in levelled.items():
        cases[name + LEVELLED] = (partial(scanned, make, settings=on_correlations), max(options.draws // 2, 1))
    report({name: replicate(f"scan {name}", *case, options) for name, case in cases.items() if options.only in name})
