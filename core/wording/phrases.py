"""Counts, lists and dates inside a sentence."""

from collections.abc import Iterable
from typing import Any

import pandas as pd


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def joined(texts: list[str]) -> str:
    return f"{', '.join(texts[:-1])} and {texts[-1]}" if len(texts) > 1 else "".join(texts)


def listed(items: Iterable[object], most: int = 10) -> str:
    """'A, B and C', or 'A, B and 7 more'."""
    names = [iso(item) if isinstance(item, pd.Timestamp) else shortened(str(item)) for item in items]
    return joined([*names[:most], f"{len(names) - most:,} more"] if len(names) > most else names)


def shortened(text: str, most: int = 80) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def iso(date: Any) -> str:
    return str(pd.Timestamp(date).date())
