"""Making sure that each value stands under its own heading."""

import numpy as np

from core.wording import counted, listed
from data.errors import DataError
from data.reading.cells.census import take_census
from data.reading.cells.headings import is_date_heading
from data.reading.files.columns import ColumnGrid
from data.reading.files.grid import Grid, are_filled
from data.reading.files.typed import TypedGrid
from data.reading.record import Record


def aligned_head(grid: Grid, head: np.ndarray, rows: np.ndarray, position: int, record: Record) -> list[list[str]]:
    """The text of the heading rows, refused if the body's cells cannot be matched to it."""
    if isinstance(grid, ColumnGrid | TypedGrid):
        return [grid.row(row) for row in head]
    widths = grid.widths[rows]
    usual = int(np.bincount(widths).argmax())
    spaced = record.choices.get("separator") == "space"
    if spaced and len(head) > 1 and grid.widths[head[-1]] == 1 < usual - 1 <= grid.widths[head[-2]]:
        head = head[:-1]  # pandas prints the name of the dates on a line of its own, under the assets'.
    texts = [grid.row(row) for row in head]
    # A heading split by spaces cannot be told from a title by its length.
    near = head[-1:] if spaced else head[-6:]
    top = int(grid.widths[near].max(initial=0))
    if top < 2 and usual > 2:
        top = usual
    elif top == usual - 1 and _lacks_corner(grid, texts, rows, position, usual):
        texts = [
            ["", *cells[:-1]] if grid.widths[row] == top else cells for row, cells in zip(head, texts, strict=True)
        ]
        record.guess("The heading is one cell short, so the first column is taken to have no name.")
        top = usual
    top = top or usual
    longer = rows[widths > top]
    if len(longer) and (spilt := take_census(grid, longer, range(top, grid.width)).numbers.any(axis=1)).any():
        row = longer[spilt.argmax()]
        raise DataError(
            f"Row {row + 1:,} has {grid.widths[row]:,} cells where {top:,} are expected, so its values may be in the "
            "wrong columns. Quote the numbers that hold a separator, or name every column.",
            option="separator" if record.options.separator else None,
        )
    if spaced and (widths != top).any():
        row = rows[(widths != top).argmax()]
        raise DataError(
            f"Row {row + 1:,} has {grid.widths[row]:,} cells where {top:,} are expected, and spaces do not show which "
            "is which. Save the file with commas or tabs."
        )
    named = max((i + 1 for cells in texts[-6:] for i, cell in enumerate(cells) if cell), default=usual)
    if len(shorter := rows[widths < min(named, widths.max())]):
        record.warn(
            f"The last cells of {counted(len(shorter), 'row')} are absent, and count as missing: row "
            f"{listed((f'{row + 1:,}' for row in shorter), 5)}. Check that the file is not cut short."
        )
    return texts


def _lacks_corner(grid: Grid, texts: list[list[str]], rows: np.ndarray, position: int, width: int) -> bool:
    """R writes no heading above its row names."""
    if not texts or not texts[-1][0] or (position >= 0 and is_date_heading(texts[-1][position])):
        return False
    return bool(are_filled(grid.take(rows, [width - 1])).any())
