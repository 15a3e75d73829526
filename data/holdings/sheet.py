"""From a grid of cells to the columns of a list of holdings."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from core.wording import iso
from data.errors import DataError
from data.holdings.columns import AMOUNTS, Field, field_of, is_heading, name_rank
from data.reading.cells.headings import as_name, is_date_heading
from data.reading.cells.numbers import Numbers, is_missing, number_like, read_numbers
from data.reading.files.grid import TEXT, Grid
from data.reading.record import Record

_MOST_PREAMBLE = 40
_DATE = re.compile(
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ](\d\d?|[A-Za-z]{3})[-/. ]\d{2,4})([ T][\d:.]+)?|(19|20)\d{6}"
)


@dataclass(frozen=True)
class Sheet:
    """The rows of `grid` that list holdings. Without a row of headings, each heading is empty."""

    grid: Grid
    rows: np.ndarray
    headings: list[str]

    def texts(self, column: int) -> list[str]:
        return [as_name(cell) for cell in self.grid.take(self.rows, [column]).to_pylist()]

    def numbers(self, column: int, record: Record) -> Numbers:
        return read_numbers(self.grid, self.rows, [column], record)

    def is_numeric(self, column: int) -> bool:
        cells = [cell for cell in self.texts(column) if not is_missing(cell)]
        return bool(cells) and 2 * _numeric(cells).sum() >= len(cells)

    def headed(self, *fields: Field) -> list[int]:
        return [i for i, heading in enumerate(self.headings) if field_of(heading) in fields]

    def title(self, column: int) -> str:
        return self.headings[column] or f"column {column + 1}"


def find_sheet(grid: Grid, record: Record) -> Sheet:
    """Holdings run down the page under an optional row of headings, or along it under their names."""
    rows = {int(i): cells for i in grid.used_rows if sum(map(bool, cells := grid.row(i))) > 1}
    numeric = [i for i, cells in rows.items() if _numeric(cells).any()]
    if not numeric:
        raise DataError("No weights were found. Give a name and a number on each line, such as: AAPL, 0.6")
    above = [i for i in list(rows)[:_MOST_PREAMBLE] if i not in numeric and i < numeric[-1]]
    named = [i for i in above if any(field_of(cell) in (*AMOUNTS, Field.QUANTITY) for cell in rows[i])]
    top = max(named, key=lambda i: sum(map(is_heading, rows[i])), default=None)
    if top is None:
        top = max((i for i in above if i < numeric[0]), default=None)
        if top is not None and _runs_along(rows[top], [rows[i] for i in numeric]):
            return _turned(grid, top, numeric, record)
    first = -1 if top is None else top
    # A name with no amount is kept, so that it is reported; a line of footnote is not.
    body = [
        i
        for i in map(int, grid.used_rows)
        if i > first and (i in rows or numeric[0] < i < numeric[-1] or grid.widths[i] > 1)
    ]
    body = [i for i in body if top is None or grid.row(i) != rows[top]]
    body = [i for i in body if top is not None or i >= numeric[0]]
    return _latest(Sheet(grid, np.array(body), [""] * grid.width if top is None else rows[top]), record)


def _numeric(cells: list[str]) -> np.ndarray:
    return number_like(pa.array(cells, TEXT))


def _runs_along(top: list[str], rows: list[list[str]]) -> bool:
    """Names along the top have numbers under them all, beside at most a date or the word weight."""
    labels = {"" if _DATE.fullmatch(row[0]) or field_of(row[0]) or _numeric(row[:1])[0] else row[0] for row in rows}
    under = [cell for row in rows for cell in row[1:] if not is_missing(cell)]
    dated = all(_DATE.fullmatch(row[0]) for row in rows)
    plain_top = len(rows) == 1 or (dated and not any(name_rank(cell) is not None for cell in top))
    return labels == {""} and plain_top and bool(_numeric(under).all())


def _turned(grid: Grid, top: int, numeric: list[int], record: Record) -> Sheet:
    row = numeric[0]
    if len(numeric) > 1:
        dates = _dates([grid.row(i)[0] for i in numeric])
        row = numeric[int(dates.argmax())]
        record.guess(f"The file has {len(numeric):,} dates, so the latest is used, {iso(dates.max())}.")
    names, cells = grid.row(top), grid.row(row)
    start = 0 if _numeric(cells[:1])[0] and not _DATE.fullmatch(cells[0]) else 1
    pairs = list(zip(names[start:], cells[start:], strict=True))
    return Sheet(Grid.from_rows(pairs), np.arange(len(pairs)), ["", cells[0] if start and field_of(cells[0]) else ""])


def _latest(sheet: Sheet, record: Record) -> Sheet:
    """A history of holdings would otherwise be added up as one book."""
    dated = [i for i, heading in enumerate(sheet.headings) if is_date_heading(heading)]
    texts = sheet.texts(dated[0]) if dated else []
    if len(set(filter(None, texts))) < 2 or not all(_DATE.fullmatch(text) for text in texts if text):
        return sheet
    named = [i for i, heading in enumerate(sheet.headings) if name_rank(heading) is not None]
    # Where no name comes twice, or each date has few lines, the dates are those of purchases.
    if named and len(set(names := sheet.texts(named[0]))) > 2 * len(names) / 3:
        return sheet
    dates = _dates(texts)
    record.warn(f"The file has holdings at {dates.nunique():,} dates, so only the latest is used, {iso(dates.max())}.")
    return Sheet(sheet.grid, sheet.rows[dates == dates.max()], sheet.headings)


def _dates(texts: list[str]) -> pd.DatetimeIndex:
    """Day first and month first must agree on which date is the latest."""
    year_first = all(text[:4].isdigit() for text in texts if text)
    readings = [
        pd.to_datetime(texts, format="mixed", dayfirst=first, errors="coerce") for first in {False, not year_first}
    ]
    if readings[0].isna().all() or len({dates.argmax() for dates in readings}) > 1:
        raise DataError("The file has holdings at several dates, and the latest is not clear. Keep those of one date.")
    return readings[0]
