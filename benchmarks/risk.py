"""The risk bridge's largest step and intervals, the test of specific risk, and the bridge at four real dates."""

import os
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import core
import data
from benchmarks.replicate import arguments, print_table, rate, real_returns, replicate
from core.estimation.factors import choose_factors
from core.inference.specific import OwnRisk
from core.risk import attribute_risk
from core.risk.model import Terms
from core.risk.steps import PARTS, STEPS, bridge
from core.simulation.models import FactorModel, shuffle_runs

ASSETS, WINDOW, CHANGED = 100, 252, 3
DAYS = pd.bdate_range("2018-01-01", periods=2 * WINDOW)
# The bridge does not depend on the permutation draws.
SETTINGS = core.Settings(window=WINDOW, draws=19)
BRIDGES = {
    "level": "all volatility doubles; equal weights",
    "strength": "the first factor grows 2.5 times, total variance fixed; equal weights",
    "direction": "the long side's betas rise by half, shares fixed; a neutral book",
    "specific": "three assets double their specific volatility; those three, hedged",
}


def planted(case: str, d: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The covariances before and after, with positive betas on the first of three factors, and the weights."""
    loadings = np.c_[0.7 * rng.uniform(0.5, 1.5, d), rng.normal(0, 0.35, d), rng.normal(0, 0.25, d)]
    own = rng.uniform(0.7, 1.6, d)
    later, later_own, weights, long = loadings.copy(), own.copy(), np.full(d, 1 / d), np.arange(d) < d // 2
    if case == "strength":
        later[:, 0] *= np.sqrt(2.5)
    elif case == "direction":
        weights = np.where(long, 2 / d, -2 / d * loadings[long, 0].sum() / loadings[~long, 0].sum())
        later[long, 0] *= 1.5
        later[:, 0] *= np.linalg.norm(loadings[:, 0]) / np.linalg.norm(later[:, 0])
    elif case == "specific":
        later_own[:CHANGED] *= 4
        weights = np.where(np.arange(d) < CHANGED, 1 / CHANGED, -1 / (d - CHANGED))
    before, after = loadings @ loadings.T + np.diag(own), later @ later.T + np.diag(later_own)
    after *= 4 if case == "level" else np.trace(before) / np.trace(after) if case == "strength" else 1
    return before / 1e4, after / 1e4, weights


def sampled(before: np.ndarray, after: np.ndarray, rng: np.random.Generator) -> pd.DataFrame:
    """A window of t₅ days with each covariance."""
    x = np.vstack([rng.standard_normal((WINDOW, len(m))) @ np.linalg.cholesky(m).T for m in (before, after)])
    x *= np.sqrt(3 / rng.chisquare(5, (len(x), 1)))
    return pd.DataFrame(x, DAYS, [f"S{i:03}" for i in range(len(before))])


def true_terms(covariance: np.ndarray, weights: np.ndarray) -> Terms:
    variance = covariance.diagonal().mean()
    values, vectors = np.linalg.eigh(covariance / variance)
    values, exposures = values[::-1], weights @ vectors[:, ::-1]
    residual = np.average(exposures[3:] ** 2, weights=values[3:])
    terms = (variance, values[:3], exposures[:3], residual, weights @ covariance @ weights)
    return Terms(*(np.array([x]) for x in terms))


def bridged(case: str, rng: np.random.Generator) -> dict[str, float]:
    before, after, weights = planted(case, ASSETS, rng)
    found = (
        attribute_risk(sampled(before, after, rng), DAYS[WINDOW - 1], weights, SETTINGS).intervals().set_index("part")
    )
    truth = bridge(true_terms(before, weights), true_terms(after, weights), ASSETS)[0, 0] * np.sqrt(252)
    covered = (found["low"] <= truth) & (truth <= found["high"])
    largest = found["volatility"][list(STEPS)].abs().idxmax()
    return {"largest": largest == case} | {f"covers {step}": covered[step] for step in STEPS}


def flagged(before: np.ndarray, after: np.ndarray) -> dict[str, float]:
    """What `Comparison.specific` gives, without the cost of the components' tests."""
    settings = core.Settings()
    factors = max(choose_factors(x, settings) for x in (before, after))
    rejected = OwnRisk.of(before, after, factors, settings, daily=True).test(settings)[1] <= settings.alpha
    return {"any": rejected.any(), "first three": rejected[:CHANGED].all(), "others": rejected[CHANGED:].any()}


def own_risk(rng: np.random.Generator, size: float = 1, own: float = 1, **change: float) -> dict[str, float]:
    model = FactorModel.random(ASSETS, rng)
    # Scaling an asset up and its loadings down by as much scales its noise alone.
    scales = np.where(np.arange(ASSETS) < CHANGED, own, 1)
    later = FactorModel(model.changed(**change).loadings / scales[:, None])
    return flagged(model.sample(WINDOW, rng), size * scales * later.sample(WINDOW, rng))


def real_own_risk(returns: np.ndarray, run: int | None, rng: np.random.Generator) -> dict[str, float]:
    x = returns[(first := rng.integers(len(returns) - 2 * WINDOW)) : first + 2 * WINDOW, :ASSETS]
    return flagged(*np.split(shuffle_runs(x, run, rng) if run else x, 2))


def real_rows(returns: pd.DataFrame) -> None:
    sectors = pd.Series(data.read_groups(Path(os.environ["EIGENBREAK_DATA"]) / "sectors.csv")).reindex(returns.columns)
    long, short = (sectors == name for name in ("Information Technology", "Utilities"))
    books = {"equal weights": None, "long technology, short utilities": long / long.sum() - short / short.sum()}
    asked = [
        *((date, "equal weights") for date in ("2008-09-12", "2016-11-07", "2020-02-21")),
        ("2020-02-21", [*books][1]),
    ]
    rows, seconds, cache = [], [], {}
    for date, book in asked:
        started = time.process_time()
        table = attribute_risk(returns, date, books[book], cache=cache).to_frame()
        seconds.append(time.process_time() - started)
        rows.append([f"{date}, {book}", *(f"{100 * value:z.1f}" for value in table["volatility"])])
    print_table("The bridge on real returns, % a year", ["case", *PARTS], rows)
    print(f"\nOther weights at a cached date took {seconds[3] / seconds[2]:.2f} of the time of a new date.")


if __name__ == "__main__":
    options = arguments(__doc__, draws=400)
    returns = real_returns()
    specific = {
        "no change, t3": own_risk,
        "all volatility doubled": partial(own_risk, size=2),
        "h = 2.5": partial(own_risk, h=2.5),
        "θ = 45°": partial(own_risk, theta=45),
        "3 of 100 double their specific volatility": partial(own_risk, own=2),
    }
    if returns is not None:
        specific["real returns, 14-day runs shuffled"] = partial(real_own_risk, returns.to_numpy(), 14)
        specific["real returns, any date"] = partial(real_own_risk, returns.to_numpy(), None)
    for title, prefix, draws, columns in (
        (
            "The planted step is the largest, and 90% intervals cover the true step, %",
            "bridge",
            {text: partial(bridged, case) for case, text in BRIDGES.items()},
            ["largest", *(f"covers {step}" for step in STEPS)],
        ),
        (
            "Specific risk: draws in which these assets are flagged, %",
            "specific",
            specific,
            ["any", "first three", "others"],
        ),
    ):
        names = [name for name in draws if options.only in f"{prefix} {name}"]
        found = {name: replicate(f"{prefix} {name}", draws[name], options.draws, options) for name in names}
        print_table(title, ["case", *columns], [[name, *(rate(d[c]) for c in columns)] for name, d in found.items()])
    if returns is not None and options.only in "real dates":
        real_rows(returns)
