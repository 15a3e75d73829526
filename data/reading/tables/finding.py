"""From a grid to the table that it holds."""

import numpy as np

from core.wording import counted, iso, shortened
from data.errors import DataError, NoTableError
from data.reading.cells.census import take_census
from data.reading.cells.date_spelling import MONTH_END, Written
from data.reading.cells.dates import from_likeliest_origin, resolve_dates
from data.reading.cells.headings import identifier_rank, is_date_heading
from data.reading.cells.rates import are_maturities
from data.reading.files.grid import Grid, as_slice
from data.reading.record import Record
from data.reading.tables.alignment import aligned_head
from data.reading.tables.calendars import DateColumn, find_date_columns, find_date_row
from data.reading.tables.multiline import unstacked
from data.reading.tables.stacks import carry_dates_down, choose_stack
from data.reading.tables.table import Table
from data.reading.tables.undated import find_body, invent_days

_MOST_HEAD_ROWS = 30
_STYLE_NAMES = {"datenum": "MATLAB's day numbers", "epoch": "Unix times", "year": "years, each as its last day"}


def find_table(grid: Grid, record: Record) -> Table:
    layout, wanted = record.options.layout, record.options.date_column
    columns = [] if layout == "across" else find_date_columns(grid, wanted)
    above = ""
    if layout == "across" or (layout is None and wanted is None):
        if (row := find_date_row(grid, columns)) is not None:
            above = " ".join(cell for i in grid.used_rows[grid.used_rows < row] for cell in grid.row(i) if cell)
            grid = grid.transposed(row)
            columns = find_date_columns(grid, "column 1")
            record.choose("layout", "across", "The dates run along the top, with a row for each asset.")
        elif layout == "across":
            message = "No row of dates was found along the top. Choose another layout."
            raise DataError(message, option="layout", alternatives=["wide", "long"])
    if not columns:
        head, rows = find_body(grid)
        return _table(grid, head, rows, {-1: invent_days(grid, rows, record)}, above, record)

    offered = columns
    # Beside the calendar, a column of few dates is something else, such as the day of a listing.
    columns = [columns[0], *(column for column in columns[1:] if column.n_dates > 0.9 * column.dated.sum() > 1)]
    if len(columns) == 1 and (carried := carry_dates_down(grid, columns[0])):
        columns = [carried]
        record.guess("A row without a date takes the date above it.")
    stack = choose_stack(grid, columns, record)
    if stack is None:
        raise NoTableError("The dates have no numbers beside them. Give a column of prices or returns for each asset.")
    body = as_slice(stack.body)
    days = _days([column for column in columns if column.dated[body].any()], body, record)
    table = _table(grid, grid.used_rows[stack.head], grid.used_rows[body], days, above, record)
    if record.choices.get("layout") != "across" and columns[0].style != "parts":
        record.alternatives["date_column"] = tuple(table.column_name(column.position) for column in offered[:20])
    return table


def _table(
    grid: Grid, head: np.ndarray, rows: np.ndarray, days: dict[int, np.ndarray], above: str, record: Record
) -> Table:
    position = next(iter(days))
    head = _without_values(grid, head[-_MOST_HEAD_ROWS:], position, record)
    texts, shared = unstacked(aligned_head(grid, head, rows, position, record), list(days))
    lines = [" ".join(filter(None, cells)) if sum(map(bool, cells)) < 3 else cells[max(position, 0)] for cells in texts]
    return Table(grid, texts, rows, days, "\n".join([above, *lines, *shared]))


def _without_values(grid: Grid, head: np.ndarray, position: int, record: Record) -> np.ndarray:
    """Rows of decimals above the first date, such as weights or a row with a misprinted date, name nothing."""
    census = take_census(grid, head)
    labels = grid.take(head, [max(position, 0)]).to_pylist()
    named = np.array([is_date_heading(label) or identifier_rank(label) is not None for label in labels], dtype=bool)
    valued = (census.fractions.sum(axis=1) >= np.maximum(census.filled.sum(axis=1) / 2, 1)) & ~named
    if len(head) and valued[-1] and _are_maturities(grid.row(head[-1]), position):
        valued[-1] = False
    if len(head) and valued[-1]:
        record.warn(
            f"Left out {counted(int(valued.sum()), grid.line)} with numbers but no date before the table, the last "
            f"being {grid.line} {head[-1] + 1:,} ('{shortened(labels[-1], 30)}')."
        )
    return head[~valued]


def _are_maturities(cells: list[str], position: int) -> bool:
    """Such as 0.25, 0.5, 1 and 10. Above the dates there may be a word, but no misprinted date."""
    names = [cell for i, cell in enumerate(cells) if cell and i != position]
    return not any(map(str.isdigit, cells[max(position, 0)])) and are_maturities(names)


def _days(columns: list[DateColumn], body: np.ndarray | slice, record: Record) -> dict[int, np.ndarray]:
    """Every column's days. They are read together, so that one order of day and month holds for all."""
    dates: dict[str, Written] = {}
    for column in sorted(columns, key=lambda column: -column.n_dates):
        held = np.zeros(len(column.texts), dtype=bool)
        held[column.codes[body]] = True
        used = np.flatnonzero(held)
        dates.update((column.texts[code], date) for code in used.tolist() if (date := column.written[code]))
    resolved = resolve_dates(list(dates), list(dates.values()), record)
    if columns[0].style == "serial":
        resolved = from_likeliest_origin(resolved, record)
    elif name := _STYLE_NAMES.get(columns[0].style):
        record.guess(f"The dates are read as {name}, from {iso(resolved.min())} to {iso(resolved.max())}.")
    elif all(date.third == MONTH_END for date in dates.values()):
        record.guess("The dates name no day, so each is read as the last day of its month.")
    places = {text: place for place, text in enumerate(dates)}
    resolved = np.append(resolved, np.datetime64("NaT", "D"))
    return {
        column.position: resolved[[places.get(text, -1) for text in column.texts]][column.codes[body]]
        for column in columns
    }
