"""How often each verdict and event is given: 100 assets, windows of 252 days, and 1,500 days or three years of data."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
import pandas as pd

import core
from benchmarks.replicate import Draw, arguments, print_table, rate, real_returns, replicate
from core.diagnosis import EVENT_NAMES, VERDICT_NAMES
from core.simulation.models import FactorModel

ASSETS, WINDOW, OFF, NEAR = 100, 252, 63, 21
DAYS, THREE_YEARS = 1500, 756
# A verdict depends on neither the splits nor, but for rounding, the draws.
SETTINGS = core.Settings(window=WINDOW, splits=1, draws=799)

Maker = Callable[[int, int, np.random.Generator], np.ndarray]


@cache
def stocks() -> tuple[pd.DataFrame | None, dict[str, object]]:
    """The real returns, and a cache that keeps the pass over them."""
    return real_returns(), {}


def steady(n: int, split: int, rng: np.random.Generator, garch: float = 0) -> np.ndarray:
    return FactorModel.random(ASSETS, rng).sample(n, rng, garch=garch)


def changed(n: int, split: int, rng: np.random.Generator, **change: float) -> np.ndarray:
    model = FactorModel.random(ASSETS, rng)
    return np.vstack([model.sample(split, rng), model.changed(**change).sample(n - split, rng)])


def real(n: int, split: int, rng: np.random.Generator, halved: int = 0) -> np.ndarray:
    """Random stocks over a random stretch, in its own order. After the split, some lose half their market beta."""
    returns = np.asarray(stocks()[0])
    first = rng.integers(len(returns) - n)
    x = returns[first : first + n, rng.choice(returns.shape[1], ASSETS, replace=False)]
    market = x.mean(axis=1)
    x[split:, :halved] -= np.outer(market[split:], x[:, :halved].T @ market / (market @ market)) / 2
    return x


def doubled(n: int, split: int, rng: np.random.Generator) -> np.ndarray:
    return steady(n, split, rng) * np.where(np.arange(n) < split, 1, 2)[:, None]


def one_tripled(n: int, split: int, rng: np.random.Generator) -> np.ndarray:
    """The first of 30 assets."""
    x = FactorModel.random(30, rng).sample(n, rng)
    x[split:, 0] *= 3
    return x


def two_breaks(n: int, split: int, rng: np.random.Generator) -> np.ndarray:
    """h = 4, and 63 days later a fifth of the betas on the first factor change sign."""
    model = FactorModel.random(ASSETS, rng)
    loadings = model.changed(h=4).loadings.copy()
    loadings[: ASSETS // 5, 0] *= -1
    regimes = ((model, split), (model.changed(h=4), OFF), (FactorModel(loadings), n - split - OFF))
    return np.vstack([regime.sample(rows, rng) for regime, rows in regimes])


def one_panel(make: Maker, rng: np.random.Generator, n: int = DAYS, offsets: tuple[int, ...] = ()) -> dict[str, float]:
    """The date is any with two whole windows. A second date is asked at one of the `offsets` from it."""
    split, store = int(rng.integers(WINDOW, n - WINDOW + 1)), {}
    frame = pd.DataFrame(make(n, split, rng), index=pd.bdate_range("2000-01-03", periods=n))

    def ask(rows: int) -> core.Verdict:
        return core.diagnose(frame, frame.index[rows - 1], SETTINGS, cache=store).verdict(frame.index[rows - 1])

    found = counts(ask(split))
    if offsets:
        other = ask(split + int(rng.choice(offsets)))
        named = other.verdict == "elsewhere" and abs(frame.index.get_loc(other.break_date) + 1 - split) <= NEAR
        found |= {"second": other.verdict == "break", "named": named}
    return found


def random_date(rng: np.random.Generator) -> dict[str, float]:
    returns, store = stocks()
    date = returns.index[rng.integers(WINDOW, len(returns) - WINDOW)]
    return counts(core.diagnose(returns, date, SETTINGS, cache=store).verdict(date))


def counts(verdict: core.Verdict) -> dict[str, float]:
    events = {kind: verdict.event == kind for kind in EVENT_NAMES} | {"any event": verdict.event is not None}
    return {name: verdict.verdict == name for name in VERDICT_NAMES} | events | {"first asset": verdict.asset == "0"}


def cases() -> dict[str, Draw]:
    found = {
        "no change: t3": partial(one_panel, steady),
        "h = 2.5": partial(one_panel, partial(changed, h=2.5), offsets=(-OFF, OFF)),
        "θ = 45°": partial(one_panel, partial(changed, theta=45)),
        "two breaks": partial(one_panel, two_breaks, offsets=(OFF,)),
        "all volatility doubles": partial(one_panel, doubled),
        "one of 30 assets triples its volatility": partial(one_panel, one_tripled),
        "no change: GARCH 0.98": partial(one_panel, partial(steady, garch=0.98)),
        "h = 2.5, three years": partial(one_panel, partial(changed, h=2.5), n=THREE_YEARS),
    }
    if stocks()[0] is not None:
        found["a fifth of real betas halved"] = partial(one_panel, partial(real, halved=ASSETS // 5))
        found["real, at a random date"] = partial(one_panel, real)
        found["all 200 stocks, at a random date"] = random_date
    return found


def report(results: dict[str, pd.DataFrame]) -> None:
    kinds = ["break", "volatility", "asset", "shock", "any event", "elsewhere", "drift", "none", "first asset"]
    print_table("Verdicts, %", ["case", *kinds], [[name, *(rate(d[k]) for k in kinds)] for name, d in results.items()])
    rows = [
        [name, rate(d["second"]), rate(d["second"] * d["break"]), rate(d["named"])]
        for name, d in results.items()
        if "second" in d
    ]
    print_table(f"A second date {OFF} days off, %", ["case", "a break", "both breaks", "names the first"], rows)


if __name__ == "__main__":
    options = arguments(__doc__, draws=200)
    chosen = {name: draw for name, draw in cases().items() if options.only in name}
    report({name: replicate(f"verdict {name}", draw, options.draws, options) for name, draw in chosen.items()})
