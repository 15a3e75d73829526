"""The monitor's false alarms, delays, notices and speed, beside three peers. The peers need the benchmark extra.

Each draw has 60 assets and 1,100 days before the change. --only takes "false alarms", "delays", "notices", "real",
"events", "budgets" or "speed".
"""

import argparse
import os
import time
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy.stats import binom, multivariate_t

from benchmarks.monitoring_peers import PEERS, rings, tuned_level
from benchmarks.replicate import print_table, real_returns
from core import Settings
from core.monitoring import ALARMS_PER_YEAR, monitor
from core.monitoring.notices import find_notices
from core.monitoring.spans import Spans
from core.simulation.models import FactorModel
from core.threads import serial
from data import read_panel

ASSETS, PAST, YEAR = 60, 1100, 252
QUIET = 2 * YEAR
# The first alarm can ring on this row.
ARMED = 378
CHANGES = {"h = 2.5": {"h": 2.5}, "θ = 45°": {"theta": 45.0}}
EXPECTED = {"h = 2.5": "eigenvalue", "θ = 45°": "direction"}


def frame(x: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(x, index=pd.bdate_range("2000-01-03", periods=len(x)))


def alarms_of(x: np.ndarray, scale: str = "covariance") -> pd.DataFrame:
    """With `row` and `onset` counted from the change."""
    returns = frame(x)
    alarms = monitor(returns, Settings(scale=scale)).alarms
    return alarms.assign(**{new: returns.index.get_indexer(alarms[old]) - PAST for new, old in _ROWS.items()})


_ROWS = {"row": "date", "onset": "since"}


def _tripled(x: np.ndarray) -> None:
    x[PAST:] *= 3


def _ragged(x: np.ndarray) -> None:
    x[PAST:, :10], x[PAST + 100 :, 10:20], x[: PAST - 150, 20:40] = np.nan, 0, np.nan


def _some_doubled(x: np.ndarray) -> None:
    x[PAST:, ::5] *= 2


# The persistence of the factors' volatility, what is done to the returns, and the scale.
STEADY: dict[str, tuple[float, Callable[[np.ndarray], None] | None, str]] = {
    "t₃": (0, None, "covariance"),
    "GARCH factors at 0.98": (0.98, None, "covariance"),
    "all volatility tripled": (0, _tripled, "covariance"),
    "a third delist, a third list": (0, _ragged, "covariance"),
    "correlation scale: a fifth double their volatility": (0, _some_doubled, "correlation"),
}


def false_alarms(case: str, rng: np.random.Generator) -> tuple[float, float]:
    """A year: in the two years after day 1,100, and before it."""
    garch, alter, scale = STEADY[case]
    x = FactorModel.random(ASSETS, rng).sample(PAST + QUIET, rng, garch=garch)
    if alter:
        alter(x)
    later = alarms_of(x, scale)["row"] >= 0
    return later.sum() * YEAR / QUIET, (~later).sum() * YEAR / (PAST - ARMED)


def delays(rng: np.random.Generator) -> dict:
    """One past, continued without a change and with each of the changes."""
    model = FactorModel.random(ASSETS, rng)
    past = model.sample(PAST, rng)
    futures = {"none": model.sample(QUIET, rng)}
    futures |= {name: model.changed(**change).sample(YEAR, rng) for name, change in CHANGES.items()}
    found: dict = {
        peer: dict(zip(futures, paths(past, list(futures.values())), strict=True)) for peer, paths in PEERS.items()
    }
    found["monitor"] = {name: alarms_of(np.vstack([past, x])).query("row >= 0") for name, x in futures.items()}
    found["limit"] = {name: information_limit(model, model.changed(**change), rng) for name, change in CHANGES.items()}
    return found


def information_limit(before: FactorModel, after: FactorModel, rng: np.random.Generator) -> float:
    """The log of the mean days between false alarms, over the change's Kullback-Leibler divergence a day."""
    x = after.sample(4000, rng)
    new, old = (multivariate_t(shape=model.shape_matrix() / 3, df=3).logpdf(x).mean() for model in (after, before))
    return float(np.log(YEAR / ALARMS_PER_YEAR) / (new - old))


def drawn(draw: Callable, stream: int, options: argparse.Namespace) -> list:
    return list(Parallel(options.workers)(delayed(_one)(draw, [options.seed, stream, i]) for i in range(options.draws)))


def _one(draw: Callable, seed: list[int]) -> object:
    with serial():
        return draw(np.random.default_rng(seed))


def mean_text(values: object) -> str:
    return f"{np.mean(values):.2f} ± {np.std(values) / np.sqrt(np.size(values)):.2f}"


def median_text(days: list[float]) -> str:
    """With a 95% interval from the order statistics."""
    ordered, low = np.sort(days), max(int(binom.ppf(0.025, len(days), 0.5)) - 1, 0)
    middle, first, last = (
        f"{d:g}" if d <= YEAR else f">{YEAR}" for d in (np.median(days), ordered[low], ordered[-1 - low])
    )
    return middle if first == last else f"{middle} ({first} to {last})"


def report_false_alarms(options: argparse.Namespace) -> None:
    rates = {case: np.array(drawn(partial(false_alarms, case), i, options)) for i, case in enumerate(STEADY, 1)}
    rows = [[case, mean_text(each[:, 0]), mean_text(each[:, 1])] for case, each in rates.items()]
    print_table("No change: alarms a year", ["case", "days 1,101 to 1,604", "days 379 to 1,100"], rows)


def report_delays(options: argparse.Namespace) -> None:
    draws = drawn(delays, 0, options)
    counts = np.array([len(draw["monitor"]["none"]) for draw in draws])
    rung = {
        "monitor": {name: [draw["monitor"][name]["row"].to_numpy() for draw in draws] for name in ("none", *CHANGES)}
    }
    for peer in PEERS:
        calm, level = tuned_level([draw[peer]["none"] for draw in draws], PAST, int(counts.sum()))
        rung[peer] = {
            name: [rings(draw[peer][name], calm, level, PAST) for draw in draws] for name in ("none", *CHANGES)
        }
    rows = []
    for method, cases in rung.items():
        waits = [[each[0] + 1 if len(each) else np.inf for each in cases[name]] for name in CHANGES]
        rows.append([method, mean_text([len(each) * YEAR / QUIET for each in cases["none"]]), *map(median_text, waits)])
    rows.append(
        ["information limit", ALARMS_PER_YEAR, *(f"{np.median([d['limit'][c] for d in draws]):.0f}" for c in CHANGES)]
    )
    print_table("Median delay in days, with its 95% interval", ["method", "false alarms a year", *CHANGES], rows)
    rows = []
    for name in CHANGES:
        first = pd.concat([draw["monitor"][name].head(1) for draw in draws])
        right = (first["component"] == 1) & (first["test"] == EXPECTED[name])
        number = [len(draw["monitor"][name]) for draw in draws]
        rows.append(
            [
                name,
                f"{len(first) / len(draws):.0%}",
                f"{right.mean():.0%}",
                first["onset"].abs().median(),
                mean_text(number),
            ]
        )
    header = [
        "change",
        "rang within a year",
        "first alarm names it",
        "median error of its start",
        "alarms in that year",
    ]
    print_table("What the monitor's alarms said", header, rows)


def report_real(_: argparse.Namespace) -> None:
    if (returns := real_returns()) is None:
        return
    result = monitor(returns)
    alarms, years = result.alarms, len(result.profile) / YEAR
    title = f"us200_prices.csv: {len(alarms)} alarms in {years:.1f} years, {len(alarms) / years:.2f} a year"
    rows = [[a.date.date(), a.since.date(), f"PC{a.component} {a.change}", a.drivers] for a in alarms.itertuples()]
    print_table(title, ["rang", "began", "change", "led by"], rows)


def notice_delays(rng: np.random.Generator) -> tuple[float, float, float]:
    """Episodes a year with no change, and the days until all volatility doubling, or one asset's tripling, is told."""
    x = FactorModel.random(ASSETS, rng).sample(PAST + QUIET, rng)

    def notices(y: np.ndarray) -> list[tuple]:
        years, judged = np.full(len(y), 1 / YEAR), np.arange(len(y)) >= PAST
        episodes = find_notices(y, years, judged, Spans(YEAR, YEAR), "covariance").episodes
        return [episode.notices for episode in episodes]

    doubled, tripled = x[: PAST + YEAR].copy(), x[: PAST + YEAR].copy()
    doubled[PAST:] *= 2
    tripled[PAST:, 0] *= 3
    rise = [each.row for episode in notices(doubled) for each in episode if each.kind != "asset"]
    named = [each.row for episode in notices(tripled) for each in episode if each.carrier == 0]
    return len(notices(x)) * YEAR / QUIET, *(min(rows, default=np.inf) + 1 - PAST for rows in (rise, named))


def report_notices(options: argparse.Namespace) -> None:
    rates, doubled, tripled = np.array(drawn(notice_delays, 9, options)).T
    header = ["episodes a year with no change", "days to tell: all volatility doubles", "one asset's triples"]
    print_table("Notices under t₃", header, [[mean_text(rates), median_text(doubled), median_text(tripled)]])


def report_events(_: argparse.Namespace) -> None:
    """An event counts when an episode or an alarm starts in the five days after it, and not when one stands already."""
    if not (folder := os.environ.get("EIGENBREAK_DATA")):
        return
    rows = []
    for file, events in pd.read_csv(Path(folder, "events.csv"), parse_dates=["date"]).groupby("file", sort=False):
        result = monitor(read_panel(Path(folder, str(file))))
        days, starts = result.profile.set_index("date"), result.history["date"]
        weeks = [days[days.index > date].head(5) for date in events["date"]]
        new = np.array([starts.isin(week.index).any() for week in weeks])
        any_notice = sum(week["notice"].notna().any() for week in weeks)
        years, by_chance = np.ptp(days.index).days / 365.25, days.index.to_series().isin(starts).rolling(5).max().mean()
        rate, missed = f"{len(result.notices) / years:.1f}", "; ".join(events["event"][~new])
        rows.append([file, len(events), new.sum(), any_notice, f"{by_chance:.0%}", rate, missed])
    header = ["panel", "events", "new episode or alarm", "any notice", "a random date", "episodes a year", "missed"]
    print_table("Known events", header, rows)


def report_budgets(_: argparse.Namespace) -> None:
    if (returns := real_returns()) is None:
        return
    rows = []
    for budget in (0.1, 0.25, 0.5, 1, 2, 4):
        result = monitor(returns, alarms_per_year=budget)
        days = result.profile["status"]
        shares = (f"{(days == status).mean():.0%}" for status in ("watch", "alarm"))
        rows.append([budget, f"{len(result.alarms) * YEAR / len(days):.2f}", *shares])
    print_table("us200_prices.csv", ["budget", "alarms a year", "days on watch", "days in alarm"], rows)


def report_speed(options: argparse.Namespace) -> None:
    def seconds(returns: pd.DataFrame) -> float:
        return min(timeit.repeat(lambda: monitor(returns), timer=time.process_time, number=1, repeat=3))

    long = frame(FactorModel.random(ASSETS, 0).sample(20_000, 0))
    rows = [[f"{ASSETS} assets: 20,000 days, over 2,000", seconds(long), seconds(long.iloc[:2000])]]
    table = [[name, f"{one:.2f}", f"{other:.2f}", f"{one / other:.2f}"] for name, one, other in rows]
    print_table("CPU seconds, the best of three", ["case", "first", "second", "ratio"], table)


REPORTS = {
    "false alarms": report_false_alarms,
    "delays": report_delays,
    "notices": report_notices,
    "real": report_real,
    "events": report_events,
    "budgets": report_budgets,
    "speed": report_speed,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=200, help="draws for each case")
    parser.add_argument("--workers", type=int, default=-1, help="processes; -1 is one for each core")
    parser.add_argument("--only", default="", help="run the parts whose name holds this text")
    parser.add_argument("--seed", type=int, default=0)
    chosen = parser.parse_args()
    for part, report in REPORTS.items():
        if chosen.only in part:
            report(chosen)
