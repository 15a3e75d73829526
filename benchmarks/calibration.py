"""False alarms, power, interval coverage and movers of the two-sample tests, at the 5% level."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

import core
from benchmarks.replicate import Draw, arguments, print_table, rate, real_returns, replicate
from core.simulation.models import FactorModel, shuffle_runs

ALPHA, DAYS, ASSETS, MOVED = 0.05, 252, 200, 20
TESTS = [f"PC{j} {test}" for j in (1, 2, 3) for test in ("eigenvalue", "direction")]
# Permutation p-values do not depend on the splits, and their level does not depend on the draws.
QUICK = core.Settings(splits=1, draws=399)


def compare(before: np.ndarray, after: np.ndarray, settings: core.Settings) -> core.Comparison:
    factors = max(3, core.count_factors(before), core.count_factors(after))
    return core.compare(before, after, replace(settings, n_factors=factors))


def pvalues(comparison: core.Comparison) -> dict[str, float]:
    table = comparison.to_frame()
    found = {"subspace": comparison.subspace.pvalue}
    found |= dict(zip(TESTS, table["p_permutation"], strict=True))
    return found | {f"paper {test}": p for test, p in zip(TESTS, table["p_asymptotic"], strict=True)}


def shuffled(returns: np.ndarray, run: int, before: int, after: int, rng: np.random.Generator) -> dict[str, float]:
    """A random stretch of real returns, with its runs in random order."""
    first = rng.integers(len(returns) - before - after)
    x = shuffle_runs(returns[first : first + before + after], run, rng)
    return pvalues(compare(x[:before], x[before:], QUICK))


def unchanged(
    rng: np.random.Generator, assets: int = ASSETS, settings: core.Settings = QUICK, **dependence: float
) -> dict[str, float]:
    model = FactorModel.random(assets, rng)
    x = model.sample(2 * DAYS, rng, **dependence)
    comparison = compare(x[:DAYS], x[DAYS:], settings)
    shares = np.linalg.eigvalsh(model.shape_matrix())[::-1][:3] / assets
    table = comparison.to_frame().iloc[::2]
    covered = (table["share_before_low"] <= shares) & (shares <= table["share_before_high"])
    warned = {"warned": "long spells" in table["note"][0]}
    return pvalues(comparison) | warned | {f"covers PC{j + 1}": hit for j, hit in enumerate(covered)}


def changed(rng: np.random.Generator, settings: core.Settings = QUICK, **change: float) -> dict[str, float]:
    model = FactorModel.random(ASSETS, rng)
    return pvalues(compare(model.sample(DAYS, rng), model.changed(**change).sample(DAYS, rng), settings))


def moved(rng: np.random.Generator) -> dict[str, float]:
    """Twenty assets' loadings on the first factor rise or fall by 1.5 standard deviations of the loadings."""
    model = FactorModel.random(ASSETS, rng)
    chosen = rng.choice(ASSETS, MOVED, replace=False)
    loadings = model.loadings.copy()
    loadings[chosen, 0] += rng.choice([-1.5, 1.5], MOVED)
    comparison = compare(model.sample(DAYS, rng), FactorModel(loadings).sample(DAYS, rng), QUICK)
    top = comparison.movers()["asset"].head(MOVED).astype(int) - 1
    return pvalues(comparison) | {"named": top.isin(chosen).sum()}


def cases() -> dict[str, Draw]:
    found: dict[str, Draw] = {}
    if (returns := real_returns()) is not None:
        for before, after in ((DAYS, DAYS), (120, 380)):
            for run in (1, 10, 14):
                name = f"real, {run}-day runs shuffled, {before} against {after}"
                found[name] = partial(shuffled, returns.to_numpy(), run, before, after)
    five_splits = replace(QUICK, splits=core.Settings.splits)
    return found | {
        "t3": partial(unchanged, settings=five_splits),
        "AR(1) 0.4": partial(unchanged, settings=five_splits, ar=0.4),
        "GARCH 0.9": partial(unchanged, garch=0.9),
        "GARCH 0.98": partial(unchanged, garch=0.98),
        "GARCH 0.98, runs=4": partial(unchanged, settings=replace(QUICK, runs=4), garch=0.98),
        "t3, 10 assets": partial(unchanged, assets=10),
        "t3, 30 assets": partial(unchanged, assets=30),
        "h = 1.5": partial(changed, h=1.5),
        "h = 1.5, runs=4": partial(changed, settings=replace(QUICK, runs=4), h=1.5),
        "θ = 25°": partial(changed, theta=25),
        "h = 2.5": partial(changed, h=2.5),
        "θ = 45°": partial(changed, theta=45),
        "20 of 200 loadings moved": moved,
    }


def report(results: dict[str, pd.DataFrame]) -> None:
    for title, columns in (("Permutation", [*TESTS, "subspace"]), ("Paper's", [f"paper {test}" for test in TESTS])):
        rows = [[name, *(rate(draws[column] <= ALPHA) for column in columns)] for name, draws in results.items()]
        print_table(f"{title} tests: rejections, %", ["case", *columns], rows)
    columns = [f"covers PC{j}" for j in (1, 2, 3)]
    rows = [[name, *map(rate, (d[c] for c in columns))] for name, d in results.items() if name in ("t3", "AR(1) 0.4")]
    print_table("95% intervals of the share: coverage, %", ["case", *columns], rows)
    alarms = {name: (d[TESTS[0]] <= ALPHA, d["warned"] > 0) for name, d in results.items() if name == "GARCH 0.98"}
    rows = [[name, rate(warned[alarm]), rate(alarm & ~warned)] for name, (alarm, warned) in alarms.items()]
    print_table("PC1 eigenvalue false alarms, %", ["case", "of them, warned of", "draws with one unwarned"], rows)
    rows = [[name, f"{d['named'].mean():.1f}", rate(d["named"] >= 16)] for name, d in results.items() if "named" in d]
    print_table("Moved assets among the top 20 movers", ["case", "mean", "16 or more, %"], rows)


if __name__ == "__main__":
    options = arguments(__doc__, draws=500)
    chosen = {name: draw for name, draw in cases().items() if options.only in name}
    report({name: replicate(f"calibration {name}", draw, options.draws, options) for name, draw in chosen.items()})
