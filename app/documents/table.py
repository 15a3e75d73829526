"""A table: values at full precision, and how each column is shown."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, TypeVar

import pandas as pd

from core.wording import iso, p_text

NA = "NA"
# It starts with a digit, and is neither a date nor a name such as "2 Yr" or "3M".
_FIGURE = re.compile(r"(?!\d{4}-)[<+\-−]*\d(?:[^A-Z]|NA)*")
Item = TypeVar("Item")


@dataclass(frozen=True)
class Column:
    """How a column is shown.

    Attributes
    ----------
    format, unit : str
        For numbers: a Python format that ends in f or %, such as ".1%", "+.3f" or ",.0f", and what follows, as "°".
    over : str
        An upper heading, which neighbours share: "PC1" over "Strength" and "Direction".
    symbol : str
        LaTeX mathematics that stands for the heading in a paper.
    """

    heading: str
    format: str = ""
    unit: str = ""
    over: str = ""
    symbol: str = ""


@dataclass(frozen=True)
class Cell:
    """A value with its own text.

    Attributes
    ----------
    value : float or None
        The number for a workbook, which shows it as `text`.
    below : str
        A second, smaller line.
    mark : str
        Makes it bold, as a rejection is: "eigenvalue", "direction" or "other".
    """

    text: str
    value: float | None = None
    below: str = ""
    mark: str = ""


def p_cell(p: float, floor: float | None = None, *, below: str = "", mark: str = "") -> Cell:
    """A p-value. One from draws has a floor, and is rounded up. For any other the floor is None or NaN."""
    text = p_text(p, floor)
    return Cell(text, None if pd.isna(p) else float(p) if pd.isna(floor) else float(text), below, mark)


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of text, numbers, dates or `Cell`s.

    Attributes
    ----------
    frame : DataFrame
        Its index is not shown.
    columns : mapping or None
        Those of the frame's columns that are shown. None shows all, under their own names.
    title, legend : str
        What it is, and how to read it.
    sheet, file : str
        Its sheet in the workbook, and its CSV file in the zip, without the ending. Without a name it has none. The file
        has all of the frame's columns. Tables that share a name are joined: in one list if their columns are the same.
    """

    frame: pd.DataFrame
    columns: Mapping[str, Column] | None = None
    title: str = ""
    legend: str = ""
    sheet: str = ""
    file: str = ""

    @property
    def shown(self) -> Mapping[str, Column]:
        return self.columns or {name: Column(str(name)) for name in self.frame.columns}

    def cells(self) -> list[list[Cell]]:
        """The rows as they are read."""
        columns = self.shown
        rows = self.frame[list(columns)].itertuples(index=False, name=None)
        return [[_cell(value, column) for value, column in zip(row, columns.values(), strict=True)] for row in rows]

    def numeric(self) -> list[bool]:
        """For each shown column, whether it holds figures, which are aligned right."""
        return [any(map(_is_figure, self.frame[name].iloc[:50])) for name in self.shown]

    def spans(self) -> list[tuple[str, int]]:
        """The upper headings from left to right, each with its number of columns. Columns with none have ""."""
        return [(over, len(list(columns))) for over, columns in groupby(c.over for c in self.shown.values())]

    def across(self, most: int) -> list["Table"]:
        """The table in parts that fit a page, with at most `most` upper headings each. The first columns repeat."""
        groups = [dict(items) for _, items in groupby(self.shown.items(), lambda item: item[1].over)]
        if len(groups) <= most + 1:
            return [self]
        # Upper headings that recur with the same lower ones, as the components do, are what is dealt out.
        lower = [tuple(column.heading for column in group.values()) for group in groups]
        dealt = [i for i, headings in enumerate(lower) if lower.count(headings) > 1]
        parts = batches(dealt, most)
        left_out = [set(dealt) - set(part) for part in parts]
        for others in left_out[:-1]:
            others.update(range(dealt[-1], len(groups)))
        kept = [[group for i, group in enumerate(groups) if i not in others] for others in left_out]
        return [replace(self, columns={k: c for group in part for k, c in group.items()}) for part in kept]


def batches(items: Sequence[Item], most: int) -> list[Sequence[Item]]:
    """As few as will do, and of even sizes, so that no last one holds a stray item."""
    size = math.ceil(len(items) / math.ceil(len(items) / most)) if items else 1
    return [items[i : i + size] for i in range(0, len(items) or 1, size)]


def _cell(value: Any, column: Column) -> Cell:
    if isinstance(value, Cell):
        return value
    if isinstance(value, str):
        return Cell(value)
    if pd.isna(value):
        return Cell(NA)
    if isinstance(value, pd.Timestamp):
        return Cell(iso(value))
    if pd.api.types.is_bool(value):
        return Cell("yes" if value else "no")
    return Cell(f"{value:{column.format or (',' if pd.api.types.is_integer(value) else '.4g')}}{column.unit}")


def _is_figure(value: Any) -> bool:
    if isinstance(value, Cell):
        return value.value is not None or _is_figure(value.text)
    if isinstance(value, str):
        return value == NA or (len(value) < 28 and bool(_FIGURE.fullmatch(value)))
    return not isinstance(value, pd.Timestamp)
