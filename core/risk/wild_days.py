"""Single days that decide a window's volatility."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from core.inputs import Array
from core.risk.by_holdings import drivers
from core.wording import iso, joined, listed, shortened

MOST_DAYS = 3
# In standard deviations of the other days: what is wild for one asset, and for a book.
_WILD_ASSET, _WILD_BOOK = 10, 5
# The least that is worth setting apart: of a panel's variance, of a book's volatility, and of the change in that.
_PART_OF_PANEL, _PART_OF_BOOK, _PART_OF_CHANGE = 0.02, 0.1, 0.25


@dataclass(frozen=True)
class WildDays:
    """The few days that carry much of a change in a book's volatility.

    Attributes
    ----------
    days : tuple of Timestamp
    names : str
        The days in words, each with the holding that made it, if one did.
    side : str
        The window that they are in: ``"before"`` or ``"after"``.
    without : float
        That window's volatility without them, for one period.
    most : bool
        Whether they carry over half of the change.
    doubts : tuple of str
        What the panel's reader suspects of those returns.
    """

    days: tuple[pd.Timestamp, ...]
    names: str
    side: str
    without: float
    most: bool
    doubts: tuple[str, ...]


def tamed(x: Array) -> Array:
    """A window with each wild return at its asset's median, on the days when such returns matter to the whole panel."""
    centre = np.median(x, axis=0)
    squares = np.square(x - centre)
    usual = np.partition(squares, -MOST_DAYS, axis=0)[:-MOST_DAYS].mean(axis=0)
    wild = (squares > _WILD_ASSET**2 * usual) & (usual > 0)
    wild &= squares.sum(axis=1, where=wild, keepdims=True) > _PART_OF_PANEL * squares.sum()
    return np.where(wild, centre, x) if wild.any() else x


def wild_days(
    samples: Sequence[Array],
    weights: Array,
    days: Sequence[pd.DatetimeIndex],
    assets: Sequence[str],
    levels: bool,
    suspects: pd.DataFrame | None,
) -> WildDays | None:
    """The wild days of the more volatile window, if leaving them out undoes a quarter of the change or more."""
    books = [x @ weights for x in samples]
    side = int(books[1].std() > books[0].std())
    book, high, low = books[side], books[side].std(), books[1 - side].std()
    sizes = np.abs(book - np.median(book))
    order = np.argsort(-sizes)
    wild = np.sort([row for row in order[:MOST_DAYS] if sizes[row] > _WILD_BOOK * book[order[MOST_DAYS:]].std()])
    if not len(wild) or high - low < _PART_OF_BOOK * low:
        return None
    # A further wild day is named only if it is of the same order as the largest.
    wild = wild[sizes[wild] >= sizes.max() / 3]
    without = float(np.delete(book, wild).std())
    if (carried := (high - without) / (high - low)) < _PART_OF_CHANGE:
        return None
    names, doubts = [], []
    for day, moves in zip(days[side][wild], samples[side][wild], strict=True):
        parts = weights * moves * np.sign(weights @ moves)
        asset, alone = assets[parts.argmax()], parts.max() > 0.5 * parts.sum()
        names.append(iso(day) + (f" ({shortened(asset, 30)} {_move(moves[parts.argmax()], levels)})" if alone else ""))
        doubts += _doubts(suspects, day, [name for name, part in zip(assets, parts, strict=True) if part > 0])
    found = tuple(days[side][wild])
    return WildDays(found, joined(names), ("before", "after")[side], without, bool(carried > 0.5), tuple(doubts))


def split_doubts(
    samples: Sequence[Array],
    weights: Array,
    days: Sequence[pd.DatetimeIndex],
    assets: Sequence[str],
    suspects: pd.DataFrame | None,
) -> list[str]:
    """Sentences on the holdings' wild days, if the split between volatilities and correlations rests on them.

    Wild returns that leave the book's volatility alone may still raise the holdings' and lower their correlations.
    """
    wild = [(tamed(x) != x).any(axis=1) for x in samples]
    calm = [x[~rows] for x, rows in zip(samples, wild, strict=True)]
    if not 0 < sum(rows.sum() for rows in wild) <= MOST_DAYS or len(weights) < 2:
        return []
    steps, others = (drivers(x, weights)[["from_volatility", "from_correlation"]].sum() for x in (samples, calm))
    if (steps - others).abs().min() < _PART_OF_CHANGE * steps.abs().max():
        return []
    found = [day for own, rows in zip(days, wild, strict=True) for day in own[rows]]
    doubts = [text for day in found for text in _doubts(suspects, day, assets)]
    return [f"That split owes much to wild moves on {listed(found)}.", *doubts]


def _move(value: float, levels: bool) -> str:
    """A simple return, as the panel's notes give it. A value that no price could make is left as it is."""
    text = f"{value:+.3g}" if levels or abs(value) > 10 else f"{np.expm1(value):+.{0 if abs(value) > 0.1 else 1}%}"
    return text.replace("-", "−", text.startswith("-"))


def _doubts(suspects: Any, day: pd.Timestamp, assets: Sequence[str]) -> list[str]:
    if suspects is None:
        return []
    rows = suspects[(suspects["date"] == day) & suspects["asset"].isin(assets)].head(1)
    return [
        f"The move of {shortened(asset, 30)} on {iso(day)} may be a fault in the data. {reason}"
        for asset, reason in zip(rows["asset"], rows["reason"], strict=True)
    ]
