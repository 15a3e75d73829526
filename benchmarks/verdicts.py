"""How often each verdict is given: 100 assets, windows of 252 days, and 1,500 days or three years of data."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
import pandas as pd

import core
from benchmarks.replicate import Draw, arguments, print_table, rate, real_returns, replicate
from benchmarks.speed import DATES
from core.diagnosis import VERDICT_NAMES
from core.simulation.models import FactorModel

ASSETS, WINDOW, OFF, NEAR = 100, 252, 63, 21
LENGTHS = {"": 1500, ", 3 years": 756}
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


def one_panel(make: Maker, n: int, off: bool, rng: np.random.Generator) -> dict[str, float]:
    """The date is any with two whole windows. With `off`, a date 63 days before or after it is asked as well."""
    split, store = int(rng.integers(WINDOW, n - WINDOW + 1)), {}
    frame = pd.DataFrame(make(n, split, rng), index=pd.bdate_range("2000-01-03", periods=n))

    def ask(rows: int) -> core.Verdict:
        return core.diagnose(frame, frame.index[rows - 1], SETTINGS, cache=store).verdict(frame.index[rows - 1])

    found = counts(ask(split))
    if off:
        other = ask(split + int(rng.choice([-OFF, OFF])))
        named = other.verdict == "elsewhere" and abs(frame.index.get_loc(other.break_date) + 1 - split) <= NEAR
        found |= {"off break": other.verdict == "break", "off named": named}
    return found


def random_date(rng: np.random.Generator) -> dict[str, float]:
    returns, store = stocks()
    date = returns.index[rng.integers(WINDOW, len(returns) - WINDOW)]
    verdict = core.diagnose(returns, date, SETTINGS, cache=store).verdict(date)
    if verdict.verdict != "elsewhere":
        return counts(verdict)
    named = core.diagnose(returns, verdict.break_date, SETTINGS, cache=store).verdict(verdict.break_date)
    return counts(verdict) | {"confirmed": named.verdict == "break"}


def counts(verdict: core.Verdict) -> dict[str, float]:
    return {name: verdict.verdict == name for name in VERDICT_NAMES}


def cases() -> dict[str, Draw]:
    makers: dict[str, Maker] = {"t3": steady} | {f"GARCH {g}": partial(steady, garch=g) for g in (0.9, 0.98)}
    makers |= {"real": real} if stocks()[0] is not None else {}
    found = {
        f"no break: {name}{length}": partial(one_panel, make, n, False)
        for name, make in makers.items()
        for length, n in LENGTHS.items()
    }
    found |= {f"h = 2.5{text}": partial(one_panel, partial(changed, h=2.5), n, not text) for text, n in LENGTHS.items()}
    found["θ = 45°"] = partial(one_panel, partial(changed, theta=45), LENGTHS[""], False)
    if "real" in makers:
        found["a fifth of real betas halved"] = partial(
            one_panel, partial(real, halved=ASSETS // 5), LENGTHS[""], False
        )
        found["random dates of all 200 stocks"] = random_date
    return found


def report(results: dict[str, pd.DataFrame]) -> None:
    kinds = ["break", "elsewhere", "drift", "none"]
    print_table("Verdicts, %", ["case", *kinds], [[name, *(rate(d[k]) for k in kinds)] for name, d in results.items()])
    rows = [[name, rate(d["off break"]), rate(d["off named"])] for name, d in results.items() if "off break" in d]
    print_table(f"Asked {OFF} days off, %", ["case", "break", f"elsewhere, within {NEAR} days"], rows)
    rows = [[name, rate(d["confirmed"].dropna())] for name, d in results.items() if "confirmed" in d]
    print_table("A break named by `elsewhere`, when tested itself, %", ["case", "break"], rows)
    if (returns := stocks()[0]) is not None:
        print("\nThe paper's dates, with default settings\n", core.diagnose(returns, DATES).verdicts(), sep="\n")


if __name__ == "__main__":
    options = arguments(__doc__, draws=400)
    chosen = {name: draw for name, draw in cases().items() if options.only in name}
    report({name: replicate(f"verdict {name}", draw, options.draws, options) for name, draw in chosen.items()})
