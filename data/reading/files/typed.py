"""A grid whose file stored typed columns. They stay so, and only the cells that are looked at become text."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from data.limits import check_cells
from data.reading.files.grid import TEXT, Grid, Positions, are_filled, as_slice

_BLOCK = 100_000


@dataclass(frozen=True)
class TypedGrid(Grid):
    """Rows of headings, `head`, above columns of one length.

    Column i is `others[i]` if it is there, and else the next row of `numbers`, (n_columns, n_rows), in which NaN is a
    blank cell.
    """

    head: list[list[str]]
    numbers: np.ndarray
    others: dict[int, pa.Array]

    @cached_property
    def widths(self) -> np.ndarray:
        return np.broadcast_to(self.width, len(self.head) + self.numbers.shape[1])

    @cached_property
    def width(self) -> int:
        return len(self.numbers) + len(self.others)

    @cached_property
    def used_rows(self) -> np.ndarray:
        used = np.zeros(self.numbers.shape[1], dtype=bool)
        for column in sorted(range(self.width), key=self.others.__contains__):
            if used.all():
                break
            if column in self.others:
                texts, codes = self._encoded(slice(None), column)
                used |= are_filled(texts)[codes]
            else:
                used |= ~np.isnan(self.numbers[self._places[column]])
        return np.flatnonzero(np.append([any(cells) for cells in self.head], used))

    def take(self, rows: Positions, columns: Positions) -> pa.Array:
        check_cells(len(rows) * len(columns))
        rows, columns = np.asarray(rows, dtype=np.int64), np.asarray(columns, dtype=np.int64)
        in_body, numeric = rows >= len(self.head), self._places[columns] >= 0
        body = rows[in_body] - len(self.head)
        # Each part has its cells column by column, and `order` puts them row by row.
        parts = [
            pa.array([self.head[row][column] for column in columns.tolist() for row in rows[~in_body].tolist()], TEXT),
            _as_text(pa.array(self.numbers[np.ix_(self._places[columns[numeric]], body)].ravel(), from_pandas=True)),
            *(_as_text(self.others[column].take(body)) for column in columns[~numeric].tolist()),
        ]
        order, start = np.empty((len(columns), len(rows)), dtype=np.int64), 0
        for block in (np.ix_(numeric | True, ~in_body), np.ix_(numeric, in_body), np.ix_(~numeric, in_body)):
            shape = len(block[0]), block[1].size
            order[block] = start + np.arange(shape[0] * shape[1]).reshape(shape)
            start += shape[0] * shape[1]
        return pa.concat_arrays(parts).take(order.T.ravel())

    def stored_numbers(self, rows: Positions, columns: Positions) -> np.ndarray:
        numeric = self._places[np.asarray(columns, dtype=np.int64)] >= 0
        return np.outer(np.asarray(rows) >= len(self.head), numeric).ravel()

    def stored_block(self, rows: np.ndarray, columns: Positions) -> np.ndarray | None:
        places = self._places[np.asarray(columns, dtype=np.int64)]
        if places.min(initial=0) < 0 or rows.min(initial=len(self.head)) < len(self.head):
            return None
        block = self.numbers[places[0] : places[0] + 1] if len(places) == 1 else self.numbers[as_slice(places)]
        return block[:, self._in_body(rows)].T

    def distinct(self, rows: Positions, column: int) -> tuple[list[str], np.ndarray]:
        rows = np.asarray(rows, dtype=np.int64)
        above = int(np.count_nonzero(rows < len(self.head)))
        if (rows[:above] >= len(self.head)).any():
            return super().distinct(rows, column)
        texts, codes = self._encoded(self._in_body(rows[above:]), column)
        merged = pa.concat_arrays([self.take(rows[:above], [column]), texts]).dictionary_encode()
        renumbered = merged.indices.to_numpy().astype(np.int64)
        held = np.empty(len(rows), dtype=np.int32)
        held[:above] = renumbered[:above]
        for start in range(0, len(codes), _BLOCK):
            held[above + start : above + start + _BLOCK] = renumbered[above:][codes[start : start + _BLOCK]]
        return merged.dictionary.to_pylist(), held

    def transposed(self, first_row: int) -> Grid:
        """Without a copy, where the dates are among the headings and the names stand to the left of the numbers."""
        left = len(self.others)
        if first_row >= len(self.head) or not left or set(self.others) != set(range(left)):
            return super().transposed(first_row)
        head = [self.take(range(first_row, self.height), [column]).to_pylist() for column in range(left)]
        others = {i: pa.array(cells[left:], TEXT) for i, cells in enumerate(self.head[first_row:])}
        return TypedGrid(head, self.numbers.T, others, line="column")

    @cached_property
    def _places(self) -> np.ndarray:
        """Each column's row in `numbers`, or -1."""
        numeric = ~np.isin(np.arange(self.width), list(self.others))
        return np.where(numeric, numeric.cumsum() - 1, -1)

    def _in_body(self, rows: np.ndarray) -> np.ndarray | slice:
        if isinstance(stretch := as_slice(rows), slice):
            return slice(stretch.start - len(self.head), stretch.stop - len(self.head))
        return rows - len(self.head)

    def _encoded(self, body: np.ndarray | slice, column: int) -> tuple[pa.Array, np.ndarray]:
        """The text of the column's distinct values in order of appearance, and which of them each row holds."""
        if column not in self.others:
            codes, values = pd.factorize(self.numbers[self._places[column]][body], use_na_sentinel=False)
            return _as_text(pa.array(values, from_pandas=True)), codes
        cells = self.others[column][body] if isinstance(body, slice) else self.others[column].take(body)
        coded = pa.types.is_dictionary(cells.type)
        encoded = (cells.indices if coded else cells).dictionary_encode(null_encoding="encode")
        values = cells.dictionary.take(encoded.dictionary) if coded else encoded.dictionary
        return _as_text(values), encoded.indices.to_numpy()


def _as_text(cells: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(cells.type):
        cells = cells.dictionary_decode()
    text = cells.cast(TEXT).fill_null("")
    return text if pa.types.is_floating(cells.type) else pc.utf8_trim_whitespace(text)
