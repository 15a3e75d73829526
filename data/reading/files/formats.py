"""Telling a file's format from its first bytes."""

from data.errors import UnreadableError
from data.limits import check_columns
from data.reading.cells.numbers import matches, number_like
from data.reading.files.delimited import split_text
from data.reading.files.encoding import as_utf8
from data.reading.files.grid import Grid
from data.reading.files.parquet import read_parquet
from data.reading.files.partitions import PARQUET
from data.reading.files.sources import ZIP
from data.reading.files.workbook import read_workbook
from data.reading.record import Record

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def read_grids(content: bytes, record: Record) -> dict[str, Grid]:
    """The sheets that hold anything, by name. A file without sheets has one, named ''."""
    if content.startswith((ZIP, _OLD_EXCEL)):
        grids = read_workbook(content)
    elif content.startswith(PARQUET):
        grids = {"": read_parquet(content)}
    else:
        grids = {"": split_text(as_utf8(content, record), record)}
    grids = {name: _unfolded(grid, record) for name, grid in grids.items() if len(grid.used_rows)}
    check_columns(max((grid.width for grid in grids.values()), default=0))
    if not grids:
        raise UnreadableError("The file is empty. Choose one that holds a table.")
    return grids


def _unfolded(grid: Grid, record: Record) -> Grid:
    """A spreadsheet that expects another separator puts each whole line into one cell."""
    if grid.width > 1:
        return grid
    lines = grid.take(grid.used_rows[:100], [0])
    if (matches(lines, r"\d.*[,;\t|].*\d") & ~number_like(lines)).mean() < 0.5:
        return grid
    return split_text("\n".join(grid.take(range(grid.height), [0]).to_pylist()).encode(), record)
