"""False alarms and power, at the 5% level, on the correlation scale, in small panels, and with padding or holidays."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

import core
from benchmarks.calibration import ALPHA, DAYS, TESTS, pvalues
from benchmarks.replicate import Draw, arguments, print_table, rate, real_returns, replicate
from core.simulation.models import FactorModel, shuffle_runs

QUICK = core.Settings(splits=1, draws=199, n_factors=3)
CORRELATION = replace(QUICK, scale="correlation")
ASSETS, RUN = 60, 10
RULES = {"signs": "signs", "three": 3, "four": 4}


def simulated(rng: np.random.Generator, assets: int = ASSETS, **change: float) -> np.ndarray:
    model = FactorModel.random(assets, rng)
    return np.vstack([model.sample(DAYS, rng), (model.changed(**change) if change else model).sample(DAYS, rng)])


def doubled(rng: np.random.Generator) -> np.ndarray:
    x = simulated(rng)
    x[DAYS:, : ASSETS // 5] *= 2
    return x


def real(returns: np.ndarray, rng: np.random.Generator, assets: int = ASSETS) -> np.ndarray:
    """Some of the stocks over a random stretch, with its runs in random order."""
    first = rng.integers(len(returns) - 2 * DAYS)
    return shuffle_runs(returns[first : first + 2 * DAYS, rng.choice(returns.shape[1], assets, False)], RUN, rng)


def halves(make: Draw, settings: core.Settings, rng: np.random.Generator) -> dict[str, float]:
    x = make(rng)
    return pvalues(core.compare(x[:DAYS], x[DAYS:], settings))


def by_rule(make: Draw, scale: str, rng: np.random.Generator) -> dict[str, float]:
    x = make(rng)
    found = {
        name: core.compare(x[:DAYS], x[DAYS:], replace(QUICK, scale=scale, n_factors=n)) for name, n in RULES.items()
    }
    return {f"{name} {test}": p for name, comparison in found.items() for test, p in pvalues(comparison).items()}


def diagnosed(x: np.ndarray) -> dict[str, float]:
    frame = pd.DataFrame(x, pd.bdate_range("2019-01-01", periods=len(x)))
    comparison = core.diagnose(frame, frame.index[DAYS - 1], QUICK).results[0].comparison
    return pvalues(comparison) | {"assets": len(comparison.assets)}


def padded(rng: np.random.Generator) -> dict[str, float]:
    """Of 40 assets, one is delisted after the date and one listed before it, with zeros for the rest."""
    x = simulated(rng, 40)
    x[rng.integers(DAYS, 2 * DAYS) :, 0] = x[: rng.integers(DAYS), 1] = 0
    return diagnosed(x)


def calendars(rng: np.random.Generator) -> dict[str, float]:
    """Two markets of 20 assets, each closed on 6% of the days, when its prices are repeated."""
    prices = pd.DataFrame(simulated(rng, 40).cumsum(axis=0))
    for market in (slice(20), slice(20, 40)):
        prices.iloc[rng.random(len(prices)) < 0.06, market] = np.nan
    return diagnosed(prices.ffill().diff().to_numpy())


def cases() -> dict[str, Draw]:
    returns = real_returns()
    sources = {"t3": simulated} | ({} if returns is None else {"real": partial(real, returns.to_numpy())})
    makers = sources | {
        "a fifth double their volatility": doubled,
        "h = 2.5": partial(simulated, h=2.5),
        "theta = 45": partial(simulated, theta=45),
    }
    found: dict[str, Draw] = {
        f"correlation, {name}": partial(halves, make, CORRELATION) for name, make in makers.items()
    }
    found["covariance, a fifth double their volatility"] = partial(halves, doubled, QUICK)
    found |= {"padding": padded, "two calendars": calendars}
    for assets in (5, 12, 30):
        for scale in ("covariance", "correlation"):
            for name, make in sources.items():
                found[f"small, {assets} assets, {scale}, {name}"] = partial(
                    by_rule, partial(make, assets=assets), scale
                )
    return found


def pooled(draws: pd.DataFrame, prefix: str) -> str:
    """The share of the tests that were made that reject. Its error allows for the dependence within a draw."""
    p = draws[[f"{prefix} {test}" for test in TESTS]]
    made, hits = p.notna().sum(axis=1), (p <= ALPHA).sum(axis=1)
    share = hits.sum() / max(made.sum(), 1)
    return f"{100 * share:.1f} ± {100 * np.linalg.norm(hits - share * made) / max(made.sum(), 1):.1f}"


def report(results: dict[str, pd.DataFrame]) -> None:
    small = {name: draws for name, draws in results.items() if name.startswith("small")}
    rows = [[name, *(rate(d[test] <= ALPHA) for test in TESTS)] for name, d in results.items() if name not in small]
    print_table("Permutation tests: rejections, %", ["case", *TESTS], rows)
    for title, kind in (("Permutation tests", ""), ("The paper's tests", " paper")):
        rows = [[name, *(pooled(d, rule + kind) for rule in RULES)] for name, d in small.items()]
        print_table(f"{title} in small panels, by factor count: false alarms, %", ["case", *RULES], rows)
    rows = [[name, *(rate(d[f"signs PC{j} eigenvalue"].notna()) for j in (1, 2, 3))] for name, d in small.items()]
    print_table("Draws in which the count on signs lets a component be tested, %", ["case", "PC1", "PC2", "PC3"], rows)


if __name__ == "__main__":
    options = arguments(__doc__, draws=500)
    chosen = {name: draw for name, draw in cases().items() if options.only in name}
    # A small panel's six tests are pooled, so it needs fewer draws. The real rate is near its aim, and needs more.
    weights = {name: 0.4 if name.startswith("small") else 4 if name.endswith("real") else 1 for name in chosen}
    report({n: replicate(f"markets {n}", d, round(weights[n] * options.draws), options) for n, d in chosen.items()})
