"""The scan beside change-point libraries, on the first draws of benchmarks/scanning.py. Needs the benchmark extra."""

import time
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.replicate import arguments, print_table, rate, replicate
from benchmarks.scanning import Maker, makers, scanned, score

SHORTEST = 150
Peer = Callable[[np.ndarray, int], list[int]]


def ruptures_normal(x: np.ndarray, n_breaks: int) -> list[int]:
    """It is told how many breaks there are. Where there is none it has the BIC penalty."""
    import ruptures

    n, d = x.shape
    search = ruptures.Binseg(model="normal", min_size=SHORTEST).fit(x / x.std())
    return (search.predict(n_bkps=n_breaks) if n_breaks else search.predict(pen=d * (d + 3) / 2 * np.log(n)))[:-1]


def ruptures_kernel(x: np.ndarray, n_breaks: int) -> list[int]:
    """It is told how many breaks there are. Where there is none it has a penalty of 10."""
    import ruptures

    search = ruptures.KernelCPD(kernel="rbf", min_size=SHORTEST).fit(x / x.std())
    return (search.predict(n_bkps=n_breaks) if n_breaks else search.predict(pen=10))[:-1]


def forest(x: np.ndarray, _: int) -> list[int]:
    from changeforest import Control, changeforest

    return changeforest(x, "random_forest", "bs", Control(random_forest_n_jobs=1)).split_points()


def pelt(x: np.ndarray, _: int) -> list[int]:
    """With its default penalty. It tries only every 150th day, since each costs a fit of the t model."""
    from skchange.detectors import PELT
    from skchange.interval_scorers import MultivariateTCost

    # The default of 100 iterations ends in an error on these series.
    x, cost = x / x.std(), MultivariateTCost(mle_scale_max_iter=5000)
    return list(PELT(cost, min_segment_length=SHORTEST, step_size=SHORTEST).fit(x).predict(x))


PEERS: dict[str, Peer] = {
    "ruptures, normal": ruptures_normal,
    "ruptures, RBF": ruptures_kernel,
    "changeforest": forest,
    "skchange, PELT t": pelt,
}
# The slow ones see only this part of the draws.
PART = {"changeforest": 0.25, "skchange, PELT t": 0.1}


def searched(peer: Peer, make: Maker, rng: np.random.Generator) -> dict[str, float]:
    """A peer that reports several dates is judged by the nearest."""
    x, truth = make(rng)
    start = time.process_time()
    with warnings.catch_warnings(action="ignore"):
        splits = peer(x, len(truth))
    seconds = time.process_time() - start
    nearest_first = sorted(splits, key=lambda split: min((abs(split - true) for true in truth), default=0))
    return score(nearest_first, truth) | {"seconds": seconds}


def cell(draws: pd.DataFrame) -> str:
    if not draws["true"].any():
        return rate(draws["reported"] > 0)
    error = "–" if draws["error"].isna().all() else f"{draws['error'].median():g}"
    return f"{(draws['hits'] > 0).mean():.0%}, {error}"


if __name__ == "__main__":
    options = arguments(__doc__, draws=200)
    cases = {name: make for name, make in makers().items() if "GARCH" not in name and "three" not in name}
    methods = {"scan": scanned} | {name: partial(searched, peer) for name, peer in PEERS.items()}
    rows = []
    for method, run in methods.items():
        if options.only in method:
            count = max(round(options.draws * PART.get(method, 1)), 1)
            results = [
                replicate(f"{method} {name}", partial(run, make), count, options, stream=f"scan {name}")
                for name, make in cases.items()
            ]
            rows.append([method, count, *map(cell, results), f"{pd.concat(results)['seconds'].median():.2f}"])
    title = "No break: any alarm, %. One break: found, and median error in days"
    print_table(title, ["method", "draws", *cases, "CPU seconds"], rows)
