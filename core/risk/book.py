"""Which of a portfolio's holdings are which of a panel's assets, and what is left over."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from core.errors import Caution, InputError
from core.risk.weights import Weights, assets_held, is_cash, weigh
from core.wording import listed, share_text, shortened

_MOST_NAMED = 20


@dataclass(frozen=True)
class Book:
    """Weights by asset.

    Attributes
    ----------
    held : dict
        The weight of each asset that can be used.
    missing : dict
        For each other holding but cash, its part of the gross book.
    """

    held: dict[str, float]
    missing: dict[str, float]
    notes: tuple[str, ...] = ()
    warnings: tuple[Caution, ...] = ()

    @property
    def shortfall(self) -> str:
        """Why the assets that are held cannot stand for the book, if they are under half of it."""
        return _shortfall(self.missing)


def as_weights(weights: Any, assets: Sequence[str], kind: str) -> Weights:
    """Amounts that were read for the other kind of panel are read again."""
    levels = kind == "levels"
    if isinstance(weights, Weights):
        if weights.unit in (
            ("sensitivities", "fractions", "percent") if levels else ("fractions", "percent", "values")
        ):
            return weights
        pairs: Any = weights.given
    elif isinstance(weights, Mapping | pd.Series):
        pairs = weights.items()
    elif isinstance(weights, list | tuple | np.ndarray) and len(weights) == len(assets):
        pairs = zip(assets, weights, strict=True)
    else:
        raise InputError(
            "The weights must give a number for each holding, such as {'AAPL': 0.6, 'XOM': -0.4}. "
            "For a file or a pasted list, use read_weights."
        )
    return weigh(pairs, "sensitivities" if levels else None)


def match_holdings(
    weights: Mapping[str, float], assets: Sequence[str], labels: Mapping[str, str], unusable: Collection[str] = ()
) -> Book:
    """Match by name or label, in any case. The weights that are found stay as given: none is scaled up."""
    names = [name for name, weight in weights.items() if weight]
    found = assets_held(names, assets, labels)
    cash = [name for name in names if name not in found and is_cash(name)]
    gross = sum(abs(weights[name]) for name in names if name not in cash)
    absent = {name: abs(weights[name]) / gross for name in names if name not in found and name not in cash}
    totals: dict[str, float] = {}
    for name, asset in found.items():
        totals[asset] = totals.get(asset, 0) + weights[name]
    lacking = {asset: abs(weight) / gross for asset, weight in totals.items() if asset in unusable and weight}
    held = {asset: weight for asset, weight in totals.items() if asset not in unusable and weight}
    warnings = [
        _left_out(parts, why)
        for parts, why in ((absent, "Not in the panel"), (lacking, "Missing or constant in a window"))
        if parts
    ]
    if not held:
        raise InputError(
            " ".join(["None of the holdings can be used.", *warnings])
            + f" Give weights for assets such as {listed([a for a in assets if a not in unusable][:3])}."
        )
    # In a panel of currencies, a balance in dollars is a holding of USD.
    if (tickers := [name for name in found if is_cash(name) and name.isalpha()]) and sum(map(is_cash, assets)) < 3:
        warnings.append(
            f"{tickers[0]} is taken to be the panel's asset of that name. If it is cash, call it Cash line."
        )
    notes = []
    if respelt := [f"{shortened(name, 30)} as {asset}" for name, asset in found.items() if name != asset]:
        notes.append(f"Read {listed(respelt, 3)}.")
    if twice := [asset for asset, count in Counter(found.values()).items() if count > 1]:
        notes.append(f"Added up the lines of {listed(twice)}.")
    if cash:
        notes.append(f"Counted {listed(cash, 3)} as cash, which has no risk.")
    voiding = [Caution(text, voids=True)] if (text := _shortfall(absent | lacking)) else []
    return Book(held, absent | lacking, tuple(notes), (*voiding, *map(Caution, warnings)))


def _shortfall(missing: Mapping[str, float]) -> str:
    if (matched := 1 - sum(missing.values())) >= 0.5 - 1e-9:
        return ""
    return (
        f"Only {share_text(min(matched, 0.49))} of the gross book is matched to assets that can be used, which is too "
        "little to stand for its risk. Match the other holdings by hand, or add them to the panel."
    )


def _left_out(parts: Mapping[str, float], why: str) -> str:
    largest = sorted(parts, key=lambda name: -parts[name])
    names = [f"{shortened(name, 40)} ({share_text(parts[name])})" if len(parts) > 1 else name for name in largest]
    return f"{why}, so left out: {listed(names, _MOST_NAMED)}, or {share_text(sum(parts.values()))} of the gross book."
