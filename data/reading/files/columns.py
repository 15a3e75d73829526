"""A long, narrow table is read a column at a time, so it is stored so: in Arrow's blocks, which are never joined."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from data.limits import check_cells
from data.reading.files.grid import TEXT, Grid, Positions, are_filled, as_slice

_BLOCK, _SMALLEST, _WIDEST = 1 << 20, 1 << 14, 32


@dataclass(frozen=True)
class ColumnGrid(Grid):
    """Rows of one length. Every column is cut into blocks at the same rows."""

    columns: list[pa.ChunkedArray]

    @cached_property
    def widths(self) -> np.ndarray:
        return np.broadcast_to(self.width, len(self.columns[0]))

    @cached_property
    def width(self) -> int:
        return len(self.columns)

    @cached_property
    def used_rows(self) -> np.ndarray:
        used = np.zeros(self.height, dtype=bool)
        for column in self.columns:
            used |= np.concatenate([are_filled(block) for block in column.chunks])
            if used.all():
                break
        return np.flatnonzero(used)

    @cached_property
    def _starts(self) -> np.ndarray:
        return np.cumsum([0, *map(len, self.columns[0].chunks)])

    def take(self, rows: Positions, columns: Positions) -> pa.Array:
        check_cells(len(rows) * len(columns))
        pieces = [piece for column in columns for piece in self._pieces(rows, column)]
        cells = pa.concat_arrays([pa.array([], pa.string()), *pieces]).cast(TEXT)
        return cells.take(np.arange(len(cells)).reshape(len(columns), -1).T.ravel()) if len(columns) > 1 else cells

    def distinct(self, rows: Positions, column: int) -> tuple[list[str], np.ndarray]:
        pieces = self._pieces(rows, column)
        first = pieces[0][:1_001] if pieces else ()
        if len(first) <= 1_000:
            return super().distinct(rows, column)
        # Each date, or else each name, stands on many rows in turn, and comparing them is faster than hashing.
        repeated = pc.equal(first[1:], first[:-1]).true_count > 900
        spells = [pc.run_end_encode(piece) for piece in pieces] if repeated else []
        encoded = pa.chunked_array([spell.values for spell in spells] or pieces).dictionary_encode().chunks
        codes = [block.indices.to_numpy() for block in encoded]
        for i, spell in enumerate(spells):
            codes[i] = codes[i].repeat(np.diff(spell.run_ends.to_numpy(), prepend=0))
        return encoded[-1].dictionary.to_pylist(), np.concatenate(codes, dtype=np.int64)

    def _pieces(self, rows: Positions, column: int) -> list[pa.Array]:
        if isinstance(stretch := as_slice(rows), slice):
            return [piece for piece in self.columns[column][stretch].chunks if len(piece)]
        rows = np.asarray(rows, dtype=np.int64)
        if len(rows) <= 100:
            return [pa.array([self.columns[column][row].as_py() for row in rows.tolist()], pa.string())]
        blocks = np.searchsorted(self._starts, rows, side="right") - 1
        cuts = np.flatnonzero(np.diff(blocks, prepend=-1))
        return [
            self.columns[column].chunk(block).take(some - self._starts[block])
            for block, some in zip(blocks[cuts].tolist(), np.split(rows, cuts[1:]), strict=False)
        ]


def split_by_columns(text: bytes, separator: str) -> ColumnGrid | None:
    """None if the table is small or wide, or its rows differ in length. Quotation marks are left in the cells."""
    first_line = re.split(rb"[\r\n]", text[:_SMALLEST], maxsplit=1)[0]
    names = [str(i) for i in range(first_line.count(separator.encode()) + 1)]
    if not 1 < len(names) <= _WIDEST or len(text) < _SMALLEST or separator == " ":
        return None
    options = (
        pa.csv.ReadOptions(use_threads=False, column_names=names, block_size=2 * _BLOCK),
        pa.csv.ParseOptions(delimiter=separator, quote_char=False, ignore_empty_lines=False),
        pa.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
    )
    tables, start, height = [], 0, 0
    while start < len(text):
        stop = text.find(b"\n", start + _BLOCK) + 1 or len(text)
        # Arrow reads ahead in a thread, which must not be left holding memory that Python owns.
        block = pa.allocate_buffer(stop - start)
        pa.FixedSizeBufferWriter(block).write(memoryview(text)[start:stop])
        try:
            tables.append(pa.csv.read_csv(block, *options))
        except pa.ArrowInvalid:
            return None
        start, height = stop, height + len(tables[-1])
        check_cells(height * len(names))
    return ColumnGrid(pa.concat_tables(tables).columns)
