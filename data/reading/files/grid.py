"""A sheet of cells that can be read as text: the one form that every kind of file is brought to."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from data.limits import check_cells

Positions = Sequence[int] | np.ndarray
TEXT = pa.large_string()


@dataclass(frozen=True, kw_only=True)
class Grid(ABC):
    """Rows of trimmed text, which may differ in length.

    `line` is what the file's owner would call a row of this grid. `hidden` marks a sheet that its owner does not see.
    """

    line: str = "row"
    hidden: bool = False

    @staticmethod
    def of(cells: pa.Array, widths: np.ndarray, typed: np.ndarray | None = None, line: str = "row") -> "RowGrid":
        cells = pa.concat_arrays([cells.cast(TEXT), pa.array([""], TEXT)])
        starts = np.concatenate([[0], np.cumsum(widths, dtype=np.int64)])
        return RowGrid(cells, starts, None if typed is None else np.append(typed, False), line=line)

    @staticmethod
    def from_rows(rows: Iterable[Sequence[str]], typed: np.ndarray | None = None) -> "RowGrid":
        chunks, rows = [pa.array([], TEXT)], iter(rows)
        widths: list[int] = []
        while batch := list(islice(rows, 500)):
            chunks.append(pc.utf8_trim_whitespace(pa.array([cell for row in batch for cell in row], TEXT)))
            widths += map(len, batch)
        return Grid.of(pa.concat_arrays(chunks), np.array(widths, dtype=np.int64), typed)

    @cached_property
    @abstractmethod
    def widths(self) -> np.ndarray:
        """How many cells each row has."""

    @cached_property
    @abstractmethod
    def used_rows(self) -> np.ndarray:
        """The rows that are not blank."""

    @abstractmethod
    def take(self, rows: Positions, columns: Positions) -> pa.Array:
        """The cells of a block, row by row. Those beyond a row's end are empty."""

    def stored_numbers(self, rows: Positions, columns: Positions) -> np.ndarray | None:
        """Which of a block's cells the file stored as numbers, whose decimal mark is not in doubt. None for text."""
        return None

    def stored_block(self, rows: np.ndarray, columns: Positions) -> np.ndarray | None:
        """A block's values, (n_rows, n_columns), if the file stored them all as numbers. It may be no copy."""
        return None

    @property
    def height(self) -> int:
        return len(self.widths)

    @cached_property
    def width(self) -> int:
        return int(self.widths.max(initial=0))

    def row(self, row: int) -> list[str]:
        """One row, padded to the grid's width."""
        return self.take([row], range(self.width)).to_pylist()

    def distinct(self, rows: Positions, column: int) -> tuple[list[str], np.ndarray]:
        """A column's distinct texts in order of appearance, and which of them each row holds."""
        encoded = self.take(rows, [column]).dictionary_encode()
        return encoded.dictionary.to_pylist(), encoded.indices.to_numpy().astype(np.int64)

    def transposed(self, first_row: int) -> "Grid":
        rows, columns = self.used_rows[self.used_rows >= first_row], range(self.width)
        order = np.arange(len(rows) * self.width).reshape(len(rows), -1).T.ravel()
        typed = self.stored_numbers(rows, columns)
        widths = np.full(self.width, len(rows))
        return Grid.of(self.take(rows, columns).take(order), widths, None if typed is None else typed[order], "column")


@dataclass(frozen=True)
class RowGrid(Grid):
    """`cells` holds the rows end to end, and then one empty cell that stands for all those beyond a row's end.

    Row i starts at `starts[i]`. `typed` marks the cells that were stored as numbers.
    """

    cells: pa.Array
    starts: np.ndarray
    typed: np.ndarray | None = None

    @cached_property
    def widths(self) -> np.ndarray:
        return np.diff(self.starts)

    @cached_property
    def used_rows(self) -> np.ndarray:
        ends = np.frombuffer(self.cells.buffers()[1], np.int64)[self.cells.offset :]
        return np.flatnonzero(np.diff(ends[self.starts]))

    def take(self, rows: Positions, columns: Positions) -> pa.Array:
        places = self._locate(rows, columns)
        if len(places) < 1_000 or places[-1] - places[0] >= 2 * len(places) or (places[1:] <= places[:-1]).any():
            return self.cells.take(places)
        # A filter copies whole stretches of cells at once, where a take copies them one by one.
        wanted = np.zeros(places[-1] - places[0] + 1, dtype=bool)
        wanted[places - places[0]] = True
        return self.cells[places[0] : places[-1] + 1].filter(wanted)

    def stored_numbers(self, rows: Positions, columns: Positions) -> np.ndarray | None:
        return None if self.typed is None else self.typed[self._locate(rows, columns)]

    def _locate(self, rows: Positions, columns: Positions) -> np.ndarray:
        check_cells(len(rows) * len(columns))
        rows, columns = np.asarray(rows, dtype=np.int64), np.asarray(columns, dtype=np.int64)
        positions = self.starts[rows, None] + columns
        if columns.max(initial=0) >= self.widths[rows].min(initial=self.width):
            positions[columns >= self.widths[rows, None]] = len(self.cells) - 1
        return positions.ravel()


def as_slice(rows: Positions) -> Any:
    """Many consecutive rows as a slice, which picks them without a copy. Any others come back as they are."""
    if isinstance(rows, np.ndarray) and len(rows) > 100 and rows[-1] - rows[0] == len(rows) - 1:
        return slice(int(rows[0]), int(rows[-1]) + 1) if (rows[1:] > rows[:-1]).all() else rows
    return rows


def are_filled(cells: pa.Array) -> np.ndarray:
    return np.asarray(pc.binary_length(cells).to_numpy() > 0)


def to_mask(flags: pa.Array) -> np.ndarray:
    return flags.to_numpy(zero_copy_only=False)


def spread(rows: np.ndarray, count: int) -> np.ndarray:
    """The first `count` rows, and as many again from all along the rest."""
    if len(rows) <= 2 * count:
        return rows
    return np.concatenate([rows[:count], rows[np.linspace(count, len(rows) - 1, count).astype(int)]])
