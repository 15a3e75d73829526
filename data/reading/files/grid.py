"""A sheet of text cells: the one form that every kind of file is brought to."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from data.limits import check_cells

Positions = Sequence[int] | np.ndarray
TEXT = pa.large_string()


@dataclass(frozen=True)
class Grid:
    """Rows of trimmed text, which may differ in length.

    `cells` holds them end to end, and then one empty cell that stands for all those beyond a row's end. Row i starts
    at `starts[i]`. `typed` marks the cells that the file itself stored as numbers, whose decimal mark is not in
    doubt; it is None for a text file. `line` is what the file's owner would call a row of this grid, and `hidden`
    marks a sheet that its owner does not see.
    """

    cells: pa.Array
    starts: np.ndarray
    typed: np.ndarray | None = None
    line: str = "row"
    hidden: bool = False

    @classmethod
    def of(cls, cells: pa.Array, widths: np.ndarray, typed: np.ndarray | None = None) -> "Grid":
        cells = pa.concat_arrays([cells.cast(TEXT), pa.array([""], TEXT)])
        starts = np.concatenate([[0], np.cumsum(widths, dtype=np.int64)])
        return cls(cells, starts, None if typed is None else np.append(typed, False))

    @classmethod
    def from_rows(cls, rows: Iterable[Sequence[str]], typed: np.ndarray | None = None) -> "Grid":
        chunks, rows = [pa.array([], TEXT)], iter(rows)
        widths: list[int] = []
        while batch := list(islice(rows, 500)):
            chunks.append(pc.utf8_trim_whitespace(pa.array([cell for row in batch for cell in row], TEXT)))
            widths += map(len, batch)
        return cls.of(pa.concat_arrays(chunks), np.array(widths, dtype=np.int64), typed)

    @property
    def height(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def widths(self) -> np.ndarray:
        return np.diff(self.starts)

    @cached_property
    def width(self) -> int:
        return int(self.widths.max(initial=0))

    @cached_property
    def filled(self) -> np.ndarray:
        """Whether each of `cells` holds anything."""
        return pc.binary_length(self.cells).to_numpy() > 0

    @cached_property
    def used_rows(self) -> np.ndarray:
        """The rows that are not blank."""
        return np.flatnonzero(np.logical_or.reduceat(self.filled, self.starts[:-1]) & (self.widths > 0))

    def locate(self, rows: Positions, columns: Positions) -> np.ndarray:
        """Positions in `cells`, (n_rows, n_columns)."""
        check_cells(len(rows) * len(columns))
        rows, columns = np.asarray(rows, dtype=np.int64), np.asarray(columns, dtype=np.int64)
        positions = self.starts[rows, None] + columns
        positions[columns >= self.widths[rows, None]] = len(self.cells) - 1
        return positions

    def take(self, rows: Positions, columns: Positions) -> pa.Array:
        """The cells of a block, row by row."""
        return self.cells.take(self.locate(rows, columns).ravel())

    def row(self, row: int) -> list[str]:
        """One row, padded to the grid's width."""
        cells = self.cells[self.starts[row] : self.starts[row + 1]].to_pylist()
        return cells + [""] * (self.width - len(cells))

    def distinct(self, rows: Positions, column: int) -> tuple[list[str], np.ndarray]:
        """A column's distinct texts in order of appearance, and which of them each row holds."""
        encoded = self.take(rows, [column]).dictionary_encode()
        return encoded.dictionary.to_pylist(), encoded.indices.to_numpy().astype(np.int64)

    def transposed(self, first_row: int) -> "Grid":
        positions = self.locate(self.used_rows[self.used_rows >= first_row], np.arange(self.width)).T
        typed = None if self.typed is None else self.typed[positions.ravel()]
        turned = Grid.of(self.cells.take(positions.ravel()), np.full(len(positions), positions.shape[1]), typed)
        return replace(turned, line="column")


def to_mask(flags: pa.Array) -> np.ndarray:
    return flags.to_numpy(zero_copy_only=False)


def spread(rows: np.ndarray, count: int) -> np.ndarray:
    """The first `count` rows, and as many again from all along the rest."""
    if len(rows) <= 2 * count:
        return rows
    return np.concatenate([rows[:count], rows[np.linspace(count, len(rows) - 1, count).astype(int)]])
