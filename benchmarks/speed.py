"""Processor time and memory, beside peers and floors in one run."""

import argparse
import os
import subprocess
import sys
import time
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

import core
from benchmarks import peers, scanning
from benchmarks.replicate import print_table, real_returns
from core.preparation import prepare
from core.scanning.scan import search_panel
from core.simulation.models import FactorModel
from core.threads import serial
from tests import dense_reference

DATES = ["2008-09-12", "2009-06-22", "2011-12-21", "2014-10-07", "2016-11-07", "2020-02-21", "2022-10-17"]
ROOT = Path(__file__).resolve().parents[1]
WHOLE_MARKET = """
import resource, time, numpy as np, pandas as pd, core
from core.simulation import FactorModel
returns = pd.DataFrame(FactorModel.random(5000, 0).sample(600, 1), index=pd.bdate_range("1900-01-01", periods=600))
start = time.process_time()
{}
print(time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def simulated(n: int, d: int) -> pd.DataFrame:
    return pd.DataFrame(FactorModel.random(d, 0).sample(n, 1), index=pd.bdate_range("1900-01-01", periods=n))


def seconds(*tasks: Callable[[], object], repeats: int, clock: Callable[[], float] = time.process_time) -> np.ndarray:
    """Each task's best time. The tasks take turns, so that a slow spell of the machine falls on all."""
    times = np.empty((repeats, len(tasks)))
    for repeat, (place, task) in ((r, pair) for r in range(repeats) for pair in enumerate(tasks)):
        start = clock()
        task()
        times[repeat, place] = clock() - start
    return times.min(axis=0)


def with_children() -> float:
    return sum(os.times()[:4])


def peak_bytes(task: Callable[[], object]) -> int:
    tracemalloc.start()
    task()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def estimate(frame: pd.DataFrame) -> Callable[[], object]:
    return partial(core.estimate_shape, np.ascontiguousarray(frame), 3, folds=np.arange(len(frame)) % 3)


def against_dense(frame: pd.DataFrame, repeats: int) -> np.ndarray:
    """Seconds for the dense transcription, for the product, and for the floor: a d × N × d product a fold."""
    x, labels = np.ascontiguousarray(frame), np.arange(len(frame)) % 3
    folds = [(x[labels != fold].T.copy(), x[labels != fold]) for fold in range(3)]
    dense = partial(dense_reference.estimate, x, 3, labels)
    return seconds(dense, estimate(frame), lambda: [(a @ b).shape for a, b in folds], repeats=repeats)


def estimates(real: pd.DataFrame | None) -> None:
    times = {}
    if real is not None:
        times["200 × 252, real"] = np.mean([against_dense(real.loc[:date][-252:], 10) for date in DATES], axis=0)
    times["500 × 500"] = against_dense(simulated(500, 500), 5)
    times["2,000 × 252"] = against_dense(simulated(252, 2000), 1)
    rows = [
        [name, f"{1e3 * dense:,.0f}", f"{1e3 * ours:.0f}", f"{dense / ours:.1f}×", f"{ours / floor:.1f}×"]
        for name, (dense, ours, floor) in times.items()
    ]
    print_table("One estimate, one thread", ["assets × days", "dense, ms", "ours, ms", "faster by", "over floor"], rows)


def whole_market() -> None:
    """A child's peak memory starts from its parent's, so this runs before the parent has grown."""

    def measure(task: str) -> list[float]:
        printed = subprocess.check_output([sys.executable, "-c", WHOLE_MARKET.format(task)], cwd=ROOT)
        return list(map(float, printed.split()))

    tasks = ("np.linalg.eigh(np.cov(returns[:300].T))", "core.diagnose(returns, [returns.index[300]]).sentences()")
    best = np.array([measure(task) for task in tasks])
    best[:, 1] /= 1e6 if sys.platform == "darwin" else 1e3
    names = {"processor seconds": ".1f", "peak memory, MB": ".0f"}
    rows = [
        [name, f"{plain:{form}}", f"{ours:{form}}", f"{ours / plain:.2f}"]
        for (name, form), (plain, ours) in zip(names.items(), best.T, strict=True)
    ]
    print_table("One date, 5,000 assets", ["", "NumPy's PCA of one window", "the whole test", "ratio"], rows)


def search(frame: pd.DataFrame, settings: core.Settings) -> object:
    """The part of a scan that ruptures also does: finding the dates at which the covariance changed."""
    covered, found = search_panel(prepare(frame), settings, {}, lambda *_: None)
    return found.dates(covered.days, settings.alpha)


def against_ruptures() -> None:
    """On a series with a break, ruptures is told that there is one. Without one it has a penalty, and is quicker."""
    if not find_spec("ruptures"):
        print("Skipping ruptures: install the benchmark extra.", file=sys.stderr)
        return
    rows = []
    for name, make in {"no break": scanning.steady, "h = 2.5": partial(scanning.one_break, "", h=2.5)}.items():
        x, truth = make(np.random.default_rng(0))
        tasks = [partial(peer, x, len(truth)) for peer in (peers.ruptures_normal, peers.ruptures_kernel)]
        settings, frame = core.Settings(window=scanning.WINDOW), scanning.dated(x)
        parts = {"the search": partial(search, frame, settings), "the whole scan": partial(core.scan, frame, settings)}
        with warnings.catch_warnings(action="ignore"):
            normal, kernel, *ours = seconds(*tasks, *parts.values(), repeats=4)
        rows += [
            [name, part, f"{taken:.3f}", f"{taken / normal:.2f}", f"{taken / kernel:.2f}"]
            for part, taken in zip(parts, ours, strict=True)
        ]
    header = ["case", "part", "seconds", "over ruptures' normal cost", "over its RBF"]
    print_table("A scan, 100 assets × 1,200 days, one thread", header, rows)


def growth() -> None:
    scan = partial(core.scan, settings=core.Settings(window=252, scan_draws=49))
    pairs = {
        "estimate, 252 to 2,520 days": [estimate(simulated(n, 200)) for n in (252, 2520)],
        "scan, 1,200 to 12,000 days": [partial(scan, simulated(n, 200)) for n in (1200, 12_000)],
        "estimate, 200 to 2,000 assets": [estimate(simulated(252, d)) for d in (200, 2000)],
        "estimate, 500 to 5,000 assets": [estimate(simulated(252, d)) for d in (500, 5000)],
    }
    rows = []
    for name, (small, large) in pairs.items():
        times = seconds(small, large, repeats=1 if "scan" in name else 4)
        rows.append([name, f"{times[1] / times[0]:.1f}×", f"{peak_bytes(large) / peak_bytes(small):.1f}×"])
    print_table("Ten times the size, one thread", ["case", "time", "memory"], rows)


def journey(real: pd.DataFrame | None) -> None:
    command = [sys.executable, "-c", "from app.cli import main; main()", "--help"]
    tasks = {"eigenbreak --help": partial(subprocess.check_output, command)}
    if real is not None:
        diagnosis = core.diagnose(real, DATES)
        tasks |= {
            "seven dates, as published": lambda: core.diagnose(real, DATES, core.Settings.paper()).to_frame(),
            "seven dates, default": lambda: core.diagnose(real, DATES).to_frame(),
            "one date, default": lambda: core.diagnose(real, DATES[-2:-1]).to_frame(),
            "ranks of the seven dates": partial(core.rank_changes, real, diagnosis),
            "monitor": partial(core.monitor, real),
            "scan": partial(core.scan, real),
        }
    rows = [[name, f"{seconds(task, repeats=2, clock=with_children)[0]:.2f}", ""] for name, task in tasks.items()]
    if real is not None:
        rows[-1][-1] = f"{peak_bytes(partial(core.scan, real)) / 1e6:.0f} (arrays)"
    print_table("Whole tasks", ["task", "processor seconds", "peak, MB"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true", help="also time larger sizes and whole tasks")
    options = parser.parse_args()
    if options.all:
        whole_market()
    returns = real_returns()
    with serial():
        estimates(returns)
        against_ruptures()
        if options.all:
            growth()
    if options.all:
        journey(returns)
