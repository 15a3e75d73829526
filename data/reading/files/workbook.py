"""From an Excel or OpenDocument workbook to a grid for each sheet."""

import datetime
import io
import zipfile
from dataclasses import replace

import numpy as np
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from data.errors import DataError, UnreadableError
from data.limits import check_cells
from data.reading.files.grid import Grid
from data.reading.files.sources import ZIP
from data.reading.files.workbook_size import check_size


def read_workbook(content: bytes) -> dict[str, Grid]:
    """The visible sheets come first."""
    try:
        if content.startswith(ZIP):
            check_size(zipfile.ZipFile(io.BytesIO(content)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in book.sheets_metadata if "WorkSheet" in str(sheet.typ)]
        hidden = {sheet.name: sheet.visible != SheetVisibleEnum.Visible for sheet in sheets}
        grids, n_cells = {}, 0
        for name in sorted(hidden, key=hidden.__getitem__):
            sheet = book.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (0, 0)
            check_cells(n_cells := n_cells + (last_row + 1) * (last_column + 1))
            grids[name] = replace(_grid(sheet.to_python(skip_empty_area=False)), hidden=hidden[name])
        return grids
    except (DataError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine's Rust is not an Exception.
        message = "The file is not a workbook, or is damaged or protected by a password. Save it again as XLSX or CSV."
        raise UnreadableError(message) from error


def _grid(rows: list[list]) -> Grid:
    typed = np.fromiter((type(cell) in (float, int) for row in rows for cell in row), dtype=bool)
    return Grid.from_rows(([_text(cell) for cell in row] for row in rows), typed)


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ", "seconds")
    return str(cell)
