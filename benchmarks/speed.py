"""Speed and memory, as ratios in one run. Run it on an idle machine."""

import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import core
from benchmarks.replicate import print_table, real_returns
from core.simulation.models import FactorModel
from core.threads import serial
from tests import dense_reference

DATES = ["2008-09-12", "2009-06-22", "2011-12-21", "2014-10-07", "2016-11-07", "2020-02-21", "2022-10-17"]
WHOLE_MARKET = """
import resource, time, core
from benchmarks.speed import simulated
returns = simulated(600, 5000)
start = time.perf_counter()
core.diagnose(returns, [returns.index[300]]).to_frame()
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def simulated(n: int, d: int) -> pd.DataFrame:
    return pd.DataFrame(FactorModel.random(d, 0).sample(n, 1), index=pd.bdate_range("1900-01-01", periods=n))


def seconds(*tasks: Callable[[], object], repeats: int) -> np.ndarray:
    """Each task's best time. The tasks take turns, so that a slow spell of the machine falls on all."""
    times = np.empty((repeats, len(tasks)))
    for repeat, (place, task) in ((r, pair) for r in range(repeats) for pair in enumerate(tasks)):
        start = time.perf_counter()
        task()
        times[repeat, place] = time.perf_counter() - start
    return times.min(axis=0)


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
        times["200 × 252, real"] = np.mean([against_dense(real.loc[:date][-252:], 15) for date in DATES], axis=0)
    times["500 × 500"] = against_dense(simulated(500, 500), 9)
    times["2,000 × 252"] = against_dense(simulated(252, 2000), 2)
    rows = [
        [name, f"{1e3 * dense:,.0f}", f"{1e3 * ours:.0f}", f"{dense / ours:.1f}×", f"{ours / floor:.1f}×"]
        for name, (dense, ours, floor) in times.items()
    ]
    print_table("One estimate, one thread", ["assets × days", "dense, ms", "ours, ms", "faster by", "over floor"], rows)


def growth() -> None:
    scan = partial(core.scan, settings=core.Settings(window=252, scan_draws=49))
    pairs = {
        "estimate, 252 to 2,520 days": [estimate(simulated(n, 200)) for n in (252, 2520)],
        "scan, 1,200 to 12,000 days": [partial(scan, simulated(n, 200)) for n in (1200, 12_000)],
        "scan, 4,500 to 45,000 days": [partial(scan, simulated(n, 200)) for n in (4500, 45_000)],
        "estimate, 200 to 2,000 assets": [estimate(simulated(252, d)) for d in (200, 2000)],
        "estimate, 500 to 5,000 assets": [estimate(simulated(252, d)) for d in (500, 5000)],
    }
    rows = []
    for name, (small, large) in pairs.items():
        times = seconds(small, large, repeats=2 if "scan" in name else 4)
        rows.append([name, f"{times[1] / times[0]:.1f}×", f"{peak_bytes(large) / peak_bytes(small):.1f}×"])
    print_table("Ten times the size, one thread", ["case", "time", "memory"], rows)


def journey(real: pd.DataFrame | None) -> None:
    def command(*arguments: str) -> str:
        return subprocess.run([sys.executable, *arguments], check=True, capture_output=True, text=True).stdout

    tasks = {"eigenbreak --help": partial(command, "-c", "from app.cli import main; main()", "--help")}
    if real is not None:
        diagnosis = core.diagnose(real, DATES)
        tasks |= {
            "seven dates, as published": lambda: core.diagnose(real, DATES, core.Settings.paper()).to_frame(),
            "seven dates, default": lambda: core.diagnose(real, DATES).to_frame(),
            "one date, default": lambda: core.diagnose(real, DATES[-2:-1]).to_frame(),
            "ranks of the seven dates": partial(core.rank_changes, real, diagnosis),
            "scan": partial(core.scan, real),
        }
    rows = [[name, f"{seconds(task, repeats=2)[0]:.2f}", ""] for name, task in tasks.items()]
    if real is not None:
        rows[-1][-1] = f"{peak_bytes(tasks['scan']) / 1e6:.0f} (arrays)"
    taken, peak = map(float, command("-c", WHOLE_MARKET).split())
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
    rows.append(["5,000 assets, one date, default", f"{taken:.2f}", f"{megabytes:.0f} (process)"])
    print_table("Whole tasks, all cores", ["task", "seconds", "peak, MB"], rows)


if __name__ == "__main__":
    returns = real_returns()
    with serial():
        estimates(returns)
        growth()
    journey(returns)
