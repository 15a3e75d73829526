"""A pasted list of dates, in ordinary spellings and with optional labels."""

import calendar
import datetime
import re
from dataclasses import dataclass

from core import EigenbreakError
from core.wording import listed, shortened
from data.reading import MONTH_END, Written, full_year, split_date

_DAY = r"\d\d?(?:st|nd|rd|th|\.)?"
_MONTH = r"[^\W\d_]{3,10}\.?"
_WEEKDAY = r"(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\.?,?\s+)?"
_TIME = r"(?:[t\s]\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?:\s?[ap]m)?(?:z|[+-]\d\d:?\d\d)?)?"
_SPELLINGS = (
    r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}",
    r"\d{8}",
    r"\d{4}年\d\d?月\d\d?日",
    rf"\d{{4}}[-/\s]{_MONTH}[-/\s]{_DAY}",
    rf"{_DAY}(?:\s+(?:of|de))?[-/\s]*{_MONTH}(?:\s+de)?[-/,\s]*(?:\d{{4}}|\d\d(?!,?\s\d{{4}}(?![-/.\d])))",
    rf"{_MONTH}[-/\s]*{_DAY}[-/,\s]+\d{{4}}",
)
_MONTHS = (rf"{_MONTH}[-/,\s]*\d{{4}}", rf"\d{{4}}[-/\s]{_MONTH}", r"\d{4}[-/m]\d\d?", r"\d\d?[-/]\d{4}")
_DATE, _DATE_OR_MONTH = (
    re.compile(rf"(?<![^\W_])(?<!\d[-/.]){_WEEKDAY}({'|'.join(spellings)}){_TIME}(?![^\W_]|[-/.]\d)", re.I)
    for spellings in (_SPELLINGS, _SPELLINGS + _MONTHS)
)
_MISTYPED = re.compile(r"\d+[-/.]\d+[-/.]\d+|^[\d\W]*\d{4}[\d\W]*$|^\s*\d\d?\W+[^\W\d]+\W+\d{4}\s*$")
# In "2020-02-21=Covid" the sign joins a label to its date, and in "2020-02-21 =1+1" it belongs to the label.
_JOINER = re.compile(r"^=|^[\s,;:|]*(?:[-–—=]\s)?|(?:\s[-–—]|=)?[\s,;:|]*$")
_PAIRS = ("()", "[]", '""', "''", "“”")
_HEADING = re.compile(r"(?i)\W*dates?(\W+(labels?|events?|names?))?\W*")
_COLUMN = r"(?:(?:break|event|trade)[ _]?)?dates?|labels?|events?|names?|descriptions?|notes?"
_HEADING_WORDS = re.compile(rf"(?i)(?:(?:{_COLUMN})\b[\s,;:|]*)+")
# A quarter or a half names no day, so beside a date it is a label.
_PERIOD = re.compile(r"(?i)\W*(?:(?:[qh][1-4]|[1-4][qh])\W*(?:fy)?\d{2,4}|\d{4}\W*[qh][1-4])\W*")
_ORDERS = {"dmy": "day/month/year", "mdy": "month/day/year", "ymd": "year/month/day"}
_REMEDY = "Write it like 2020-02-21 or 21 Feb 2020."


class DateListError(EigenbreakError):
    """An entry of the list is not a date, or could be more than one."""


@dataclass(frozen=True)
class DateList:
    """ISO dates in order, each with its label or "", and notes on any reading that had to be worked out."""

    dates: dict[str, str]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Entry:
    text: str
    written: Written
    label: str


def without_heading(text: str) -> tuple[str, str]:
    """Columns pasted from a spreadsheet, without their heading; and that heading, if there was one.

    A box of one line gets the rows parted by spaces, so that the heading would pass for the first date's label.
    """
    matches = list(_DATE_OR_MONTH.finditer(text))
    if not matches or not (lead := text[: matches[0].start()]).strip():
        return text, ""
    line, *below = lead.lstrip().splitlines()
    if below or lead[-1] in "\r\n":
        heading = "" if any(map(str.isdigit, line)) else line
    elif (words := _HEADING_WORDS.match(line)) and "date" in words[0].lower() and (words[0] == line or matches[1:]):
        heading = words[0]
    else:
        # A label before the first date would be followed by labels before the others, and none after the last.
        ends = [*(match.start() for match in matches[1:]), len(text)]
        gaps = [text[match.end() : end] for match, end in zip(matches, ends, strict=True)]
        column = len(gaps) > 1 and (not "".join(gaps).strip() or all(map(str.strip, gaps)))
        heading = line if column and not any(map(str.isdigit, line)) else ""
    return text.lstrip().removeprefix(heading), " ".join(heading.split())


def parse_dates(text: str, *, monthly: bool = False) -> DateList:
    """Read dates parted by lines, commas, semicolons or spaces. Text beside a date is its label.

    A date such as 01/02/2020 is read only if the other dates of the list leave it one meaning. For `monthly`
    data, a month such as Oct 1929 stands for its last day.
    """
    entries = [entry for line in text.splitlines() for entry in _entries(line, monthly)]
    order, notes = _order([entry for entry in entries if not entry.written.ordered])
    dates: dict[str, str] = {}
    for entry in entries:
        date = _read(entry, order)
        if date is None:
            raise DateListError(f"There is no such date as '{entry.text}'. {_REMEDY}")
        if entry.written.ordered and not re.search(r"\d{4}", entry.text):
            notes.append(f"'{entry.text}' is read as {date}.")
        dates[date] = entry.label or dates.get(date, "")
    return DateList(dict(sorted(dates.items())), tuple(notes))


def _entries(line: str, monthly: bool) -> list[_Entry]:
    if _HEADING.fullmatch(line) or not any(map(str.isalnum, line)):
        return []
    found, position = [], 0
    while match := (_DATE_OR_MONTH if monthly else _DATE).search(line, position):
        written = split_date(match[1], "yyyymmdd")
        if written and (monthly or written.third != MONTH_END):
            found.append((match, written))
        position = match.end() if written else match.start() + 1
    if not found:
        raise _not_a_date(line)
    edges = [0, *(edge for match, _ in found for edge in match.span()), len(line)]
    before, *after = (_label(line[start:end]) for start, end in zip(edges[::2], edges[1::2], strict=True))
    if before and after[-1]:
        if len(found) > 1:
            raise DateListError(
                f"It is unclear which date '{shortened(before)}' labels. Put each date on its own line."
            )
        after = [f"{before} {after[0]}"]
    labels = [before, *after[:-1]] if before and not after[-1] else after
    return [_Entry(match[1], written, label) for (match, written), label in zip(found, labels, strict=True)]


def _label(text: str) -> str:
    """What stands between dates, unless it is itself an attempt at a date, which must not be lost as a label."""
    for part in re.split(r"[,;\t]", text):
        if (_MISTYPED.search(part) or split_date(part.strip())) and not _PERIOD.fullmatch(part):
            raise _not_a_date(part)
    label = " ".join(_JOINER.sub("", text).split())
    if label[:1] + label[-1:] in _PAIRS:
        label = label[1:-1]
    return label.strip() if any(map(str.isalnum, label)) and label.lower() != "and" else ""


def _not_a_date(text: str) -> DateListError:
    return DateListError(f"'{shortened(text.strip())}' is not a date with a day, a month and a year. {_REMEDY}")


def _order(entries: list[_Entry]) -> tuple[str, list[str]]:
    """The one order of day, month and year that suits all of the dates written like 01/02/03."""
    if not entries:
        return "ymd", []
    readings = {order: [_read(entry, order) for entry in entries] for order in _ORDERS}
    possible = {order: dates for order, dates in readings.items() if all(dates)}
    for i, entry in enumerate(entries):
        if not any(dates[i] for dates in readings.values()):
            raise DateListError(f"There is no such date as '{entry.text}'. {_REMEDY}")
        if len(meanings := dict.fromkeys(str(dates[i]) for dates in possible.values())) > 1:
            raise DateListError(f"'{entry.text}' could be {' or '.join(meanings)}. {_REMEDY}")
    if not possible:
        texts = listed((entry.text for entry in entries), 4)
        raise DateListError(f"The dates {texts} mix orders of day and month. Write each like 2020-02-21.")
    order, dates = next(iter(possible.items()))
    return order, [f"Dates are read as {_ORDERS[order]}: '{entries[0].text}' is {dates[0]}."]


def _read(entry: _Entry, order: str) -> str | None:
    parts = dict(zip("ymd" if entry.written.ordered else order, entry.written[:3], strict=True))
    try:
        year = full_year(parts["y"])
        day = calendar.monthrange(year, parts["m"])[1] if parts["d"] == MONTH_END else parts["d"]
        return datetime.date(year, parts["m"], day).isoformat()
    except ValueError:
        return None
