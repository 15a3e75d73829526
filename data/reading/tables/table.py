"""One table of a grid, with a day for each row."""

from bisect import bisect
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.wording import listed
from data.errors import DataError
from data.reading.cells.census import Census, take_census
from data.reading.cells.headings import is_date_heading
from data.reading.files.grid import Grid, spread


@dataclass(frozen=True)
class Table:
    """The `rows` of a grid that hold values, under the `head` rows' text.

    `days` gives, for each column of dates, every row's day or NaT. The main calendar is first. A table that came
    without dates has its calendar under the position -1. `title` is all the text above that names no column.
    """

    grid: Grid
    head: list[list[str]]
    rows: np.ndarray
    days: dict[int, np.ndarray]
    title: str = ""

    @property
    def date_position(self) -> int:
        return next(iter(self.days))

    @cached_property
    def sample(self) -> Census:
        return take_census(self.grid, spread(self.rows, 30))

    @cached_property
    def numeric(self) -> list[int]:
        """The columns of numbers, with those that look empty: a sample may miss a short history."""
        numeric = self.sample.numbers.sum(axis=0) >= self.sample.words.sum(axis=0)
        # Prices with a word such as 'suspended' on most days are still prices.
        numeric |= self.sample.fractions.sum(axis=0) > 2
        return [i for i in np.flatnonzero(numeric).tolist() if i not in self.days]

    @cached_property
    def headings(self) -> list[str]:
        """The one row that best heads all the columns."""
        rows = [cells for cells in self.head if self.is_labelled_as_dates(cells)][-1:] or self.head[::-1]
        return max(rows, key=lambda cells: sum(map(bool, cells)), default=[""] * self.grid.width)

    @cached_property
    def has_paired_dates(self) -> bool:
        """Whether there are several columns of dates, with values between them."""
        return any(min(self.days) < i < max(self.days) for i in self.numeric)

    @cached_property
    def calendar(self) -> tuple[np.ndarray, np.ndarray]:
        """The main calendar's distinct days in order, and which of them each row has."""
        return distinct_days(self.days[self.date_position])

    def calendar_of(self, column: int) -> int:
        """The dates that a column's values belong to: the nearest on its left, or on its right if values come first."""
        if not self.has_paired_dates:
            return self.date_position
        positions, values_first = self._pairing
        place = bisect(positions, column) - (not values_first)
        return positions[min(max(place, 0), len(positions) - 1)]

    @cached_property
    def _pairing(self) -> tuple[list[int], bool]:
        positions, valued = sorted(self.days), self.sample.numbers.sum(axis=0)
        return positions, bool(valued[: positions[0]].any() and not valued[positions[-1] + 1 :].any())

    def corner(self, cells: list[str]) -> str:
        """What a heading row says above the dates, which is often what the row is."""
        return cells[self.date_position] if self.date_position >= 0 else ""

    def is_labelled_as_dates(self, cells: list[str]) -> bool:
        return is_date_heading(self.corner(cells))

    def column_name(self, position: int) -> str:
        heading = self.headings[position]
        return heading if heading and self.headings.count(heading) == 1 else f"column {position + 1}"

    def find_column(self, wanted: str, among: list[int], option: str) -> int:
        """The column that an option names, by heading or position."""
        for spell in (str.strip, lambda text: text.strip().casefold()):
            for i in among:
                if spell(wanted) in (spell(self.headings[i]), f"column {i + 1}"):
                    return i
        names = [self.column_name(i) for i in among[:200]]
        raise DataError(
            f"There is no column '{wanted}'. Choose from {listed(names)}.", option=option, alternatives=names
        )


def distinct_days(days: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`np.unique` with its inverse. Days lie in a narrow range, so a table of them does the work of a sort."""
    numbers = days.astype("datetime64[D]", copy=False).view(np.int64)
    if not len(days) or np.isnat(first := numbers.min().view("datetime64[D]")):
        return np.unique(numbers.view("datetime64[D]"), return_inverse=True)
    offsets = numbers - first.view(np.int64)
    held = np.zeros(offsets.max() + 1, dtype=bool)
    held[offsets] = True
    return first + np.flatnonzero(held), (held.cumsum() - 1).take(offsets, out=offsets, mode="clip")
