"""What sort of thing each cell of a block holds."""

from dataclasses import dataclass

import numpy as np

from data.reading.cells.numbers import MISSING, matches, number_like
from data.reading.files.grid import Grid, Positions, are_filled


@dataclass(frozen=True)
class Census:
    """Masks, (n_rows, n_columns). A filled cell that is neither a number nor a word marks a missing value."""

    filled: np.ndarray
    numbers: np.ndarray
    whole: np.ndarray
    words: np.ndarray

    @property
    def fractions(self) -> np.ndarray:
        return self.numbers & ~self.whole


def take_census(grid: Grid, rows: Positions, columns: Positions | None = None) -> Census:
    columns = range(grid.width) if columns is None else columns
    cells = grid.take(rows, columns)
    filled = are_filled(cells).reshape(len(rows), len(columns))
    cells = cells.filter(filled.ravel())
    numbers, whole, words = (np.zeros_like(filled) for _ in range(3))
    if len(cells):
        numeric = number_like(cells)
        numbers[filled] = numeric
        whole[filled] = numeric & matches(cells, r"""^['="]*\d+([.,]0+)?"?$""")
        words[filled & ~numbers] = ~matches(cells.filter(~numeric), MISSING)
    return Census(filled, numbers, whole, words)
