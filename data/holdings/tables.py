"""From a grid of cells to the tables that it holds."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from core.wording import iso
from data.errors import DataError
from data.holdings.headings import field_of, is_heading, name_rank
from data.holdings.sheet import Reading, Sheet, are_numbers
from data.reading.cells.headings import as_name
from data.reading.cells.numbers import is_missing
from data.reading.files.grid import Grid

DATE = re.compile(
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ](?:\d\d?|[A-Za-z]{3})[-/. ]\d{2,4}|(?:19|20)\d\d[01]\d[0-3]\d"
    r"|[A-Za-z]{3,9}\.? \d\d?,? \d{4})(?:,?[ T]\d\d?:[\d:.]+ ?(?:[-+][\d:]+|[A-Za-z]{1,4})?)?"
)


@dataclass
class Table:
    """`tops` are the rows of its headings, which come again for each account. `sections` has a title for each row."""

    headings: list[str]
    tops: list[int] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    sections: list[str] = field(default_factory=list)


def cells_of(grid: Grid) -> dict[int, list[str]]:
    cells, width = grid.take(grid.used_rows, range(grid.width)).to_pylist(), grid.width
    return {int(row): cells[i * width : (i + 1) * width] for i, row in enumerate(grid.used_rows)}


def find_tables(cells: dict[int, list[str]], reading: Reading) -> list[Table]:
    """Each row of headings starts a table, or goes on with the one that has the same headings."""
    flags = are_numbers([cell for row in cells.values() for cell in row]).reshape(len(cells), -1)
    numeric = {i: np.flatnonzero(row) for i, row in zip(cells, flags, strict=True)}
    figured = {i for i, row in cells.items() if len(numeric[i]) and _filled(row) > 1 and not _dated_headings(row)}
    tops = _heading_rows(cells, numeric, figured, reading)
    firsts = {i: next(filter(None, row), "") for i, row in cells.items() if _filled(row) == 1}
    held = reading.found(firsts.values())
    tables: dict[tuple[str, ...], Table] = {}
    table, section, titled = None, "", False
    for i, row in cells.items():
        if i in tops:
            table = tables.setdefault(tuple(row), Table([as_name(cell) for cell in row]))
            section = section if titled or not table.tops else f"From line {i + 1}"
            table.tops.append(i)
        elif i in firsts and firsts[i] not in held:
            section, titled = f"{section}, {firsts[i]}"[-200:] if titled else firsts[i], True
        elif table or i in figured:
            table = table or tables.setdefault((), Table([""] * len(row)))
            table.rows.append(i)
            table.sections.append(section)
            titled = False
    return [table for table in tables.values() if figured.intersection(table.rows)]


def as_sheet(grid: Grid, table: Table, separator: str, reading: Reading) -> Sheet:
    """Holdings run down the page, or along it under their names."""
    rows = np.array(table.rows)
    sheet = Sheet(grid, rows, table.headings, rows + 1, table.sections, separator)
    return _turned(sheet, reading) if table.tops and _runs_along(sheet, reading) else sheet


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))


def _dated_headings(row: list[str]) -> bool:
    """Such as Ticker, 2023, 2024."""
    first, *rest = filter(None, row)
    return name_rank(first) == 0 and all(re.fullmatch(r"(19|20)\d\d(\d{4})?", cell) for cell in rest)


def _heading_rows(
    cells: dict[int, list[str]], numeric: dict[int, np.ndarray], figured: set[int], reading: Reading
) -> set[int]:
    """Of the rows of words above each run of figures, the one most like headings, if it is like them enough.

    Headings have words where the row below has numbers. So has a holding whose price is "not available", but that
    follows other holdings without a gap, and its words are no headings.
    """
    tops: set[int] = set()
    above: list[int] = []
    for i, row in cells.items():
        if i not in figured:
            above += [i] if _filled(row) > 1 else []
            continue
        merits = []
        for top in above:
            over = {cells[top][column] for column in numeric[i]}
            covered = sum(not is_missing(cell) and not re.fullmatch(r"\W*[\d.,]+ ?\w{0,2}", cell) for cell in over)
            known = sum(map(is_heading, filter(None, cells[top]))) + _dated_headings(cells[top])
            inside = bool(tops) and top - 1 in figured
            if inside and known < 2 and (covered < 2 or reading.found(cells[top])):
                continue
            if known >= 2 or 2 * covered >= len(numeric[i]) or (not tops and i == min(figured)):
                merits.append((2 * covered >= len(numeric[i]), known, covered, top))
        tops |= {max(merits)[-1]} if merits else set()
        above = []
    # A table with no figures, such as an empty list of trades, still ends the one above it.
    return tops | {top for top in above if sum(map(is_heading, filter(None, cells[top]))) >= 3}


def _runs_along(sheet: Sheet, reading: Reading) -> bool:
    """Names along the top have numbers under them, beside a date, a label or the word weight."""
    along = len(reading.found(sheet.headings[i] for i in sheet.numeric))
    if along > 1 and all(len(reading.found(sheet.texts[i])) < along - 1 for i in {0, *sheet.worded}):
        return True
    labels = sheet.texts[0]
    if set(sheet.worded) - {0}:
        return False
    if len(labels) == 1:
        return bool(DATE.fullmatch(labels[0]) or field_of(labels[0]) or not labels[0] or 0 in sheet.numeric)
    return all(map(DATE.fullmatch, labels)) and not any(name_rank(cell) is not None for cell in sheet.headings)


def _turned(sheet: Sheet, reading: Reading) -> Sheet:
    """A row for each name, and a column for the latest date, or else for each row."""
    dated = next((i for i, texts in enumerate(sheet.texts) if 2 * sum(map(_is_date, texts)) > len(texts)), None)
    key = dated if dated is not None else 0 if not sheet.headings[0] else next(iter(sheet.worded), None)
    used = list(range(len(sheet.rows)))
    labels = sheet.texts[key] if key is not None and dated is None else [""] * len(used)
    if dated is not None and len(used) > 1:
        dates = as_dates(sheet.texts[dated])
        used = np.flatnonzero(dates == dates.max()).tolist()
        reading.notes.append(f"The file has {dates.nunique():,} dates, so the latest is used, {iso(dates.max())}.")
    columns = [i for i, heading in enumerate(sheet.headings) if i != key and (heading or any(sheet.texts[i]))]
    columns = [i for i in columns if i not in sheet.worded or reading.found([sheet.headings[i]])]
    grid = Grid.from_rows([sheet.headings[i], *(sheet.texts[i][row] for row in used)] for i in columns)
    headings, numbers = ["", *(labels[row] for row in used)], np.full(len(columns), sheet.numbers[used[0]])
    return Sheet(grid, np.arange(len(columns)), headings, numbers, [""] * len(columns), sheet.separator)


def _is_date(text: str) -> bool:
    return bool(DATE.fullmatch(text))


def as_dates(texts: list[str]) -> pd.DatetimeIndex:
    """The days as written, in any zone. Day first and month first must agree on which is the latest."""
    days = [found[1] if (found := DATE.fullmatch(text)) else "" for text in texts]
    year_first = all(day[:4].isdigit() for day in days if day)
    readings = [
        pd.to_datetime(days, format="mixed", dayfirst=first, errors="coerce") for first in {False, not year_first}
    ]
    if readings[0].isna().all() or len({dates.argmax() for dates in readings}) > 1:
        raise DataError("The file has holdings at several dates, and the latest is not clear. Keep those of one date.")
    return readings[0]
