"""Telling tables from the titles, remarks and other tables around them."""

import re
from dataclasses import dataclass, field
from functools import reduce

import numpy as np

from core.wording import counted, listed, shortened
from data.errors import DataError
from data.reading.cells.census import Census, take_census
from data.reading.cells.headings import is_date_heading, role_of
from data.reading.files.grid import Grid, as_slice, spread
from data.reading.record import Record
from data.reading.tables.calendars import DateColumn


@dataclass
class Stack:
    """One table, as places in the grid's used rows: those above it, its runs of dated rows, and those between."""

    head: np.ndarray
    runs: list[np.ndarray]
    skipped: list[int] = field(default_factory=list)

    @property
    def body(self) -> np.ndarray:
        return np.concatenate(self.runs) if len(self.runs) > 1 else self.runs[0]


def choose_stack(grid: Grid, columns: list[DateColumn], record: Record) -> Stack | None:
    """The table to read, or None if no dated row holds a number."""
    stacks = _find_stacks(grid, columns)
    if not stacks:
        return None
    sizes = [len(stack.body) for stack in stacks]
    # A dated line or two above the data is a preamble.
    number = record.options.table
    if number is None:
        number = next(i for i, size in enumerate(sizes, 1) if size >= min(max(sizes), 10))
    offered = [str(i) for i in range(1, len(stacks) + 1)]
    if not 1 <= number <= len(stacks):
        message = (
            f"There is no table {number}: the file has {counted(len(stacks), 'table')}. Choose from {listed(offered)}."
        )
        raise DataError(message, option="table", alternatives=offered)
    stack = stacks[number - 1]
    if len(stacks) > 1:
        titles = [cells[0] for i in stack.head[-3:] if len(cells := _filled(grid, grid.used_rows[i])) == 1]
        title = f" ('{shortened(titles[-1])}')" if titles else ""
        record.choose(
            "table", number, f"The file has {len(stacks)} tables, and number {number}{title} was read.", offered
        )
    elif below := len(grid.used_rows) - 1 - stack.runs[-1][-1]:
        first = shortened(" ".join(_filled(grid, grid.used_rows[-below])), 40)
        record.dropped(f"Left out {counted(below, grid.line)} without a date after the table, from '{first}'.")
    _check_skipped(grid, stack, columns[0], record)
    return stack


def _filled(grid: Grid, row: int) -> list[str]:
    return [cell for cell in grid.row(row) if cell]


def _find_stacks(grid: Grid, columns: list[DateColumn]) -> list[Stack]:
    dated = np.flatnonzero(reduce(np.logical_or, (column.dated for column in columns)))
    others = np.setdiff1d(np.arange(grid.width), [column.position for column in columns])
    first = columns[0]
    stacks: list[Stack] = []
    seen = np.zeros(len(first.texts), dtype=bool)
    end = 0
    unbroken = isinstance(as_slice(dated), slice)
    for run in [dated] if unbroken else np.split(dated, np.flatnonzero(np.diff(dated) > 1) + 1):
        if not stacks or len(run) < 3:
            census = take_census(grid, grid.used_rows[run[:3]], others)
            if len(run) < 3 and not census.numbers.any() and (not stacks or run[-1] == dated[-1]):
                continue  # The date of a title or a footer.
            if not stacks and _is_dated_heading(grid, run[0], others, census):
                run = run[1:]
        between = np.arange(end, run[0])
        if unbroken:
            return [Stack(between, [run])]
        repeats = bool(seen[first.codes[run]].mean() > 0.5)
        if stacks and not _starts_table(grid, stacks[-1], between, run, first.position, others, repeats):
            stacks[-1].runs.append(run)
            stacks[-1].skipped += between.tolist()
        else:
            stacks.append(Stack(between, [run]))
            seen[:] = False
        seen[first.codes[run]] = True
        end = run[-1] + 1
    return stacks


def _is_dated_heading(grid: Grid, place: int, others: np.ndarray, census: Census) -> bool:
    """Whether the first dated row heads the table, rather than having text in place of its values."""
    words = census.words.sum(axis=1)
    if census.numbers[0].any() or words[0] <= words[-1] or not 2 * words[0] > census.numbers[-1].sum() > 0:
        return False
    if place == 0:
        return True
    above, own = (grid.row(row) for row in grid.used_rows[place - 1 : place + 1])
    valued = others[census.numbers[-1]]
    return not all(above[i] for i in valued) or all(role_of(own[i]) for i in valued)


def _starts_table(
    grid: Grid, last: Stack, between: np.ndarray, run: np.ndarray, position: int, others: np.ndarray, repeats: bool
) -> bool:
    """Whether the rows between two runs of dates head a new table, rather than a new page or a remark."""
    rows = grid.used_rows[between[-6:]]
    texts = [grid.row(row) for row in rows]
    above = [grid.row(row) for row in grid.used_rows[last.head[-6:]]]
    census = take_census(grid, [*rows, grid.used_rows[run[0]]], others)
    labels = (census.filled & ~census.fractions)[:-1].sum(axis=1)
    broad = (2 * labels > census.numbers[-1].sum()) & ~census.fractions[:-1].any(axis=1)
    worded = 2 * census.words[:-1].sum(axis=1) > labels
    headings = [
        cells
        for cells, is_broad, is_worded in zip(texts, broad, worded, strict=True)
        if is_date_heading(cells[position])
        or (is_broad and (cells in above or (is_worded and (repeats or not cells[position]))))
    ]
    if not headings:
        return False
    if any(cells not in above for cells in headings):
        return True
    # Long tables that were joined end to end repeat their heading and their dates, with other identifiers.
    return repeats and _same_labels(grid, last.runs[0][0], run[0], others)


def _same_labels(grid: Grid, one: int, other: int, columns: np.ndarray) -> bool:
    rows = grid.used_rows[[one, other]]
    census = take_census(grid, rows, columns)
    named = columns[(census.filled & ~census.numbers).all(axis=0)]
    return bool(grid.take(rows[:1], named).equals(grid.take(rows[1:], named)))


def carry_dates_down(grid: Grid, column: DateColumn) -> DateColumn | None:
    """The column with its blanks filled, if each date is written only on the first of its rows."""
    if "" not in column.texts:
        return None
    dated, places = column.dated, np.arange(len(column.codes))
    latest = np.maximum.accumulate(np.where(dated, places, -1))
    blank = np.array([not text for text in column.texts])[column.codes]
    blank &= (latest >= 0) & (latest == np.maximum.accumulate(np.where(blank, -1, places)))
    if blank.sum() < 0.5 * dated.sum() or (blank[1:] & dated[:-1]).sum() < max(2, 0.5 * dated.sum()):
        return None
    if take_census(grid, spread(grid.used_rows[blank], 20)).numbers.any(axis=1).mean() < 0.5:
        return None
    codes = np.where(blank, column.codes[latest], column.codes)
    return DateColumn(column.position, column.style, column.headed, column.texts, column.written, codes)


def _check_skipped(grid: Grid, stack: Stack, column: DateColumn, record: Record) -> None:
    """A row of values that is lost for want of a date would join two periods' returns into one."""
    if not stack.skipped:
        return
    rows = grid.used_rows[stack.skipped]
    texts = [column.texts[code] for code in column.codes[stack.skipped]]
    valued = take_census(grid, rows, np.delete(np.arange(grid.width), column.position)).numbers.any(axis=1)
    valued &= ~np.array([is_date_heading(text) for text in texts])
    for row, text in zip(rows[valued], np.array(texts)[valued], strict=True):
        if len(re.findall(r"\d", text)) > 4:
            raise DataError(
                f"'{shortened(str(text))}' in {grid.line} {row + 1:,} is not a date. Correct it in the file."
            )
    if valued.any():
        where = listed((f"{row + 1:,}" for row in rows[valued]), 5)
        record.warn(f"Left out {counted(int(valued.sum()), grid.line)} with numbers but no date: {grid.line} {where}.")
    if not valued.all():
        record.dropped(f"Left out {counted(int((~valued).sum()), grid.line)} of headings or remarks inside the table.")
