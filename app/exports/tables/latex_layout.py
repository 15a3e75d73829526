"""Fitting a table between the margins of LaTeX's article class, from an upper estimate of its letters' widths."""

import math
import textwrap
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from app.documents import Table

# In points: the text of a 10-point article, and the space between two columns.
LINE, GAP = 345.0, 6.0
# The width of a digit, in points, from the largest type to the smallest.
_DIGIT = {"small": 4.63, "footnotesize": 4.26, "scriptsize": 3.99}
# In digits, for Computer Modern. Any other letter counts as the widest capital.
_LETTERS = {
    **dict.fromkeys("0123456789acegosz/*?$_°“”", 1.0),
    **dict.fromkeys("bdhknpquvxyS", 1.12),
    **dict.fromkeys(".,:;!'’ijlf[]|", 0.62),
    **dict.fromkeys(" -()rtI", 0.79),
    **dict.fromkeys("ABCDEFGHJKLNOPQRTUVXYZw+−×<>=&", 1.58),
    **dict.fromkeys("m%", 1.68),
}
_WIDEST, _BOLD, _SYMBOL, _LONGEST_WORD = 2.1, 1.17, 4.5, 14


@dataclass(frozen=True)
class Layout:
    """A table with its type size, and each column's width in points."""

    table: Table
    size: str
    widths: list[float]

    @cached_property
    def numeric(self) -> list[bool]:
        return self.table.numeric()

    @property
    def lines(self) -> int:
        """Those of the tallest row."""

        def height(texts: list[str]) -> int:
            parts = (_DIGIT[self.size] * _digits(text) / width for text, width in zip(texts, self.widths, strict=True))
            # A ragged line is seldom full.
            return max(math.ceil(1.3 * part if part > 1.001 else min(part, 1)) for part in parts)

        rows = self.table.cells()
        return max([1, *(height([c.text for c in row]) + height([c.below for c in row]) for row in rows)])

    def wraps(self, text: str, column: int, bold: bool) -> bool:
        return _DIGIT[self.size] * _digits(text, bold) > self.widths[column] + 1e-6


def fitted(table: Table) -> list[Layout]:
    """In the largest type that fits, with text wrapped if need be. Failing that, in parts that repeat column one."""
    natural, least = _extents(table)
    for size, digit in _DIGIT.items():
        room = (LINE - GAP * (len(least) - 1)) / digit
        if least.sum() <= room or (size == "scriptsize" and len(least) <= 2):
            # No column gets more than it needs, and the widest are cut first.
            caps = np.linspace(natural.max(), 0, 400)
            cap = next((cap for cap in caps if np.clip(cap, least, natural).sum() <= room), 0)
            return [Layout(table, size, list(digit * np.clip(cap, least, natural)))]
    first, *rest = table.shown.items()
    halves = rest[: len(rest) // 2], rest[len(rest) // 2 :]
    return [layout for half in halves for layout in fitted(replace(table, columns=dict([first, *half])))]


def pieces(word: str) -> list[str]:
    """The parts between which a line may break. Only a very long word has several."""
    return [word] if len(word) <= _LONGEST_WORD else textwrap.wrap(word, _LONGEST_WORD // 2, break_on_hyphens=False)


def _extents(table: Table) -> tuple[np.ndarray, np.ndarray]:
    """In digits, each column's width on one line, and that of its longest word."""
    rows, spans = table.cells(), [(over, count) for over, count in table.spans() for _ in range(count)]
    natural, least = [], []
    for i, (column, (over, count)) in enumerate(zip(table.shown.values(), spans, strict=True)):
        texts = [("" if column.symbol else column.heading, False), *((row[i].text, bool(row[i].mark)) for row in rows)]
        texts += [(f"({row[i].below})", False) for row in rows if row[i].below]
        floor = max(_SYMBOL * bool(column.symbol), _digits(over) / count, 1)
        words = (_digits(piece, bold) for text, bold in texts for word in text.split() for piece in pieces(word))
        natural.append(max([floor, *(_digits(*text) for text in texts)]))
        least.append(max([floor, *words]))
    return np.array(natural), np.array(least)


def _digits(text: str, bold: bool = False) -> float:
    return sum(_LETTERS.get(letter, _WIDEST) for letter in text) * (_BOLD if bold else 1)
