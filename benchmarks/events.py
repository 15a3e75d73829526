"""The timeline on real panels: the known events that it finds, and whether halves of the stocks agree."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

import core
import data
from benchmarks.replicate import print_table
from core.diagnosis import timeline_events
from core.preparation import Prepared, prepare
from core.settings import DEFAULTS
from core.timeline import rank_days

NEAR, PAIRS = 10, 8
# The kernel's cost grows with the square of the days, so a longer panel is cut into equal parts.
MOST_DAYS = 9000


def kernel_dates(prepared: Prepared, listed: np.ndarray, marked: np.ndarray) -> list[np.ndarray]:
    """What ruptures' RBF kernel chooses when it gets as many dates as are `listed`, and as cover the `marked` days."""
    import ruptures

    found: list[list[int]] = [[], []]
    for rows in np.array_split(np.arange(len(prepared.days)), -(-len(prepared.days) // MOST_DAYS)):
        x = prepared.values[rows][:, np.isfinite(prepared.values[rows]).mean(axis=0) >= 0.95]
        search = ruptures.KernelCPD(kernel="rbf", min_size=NEAR).fit(np.nan_to_num(x / np.nanstd(x, axis=0)))
        for dates, count in zip(
            found, (np.isin(listed, rows).sum(), marked[rows].sum() // (2 * NEAR + 1)), strict=True
        ):
            dates += [rows[0] + split for split in search.predict(n_bkps=int(count))[:-1]]
    return [np.array(dates) for dates in found]


def known_events(folder: Path) -> None:
    rows, peers = [], find_spec("ruptures") is not None
    for file, known in pd.read_csv(folder / "events.csv").groupby("file", sort=False):
        prepared, store = prepare(data.read_panel(folder / str(file))), {}
        verdicts = pd.concat(core.diagnose(prepared, [day], DEFAULTS, cache=store).verdicts() for day in known["date"])
        splits = prepared.days.get_indexer(verdicts["date"]) + 1
        ranks = rank_days(prepared.values, (252, 252), DEFAULTS.n_components)
        marked = np.any([ranks.passing(kind, DEFAULTS.alpha) for kind in ranks.pvalues], axis=0)
        listed = prepared.days.get_indexer(timeline_events(prepared, DEFAULTS, cache=store)["date"]) + 1
        found = [listed, *(kernel_dates(prepared, listed, marked) if peers else ())]
        near = [int((np.abs(splits[:, None] - dates).min(axis=1) <= NEAR).sum()) for dates in found]
        rows.append([file, len(known), verdicts["event"].notna().sum(), (verdicts["verdict"] == "break").sum(), *near])
    header = [
        "file",
        "events",
        "any event",
        "a break",
        "a listed date is near",
        "RBF, as many dates",
        "RBF, as many days",
    ]
    total = ["all", *np.sum([row[1:] for row in rows], axis=0)]
    print_table(f"Known events. Near is within {NEAR} days", header[: len(total)], [*rows, total])


def halves(folder: Path) -> None:
    returns = data.read_panel(folder / "us500_ragged_prices.parquet").returns["2007":"2024"].dropna(axis=1).to_numpy()
    rng, shares = np.random.default_rng(0), []
    for _ in range(PAIRS):
        parts = np.array_split(rng.permutation(returns.shape[1]), 2)
        one, other = (rank_days(returns[:, part], (252, 252), 3).pvalues["structure"] for part in parts)
        both = np.r_[other[one <= 0.05], one[other <= 0.05]]
        shares.append([np.mean(both <= 0.05), np.mean(both > 0.2)])
    cells = [
        f"{100 * mean:.1f} ± {100 * sd / np.sqrt(PAIRS):.1f}"
        for mean, sd in zip(np.mean(shares, 0), np.std(shares, 0), strict=True)
    ]
    title = f"{PAIRS} pairs of halves of {returns.shape[1]} stocks: one's days with p_timing ≤ 0.05, %"
    print_table(title, ["also the other's", "over 0.2 for the other"], [cells])


if __name__ == "__main__":
    if not ((folder := Path(os.environ.get("EIGENBREAK_DATA", ""))) / "events.csv").is_file():
        sys.exit("Set EIGENBREAK_DATA to the folder that holds events.csv and the panels that it names.")
    halves(folder)
    known_events(folder)
