"""From a column of written dates to days, with one order of day and month for all of it."""

import re
from itertools import chain

import numpy as np

from core.wording import iso, shortened
from data.errors import AmbiguousError, DataError
from data.reading.cells.date_spelling import MONTH_END, Written, full_year
from data.reading.record import Record

_ORDERS = {"mdy": (2, 0, 1), "dmy": (2, 1, 0), "ymd": (0, 1, 2)}
_ORDER_NAMES = {"mdy": "month first", "dmy": "day first", "ymd": "year first"}
# The gaps, in days, of a daily, weekly, monthly, quarterly and yearly calendar.
_STEPS = ((1, 5), (4, 10), (26, 35), (86, 96), (360, 371))
_CLEAR_LEAD = 0.05
# How many days after Excel each program starts to count.
_ORIGINS = {"SAS and Stata": 21_916, "R": 25_569}
_LAG_OF_1904 = 1_462


def resolve_dates(texts: list[str], written: list[Written], record: Record) -> np.ndarray:
    """The day of each of a column's distinct dates, given in order of appearance."""
    parts = np.fromiter(chain.from_iterable(written), dtype=np.int64).reshape(-1, len(Written._fields))
    numbers, ordered, seconds, utc = parts[:, :3], parts[:, 3] == 1, parts[:, 4], parts[:, 5] == 1
    if ordered.any() and not ordered.all() and re.match(r"1\d\d\D", texts[ordered.argmax()]):
        numbers[~ordered, 0] += 1911  # In Taiwan, 99/12/31 is followed by 100/01/03.
        ordered = np.ones_like(ordered)
    days = _days(numbers, "ymd") if ordered.all() else _in_best_order(texts, numbers, ordered, record)
    if ordered.all() and (reversible := parts[:, 6] == 1).any():
        days = _year_first_if_better(days, numbers, reversible, record)
    if np.isnat(days).any():
        text = shortened(texts[np.isnat(days).argmax()])
        fitting = [order for order in _ORDERS if not np.isnat(_days(numbers[~ordered], order)).any()]
        if record.options.date_order and fitting and record.options.date_order not in fitting:
            message = (
                f"'{text}' is not a date when read {_ORDER_NAMES[record.options.date_order]}. Change the date order."
            )
            raise DataError(message, option="date_order", alternatives=fitting)
        raise DataError(f"There is no such date as '{text}'. Correct it in the file.")
    return _local_days(days, seconds, utc, record)


def from_likeliest_origin(days: np.ndarray, record: Record) -> np.ndarray:
    """Day numbers that were read as Excel's, moved to another program's origin if only that fits the calendar."""
    early = days.min() < np.datetime64("1970")
    if early and len(days) >= 15 and not _fits_markets(days):
        fitting = [(name, days + lag) for name, lag in _ORIGINS.items() if _fits_markets(days + lag)]
        if len(fitting) == 1:
            name, moved = fitting[0]
            record.warn(
                f"The dates are read as the day numbers of {name}, from {iso(moved.min())} to {iso(moved.max())}, "
                "since Excel's would not be trading days. Check that they are right."
            )
            return moved
    record.guess(f"The dates are read as Excel's day numbers, from {iso(days.min())} to {iso(days.max())}.")
    if early:
        record.warn("SAS, Stata and R count days from other years than Excel. Check that the dates are right.")
    elif len(days) >= 15 and not _fits_markets(days) and _fits_markets(days + _LAG_OF_1904):
        record.warn("The dates would be trading days if counted from 1904, as in some workbooks. Check them.")
    return days


def _fits_markets(days: np.ndarray) -> bool:
    """Whether the days are all weekdays, or all the ends of months, or all their starts."""
    edges = (edge == edge.astype("datetime64[M]") for edge in (days, days + 1))
    return bool(np.is_busday(days).all() or any(found.all() for found in edges))


def is_regular(written: list[Written]) -> bool:
    """Whether dates, given in order of appearance, step as a calendar does."""
    days = _days(np.array(written, dtype=np.int64)[:, :3], "ymd")
    return not np.isnat(days).any() and _irregularity(days) < 0.3


def _days(numbers: np.ndarray, order: str) -> np.ndarray:
    """NaT where the numbers are no date in this order."""
    year, month, day = (numbers[:, position] for position in _ORDERS[order])
    year = np.where(year < 100, np.array([full_year(short) for short in range(100)])[year % 100], year)
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = np.where(
        day == MONTH_END, (months + 1).astype("datetime64[D]") - 1, months.astype("datetime64[D]") + day - 1
    )
    valid = (month >= 1) & (month <= 12) & (year >= 1700) & (year <= 2200) & (days.astype("datetime64[M]") == months)
    return np.where(valid, days, np.datetime64("NaT", "D"))


def _in_best_order(texts: list[str], numbers: np.ndarray, ordered: np.ndarray, record: Record) -> np.ndarray:
    fixed = _days(numbers, "ymd")
    readings = {order: np.where(ordered, fixed, _days(numbers, order)) for order in _ORDERS}
    if order := record.options.date_order:
        record.choose("date_order", order)
        _check_not_half_converted(readings[order], numbers, ordered)
        return readings[order]
    failures = {order: np.isnat(days) for order, days in readings.items()}
    possible = [order for order in _ORDERS if not failures[order].any()]
    only_day_first, only_month_first = failures["mdy"] & ~failures["dmy"], failures["dmy"] & ~failures["mdy"]
    if only_day_first.any() and only_month_first.any():
        possible = [order for order in possible if _irregularity(readings[order]) < 0.3]
        if not possible:
            raise AmbiguousError(
                f"The dates are in two orders: '{texts[only_day_first.argmax()]}' is day first and "
                f"'{texts[only_month_first.argmax()]}' is month first. Write them all alike, such as 2020-02-21."
            )
    nearest = min(_ORDERS, key=lambda order: failures[order].sum() + (len(texts) / 2 if order == "ymd" else 0))
    # Two-digit years make almost anything a date year first, which must not hide a misprint.
    if not possible or (possible == ["ymd"] and _irregularity(readings["ymd"]) > 0.5):
        return readings[nearest]
    costs = {order: _irregularity(readings[order]) + 2 * _CLEAR_LEAD * (order == "ymd") for order in possible}
    order, *others = sorted(possible, key=costs.__getitem__)
    days = readings[order]
    differing = np.flatnonzero(~ordered & (numbers[:, 0] != numbers[:, 1]))
    shown = differing[0] if len(differing) else 0
    if others and costs[others[0]] - costs[order] < _CLEAR_LEAD and (readings[others[0]] != days).any():
        raise AmbiguousError(
            f"'{texts[shown]}' may be {iso(days[shown])} or {iso(readings[others[0]][shown])}, and no date in the file "
            "settles it. Set the date order.",
            option="date_order",
            alternatives=possible,
        )
    reason = ", which gives the most regular calendar" if others else ""
    record.choose("date_order", order, f"Dates are read {_ORDER_NAMES[order]}{reason}.")
    _check_not_half_converted(days, numbers, ordered)
    return days


def _year_first_if_better(days: np.ndarray, numbers: np.ndarray, reversible: np.ndarray, record: Record) -> np.ndarray:
    """21-Jan-04 is day first, unless the calendar shows otherwise."""
    turned = np.where(reversible, _days(numbers % 100, "dmy"), days)
    better = _irregularity(turned) < min(_irregularity(days) - 2 * _CLEAR_LEAD, 0.3)
    wanted = record.options.date_order
    if (wanted == "ymd" if wanted else better) and not np.isnat(turned).any():
        record.choose("date_order", "ymd", "Dates are read year first, which gives the most regular calendar.")
        return turned
    return days


def _irregularity(days: np.ndarray) -> float:
    """Near 0 for dates in order on a regular calendar. A wrong order leaps about, and trades at weekends."""
    calendar = np.unique(days[~np.isnat(days)])
    if len(calendar) < 2:
        return 0.0
    gaps = np.diff(calendar).astype(float)
    off_step = min(gaps[(gaps < low) | (gaps > high)].sum() for low, high in _STEPS) / gaps.sum()
    steps = np.diff(days[~np.isnat(days)]).astype(float)
    backtracking = min(steps[steps > 0].sum(), -steps[steps < 0].sum()) / np.abs(steps).sum()
    weekends = 1 - np.is_busday(calendar).mean() if np.median(gaps) < 5 else 0.0
    return float(off_step + backtracking + weekends / 2)


def _check_not_half_converted(days: np.ndarray, numbers: np.ndarray, ordered: np.ndarray) -> None:
    """A spreadsheet in the wrong locale swaps day and month wherever it can, and leaves the other dates as text."""
    if not ordered.any() or (numbers[ordered, 2] > 12).any():
        return
    swapped = np.where(ordered, _days(numbers[:, [0, 2, 1]], "ymd"), days)
    if _irregularity(swapped) < _irregularity(days) - _CLEAR_LEAD:
        raise AmbiguousError(
            "Some dates are text and the rest have day and month swapped, as when a spreadsheet opens a file from "
            "another country. Use the original file."
        )


def _local_days(days: np.ndarray, seconds: np.ndarray, utc: np.ndarray, record: Record) -> np.ndarray:
    """Dates stay as written, unless they are local midnights east of Greenwich that were converted to UTC."""
    if (~np.is_busday(days)).mean() <= 0.03:
        return days
    # Without a zone, a Sunday afternoon may be the close of a market in the Gulf. No market closes in the evening.
    late = (seconds >= np.where(utc, 11, 18) * 3600) & (seconds % 900 == 0)
    if np.is_busday(moved := days + late.astype(int)).all():
        stamps = "are UTC evenings" if utc.any() else "look like UTC evenings"
        record.warn(f"The times {stamps}, Sundays among them, so each was read as the next day's local midnight.")
        return moved
    if len(np.unique(days.astype(int) % 7)) < 4:
        return days
    if np.is_busday(days + 1).all():
        remedy = "add Z to each time" if (seconds >= 11 * 3600).all() else "correct them in the file"
        record.warn(
            "The dates fall on Sundays and never on Fridays, and are kept as written. Unless the market trades from "
            f"Sunday to Thursday, they are local midnights converted to UTC, and a day early: {remedy}."
        )
    elif np.is_busday(days - 1).all():
        record.warn(
            "The dates fall on Saturdays and never on Mondays, and are kept as written. They may be a day late."
        )
    return days
