"""From an Excel workbook to a grid for each sheet."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator

import numpy as np
from python_calamine import CalamineWorkbook

from data.errors import DataError, UnreadableError
from data.limits import check_bytes, check_cells
from data.reading.files.grid import Grid
from data.reading.files.sources import ZIP

# A cell that closes itself holds only formatting, and takes no room when read.
_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br\s*=\s*["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_ROW = re.compile(rb"""<(?:\w+:)?row\s[^<>]*?\br\s*=\s*["'](\d+)["'][^<>]*>\s*<(?:\w+:)?c(?![^<>]*\br\s*=)""")
_SHARED = re.compile(rb"""\bt\s*=\s*["']s["'][^<>]*>\s*<(?:\w+:)?v>(\d+)""")


def read_workbook(content: bytes) -> dict[str, Grid]:
    try:
        if content.startswith(ZIP):
            _check_size(zipfile.ZipFile(io.BytesIO(content)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [sheet.name for sheet in book.sheets_metadata if "WorkSheet" in str(sheet.typ)]
        grids, n_cells = {}, 0
        for name in names:
            sheet = book.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (0, 0)
            check_cells(n_cells := n_cells + (last_row + 1) * (last_column + 1))
            grids[name] = _grid(sheet.to_python(skip_empty_area=False))
        return grids
    except (DataError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine's Rust is not an Exception.
        message = "The file is not a workbook, or is damaged or protected by a password. Save it again as XLSX or CSV."
        raise UnreadableError(message) from error


def _check_size(archive: zipfile.ZipFile) -> None:
    """Sheets are read as full rectangles with their strings written out, so a small file can ask for a lot."""
    names = archive.namelist()
    if "mimetype" in names or any(name.lower().endswith("workbook.bin") for name in names):
        raise UnreadableError("OpenDocument and binary (XLSB) workbooks are not read. Save it as XLSX or CSV.")
    shared = b"".join(archive.read(name) for name in names if name.lower().endswith("sharedstrings.xml"))
    ends = [match.end() for match in re.finditer(rb"</(?:\w+:)?si>|<(?:\w+:)?si/>", shared)]
    lengths = np.diff([0, *ends, len(shared)])
    n_cells = n_bytes = 0
    for name in names:
        height = width = 0
        for chunk in _chunks(archive, name):
            cells = _CELL.findall(chunk)
            height = max([height, *map(int, {row for _, row in cells}), *map(int, _ROW.findall(chunk))])
            width = max([width, *map(_column_number, {letters for letters, _ in cells})])
            n_bytes += int(lengths.take(np.array(_SHARED.findall(chunk), dtype=np.int64), mode="clip").sum())
            check_cells(n_cells + height * max(width, 1))
            check_bytes(n_bytes)
        n_cells += height * width


def _chunks(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """A part of the workbook, in pieces that end between rows."""
    rest = b""
    with archive.open(name) as stream:
        while chunk := stream.read(1 << 22):
            head, end, rest = (rest + chunk).rpartition(b"row>")
            yield head + end
    yield rest


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters[:8].upper())))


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
