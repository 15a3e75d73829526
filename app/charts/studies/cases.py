"""What each row of a study simulated, in words."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from core.studies import TAIL_NAMES

_PARTS: dict[str, Callable[[Any], str]] = {
    "scenario": str.capitalize,
    "level": str.capitalize,
    "measure": str.capitalize,
    "tails": TAIL_NAMES.__getitem__,
    "n_assets": "{} assets".format,
    "fitted": "{} factors".format,
    "component": "PC{}".format,
    "h": lambda h: f"h = {h:g}" if h != 1 else "",
    "theta": lambda theta: f"θ = {theta:g}°" if theta else "",
}


def case_names(table: pd.DataFrame) -> list[str]:
    """What each row simulated, such as "t₃, 2 factors, PC1"."""
    parts = [table[name].map(text) for name, text in _PARTS.items() if name in table]
    return [", ".join(filter(None, texts)) for texts in zip(*parts, strict=True)]
