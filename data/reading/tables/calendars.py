"""Finding the dates in a grid."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from data.errors import DataError, NoTableError
from data.reading.cells.date_spelling import Written, split_date
from data.reading.cells.dates import is_regular
from data.reading.cells.headings import is_date_heading, plain
from data.reading.cells.numbers import matches
from data.reading.files.grid import Grid, are_filled, spread

_SAMPLE = 40
_NUMBER = re.compile(r"[-+]?[\d.,]*\d([eE][-+]?\d+)?%?")
# The least that any written date has: a whole number, or a digit beside a letter or between two marks.
_DATE_LIKE = r"^\d{4,19}([.,]0+)?$|\d.*[-/:'\s\pL]|[\pL'].*\d|^\d+\.\d+\.\d+|[０-９]"
_NUMERIC_STYLES = ("yyyymmdd", "yyyymm", "serial", "datenum", "epoch")
_PERIOD_START = re.compile(r"(?i)start|begin|prev|^from")
_PARTS = (
    ("year", "yr", "jahr", "annee", "ano", "年"),
    ("month", "mon", "monat", "mois", "mes", "月"),
    ("day", "tag", "日"),
)


@dataclass(frozen=True)
class DateColumn:
    """A column's distinct texts, the date that each spells if any, and which of them each used row holds."""

    position: int
    style: str
    headed: bool
    texts: list[str]
    written: list[Written | None]
    codes: np.ndarray

    @cached_property
    def dated(self) -> np.ndarray:
        return np.array([date is not None for date in self.written])[self.codes]

    @property
    def starts_periods(self) -> bool:
        """A return belongs to the end of its period, so a column such as 'Start Date' is the last resort."""
        return not self.headed and any(map(_PERIOD_START.search, self.texts[:5]))

    @cached_property
    def n_dates(self) -> int:
        return len(self.written) - self.written.count(None)


def find_date_columns(grid: Grid, wanted: str | None = None) -> list[DateColumn]:
    """The columns of dates, the likeliest calendar first. `wanted` is the user's choice."""
    rows = spread(grid.used_rows, _SAMPLE)
    if wanted is not None:
        for position in _positions(grid, wanted):
            if found := _as_dates(grid, rows, position, insist=True):
                return [found]
        raise DataError(f"The column '{wanted}' holds no dates. Choose another.", option="date_column")
    cells = grid.take(rows, range(grid.width))
    like = matches(cells, _DATE_LIKE).reshape(len(rows), -1).sum(axis=0)
    filled = are_filled(cells).reshape(len(rows), -1).sum(axis=0)
    # Excel's serial numbers have decimals if they carry a time, and dates are seldom far from the left.
    candidates = [i for i in range(grid.width) if i < 3 or 4 * like[i] > filled[i]]
    columns = [found for i in candidates if (found := _as_dates(grid, rows, i))]
    most = max((column.n_dates for column in columns), default=0)
    if all(column.style == "year" or column.n_dates < 3 for column in columns) and (joined := _from_parts(grid)):
        return [joined]
    columns.sort(key=lambda column: column.starts_periods)
    return sorted(columns, key=lambda c: (2 * c.n_dates < most and not c.headed, not c.headed, 2 * c.n_dates < most))


def find_date_row(grid: Grid, columns: list[DateColumn]) -> int | None:
    """The row of dates, if they run along the top rather than down the `columns` found."""
    down = any(column.n_dates > 1 for column in columns)
    surely_down = any(column.n_dates > 1 and column.style in ("text", "yyyymmdd") for column in columns)
    for row in grid.used_rows[:25]:
        cells = list(dict.fromkeys(filter(None, grid.take([row], range(min(grid.width, 400))).to_pylist())))
        # Numeric asset codes along the top can pass for dates.
        for style in ("text",) if surely_down else ("text", "yyyymmdd") if down else ("text", *_NUMERIC_STYLES):
            if not any(split_date(cell, style) for cell in cells[-3:] + cells[len(cells) // 2 :][:1]):
                continue
            dates = [date for cell in cells if (date := split_date(cell, style))]
            if len(dates) >= max(5 if down else 2, 0.6 * len(cells)) and (
                style == "text" or _is_calendar(dates, style)
            ):
                return int(row)
    return None


def _positions(grid: Grid, wanted: str) -> list[int]:
    places = []
    for row in grid.used_rows[: 2 * _SAMPLE]:
        places += [i for i, cell in enumerate(grid.row(row)) if cell.casefold().split() == wanted.casefold().split()]
    if places:
        # Under a heading that is one cell short, the column is the next one.
        return [*places, *(i + 1 for i in places if i + 1 < grid.width)]
    if (match := re.fullmatch(r"(?i)(?:column )?(\d{1,6})", wanted.strip())) and 0 < int(match[1]) <= grid.width:
        return [int(match[1]) - 1]
    message = f"There is no column '{wanted}'. Give its heading, or a position such as 'column 2'."
    raise NoTableError(message, option="date_column")


def _as_dates(grid: Grid, rows: np.ndarray, position: int, insist: bool = False) -> DateColumn | None:
    sample = [cell for cell in grid.take(rows, [position]).to_pylist() if cell]
    numbers = [cell for cell in sample if _NUMBER.fullmatch(cell) and cell.count(".") < 2]
    if numbers and all(len(cell) == 14 and split_date(cell) for cell in numbers):
        numbers = []  # A date and a time, run together.
    others = set(sample).difference(numbers)
    spelled = {cell for cell in others if split_date(cell)}
    n_spelled = sum(cell in spelled for cell in sample)
    headed = insist or any(map(is_date_heading, others - spelled))
    yearly = headed or any(plain(cell) in _PARTS[0] for cell in others - spelled)
    styles = (*_NUMERIC_STYLES, *(["year"] if yearly else []), *(["unordered"] if headed else []))
    style = next((style for style in styles if _fits(numbers, style)), "text")
    if style == "text" and n_spelled <= len(numbers):
        return None
    if style == "year" and n_spelled > len(numbers):
        style = "text"
    trusted = headed or n_spelled > 2 or style in ("text", "yyyymmdd", "year")
    if not trusted and not all(re.fullmatch(r"\d+([.,]0+)?", cell) for cell in numbers):
        return None
    texts, codes = grid.distinct(grid.used_rows, position)
    written = [split_date(text, style) for text in texts]
    if not trusted and not _is_calendar([date for date in written if date], style):
        return None
    return DateColumn(position, style, headed, texts, written, codes)


def _fits(numbers: list[str], style: str) -> bool:
    if not numbers or not any(split_date(numbers[i], style) for i in (0, len(numbers) // 2, -1)):
        return False
    if style == "datenum" and all(split_date(f"19{cell}", "yyyymmdd") for cell in numbers):
        return False  # 730104 is also a day of 1973.
    # A file of months may end in a table of years.
    share = 0.7 if style in ("yyyymm", "yyyymmdd") else 0.95
    return sum(split_date(cell, style) is not None for cell in numbers) >= share * len(numbers)


def _is_calendar(dates: list[Written], style: str) -> bool:
    """Whether bare numbers that could be dates also step like dates, and unlike prices or codes."""
    return len(dates) > 2 and (style != "serial" or min(dates).first >= 1950) and is_regular(dates)


def _from_parts(grid: Grid) -> DateColumn | None:
    """Dates spread over columns headed year, month and perhaps day."""
    for row in grid.used_rows[:_SAMPLE]:
        words = [plain(cell) for cell in grid.row(row)[:50]]
        found = [next((i for i, word in enumerate(words) if word in part), None) for part in _PARTS]
        if found[0] is not None and found[1] is not None:
            parts = [grid.take(grid.used_rows, [i]).to_pylist() for i in found if i is not None]
            distinct: dict[str, int] = {}
            codes = [distinct.setdefault("-".join(cells), len(distinct)) for cells in zip(*parts, strict=True)]
            written = [split_date(text) for text in distinct]
            return (
                DateColumn(found[0], "parts", True, list(distinct), written, np.array(codes)) if any(written) else None
            )
    return None
