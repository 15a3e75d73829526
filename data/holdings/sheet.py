"""One table of a holdings file: its columns as text and as numbers, and the record of its reading."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa

from core.risk import assets_held
from core.wording import listed
from data.errors import AmbiguousError, DataError
from data.holdings.headings import Field, field_of
from data.reading.cells.headings import as_name
from data.reading.cells.numbers import is_missing, number_like, read_numbers
from data.reading.files.grid import TEXT, Grid
from data.reading.options import ReadOptions
from data.reading.record import Record

_PLAINLY = {
    "point": re.compile(r"\.(\d\d?|\d{4,})(?![\d.,])|,\d{3}[.,]\d|(?<![\d.,])0\.\d"),
    "comma": re.compile(r",(\d\d?|\d{4,})(?![\d.,])|\.\d{3}[.,]\d|(?<![\d.,])0,\d"),
}


@dataclass
class Reading:
    """What the user asked for and the panel's assets, with the notes, choices and alternatives that come of them."""

    asked: Mapping[str, str]
    matches: Mapping[str, str]
    assets: list[str]
    labels: Mapping[str, str]
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    choices: dict[str, str] = field(default_factory=dict)
    alternatives: dict[str, tuple[str, ...]] = field(default_factory=dict)

    def found(self, names: Iterable[str]) -> dict[str, str]:
        return assets_held(filter(None, dict.fromkeys(names)), self.assets, self.labels) if self.assets else {}

    def chosen(self, keyword: str, among: Iterable[str], noun: str) -> str | None:
        """The user's choice for a keyword, which must be among those that the file offers."""
        self.alternatives[keyword] = offered = tuple(among)
        value = self.asked.get(keyword)
        if value is not None and value not in offered:
            remedy = f"Choose from {listed(offered)}." if offered else "Leave that choice out."
            raise DataError(f"The weights have no {noun} named {value}. {remedy}", option=keyword, alternatives=offered)
        return value


@dataclass(frozen=True)
class Figures:
    """A column's numbers as written, so that 5% is 5. `doubt` is set where nothing settles the decimal mark."""

    values: np.ndarray
    percent: bool = False
    doubt: str = ""
    error: DataError | None = None


@dataclass(frozen=True)
class Sheet:
    """The `rows` of `grid` under `headings`, which are empty if there are none.

    `numbers` are the rows' lines in the file, and `sections` the titles that they stand under.
    """

    grid: Grid
    rows: np.ndarray
    headings: list[str]
    numbers: np.ndarray
    sections: list[str]
    separator: str = ""

    def only(self, kept: np.ndarray) -> "Sheet":
        sections = [title for title, keep in zip(self.sections, kept, strict=True) if keep]
        return Sheet(self.grid, self.rows[kept], self.headings, self.numbers[kept], sections, self.separator)

    @cached_property
    def texts(self) -> list[list[str]]:
        """By column."""
        cells = [as_name(cell) for cell in self.grid.take(self.rows, range(len(self.headings))).to_pylist()]
        return [cells[column :: len(self.headings)] for column in range(len(self.headings))]

    @cached_property
    def numeric(self) -> list[int]:
        """The columns in which most of what is written is numbers."""
        written = [[cell for cell in texts if not is_missing(cell)] for texts in self.texts]
        return [i for i, cells in enumerate(written) if cells and 2 * are_numbers(cells).sum() >= len(cells)]

    @cached_property
    def worded(self) -> list[int]:
        return [i for i, texts in enumerate(self.texts) if i not in self.numeric and any(texts)]

    @cached_property
    def figures(self) -> dict[int, Figures]:
        """A column that does not show its decimal mark takes that of the others."""
        marks = {i: _decimal_mark(self.texts[i]) for i in self.numeric}
        shown = set(marks.values()) - {None}
        # Dollars and pounds settle what 45,000 is.
        if not shown and any(re.search("[$£]", text) for i in self.numeric for text in (self.title(i), *self.texts[i])):
            shown = {"point"}
        common = shown.pop() if len(shown) == 1 else None
        return {i: self._figures(i, marks[i] or common) for i in self.numeric}

    def headed(self, *fields: Field) -> list[int]:
        return [i for i, heading in enumerate(self.headings) if field_of(heading) in fields]

    def title(self, column: int) -> str:
        heading = self.headings[column]
        return heading if heading and self.headings.index(heading) == column else f"column {column + 1}"

    def _figures(self, column: int, mark: str | None) -> Figures:
        record = Record(ReadOptions(decimal=mark), choices={"separator": self.separator})
        try:
            read = read_numbers(self.grid, self.rows, [column], record)
        except AmbiguousError:
            message = f"The numbers of {self.title(column)} come with both points and commas. Write them all alike."
            return Figures(np.full(len(self.rows), np.nan), error=DataError(message))
        values, texts = read.values[:, 0].copy(), self.texts[column]
        signed = np.array(["%" in text or "％" in text for text in texts])
        values[signed] = np.round(values[signed] * 100, 10)
        values[[text.startswith("<") for text in texts]] = 0
        doubt = next((note.text for note in record.notes if note.text.startswith("Nothing settles")), "")
        return Figures(values, bool(read.percent_signs[0]), doubt)


def are_numbers(cells: list[str]) -> np.ndarray:
    return number_like(pa.array(cells, TEXT))


def _decimal_mark(texts: list[str]) -> str | None:
    numbers = [text for text, number in zip(texts, are_numbers(texts), strict=True) if number]
    votes = {mark: sum(bool(pattern.search(text)) for text in numbers) for mark, pattern in _PLAINLY.items()}
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None
