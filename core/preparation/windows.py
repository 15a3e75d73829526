"""The rows on each side of a date."""

import datetime
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from core.errors import InputError, Remedy
from core.inputs import is_daily
from core.preparation.frequency import rows_in
from core.settings import FEW_ROWS, MIN_ROWS, SPAN_UNITS, Settings
from core.wording import counted, iso

# A calendar window may start in a weekend or a holiday without having been cut short.
_SLACK = pd.Timedelta(days=7)
_MONTH = re.compile(r"[A-Za-z]{3,9}\.?[-/, ]*\d{4}|\d{4}[-/ ]([A-Za-z]{3,9}|\d\d?)|\d\d?[-/]\d{4}")
# A comma parts two dates, unless a bare year follows it, as in "Feb 21, 2020".
_BETWEEN_DATES = re.compile(r"[;\n]|,(?!\s*\d{4}\s*(?:[,;\n]|$|\s\d\d?:))|(?<=\d)\s+(?=\d{4}-\d\d-\d\d)")
_WEEKDAY = re.compile(r"(?i)\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,")


@dataclass(frozen=True)
class Windows:
    """The rows first to split are before the date, and split to stop after it. `reason` says why it is untestable."""

    asked: tuple[pd.Timestamp, ...]
    date: pd.Timestamp
    first: int = 0
    split: int = 0
    stop: int = 0
    notes: tuple[str, ...] = ()
    reason: str = ""
    remedy: Remedy | None = None


def is_monthly(days: pd.DatetimeIndex) -> bool:
    """Whether no month has two rows, so that a month names a row."""
    return len(days) > 1 and not (12 * days.year + days.month).has_duplicates


def as_dates(dates: Any, *, monthly: bool = False) -> list[pd.Timestamp]:
    """Sorted and distinct. One text may list several."""
    if isinstance(dates, str):
        dates = [part for part in _BETWEEN_DATES.split(_WEEKDAY.sub("", dates)) if part.strip()]
    parsed = sorted({as_date(date, monthly=monthly) for date in (dates if isinstance(dates, Iterable) else [dates])})
    if not parsed:
        raise InputError("No date was given. Give at least one, like 2020-02-21, or scan for them.")
    return parsed


def as_date(value: Any, *, monthly: bool = False) -> pd.Timestamp:
    """Text such as 01/02/2020, which means two things, is refused. On `monthly` data, a month is its last day."""
    date = pd.NaT
    if isinstance(value, datetime.date | np.datetime64):
        date = pd.Timestamp(value)
    elif isinstance(value, pd.Period):
        date = value.end_time
    elif isinstance(value, str) and _MONTH.fullmatch(value.strip()):
        if monthly:
            date = pd.to_datetime(value.strip(), errors="coerce", format="mixed") + pd.offsets.MonthEnd(0)
    elif isinstance(value, str):
        text = value.strip()
        year_first = re.match(r"\d{4}([-/.]\d{1,2}[-/.]\d{1,2}|\d{4})(?!\d)", text)
        named_month = re.search(r"[A-Za-z]{3}", text) and sorted(map(len, re.findall(r"\d+", text))) in ([1, 4], [2, 4])
        if year_first or named_month:
            date = pd.to_datetime(text, errors="coerce", format="mixed", yearfirst=True)
    if pd.isna(date):
        raise InputError(f"{value!r} is not a date, or could mean more than one. Write it like 2020-02-21.")
    return date.tz_localize(None).normalize()


def offset(span: str) -> pd.DateOffset:
    return pd.DateOffset(**{SPAN_UNITS[span[-1]]: int(span[:-1])})


def place(days: pd.DatetimeIndex, dates: list[pd.Timestamp], settings: Settings) -> list[Windows]:
    """Before is (date − span, date] and after is (date, date + span], among the trading days."""
    placed: list[Windows] = []
    inside: dict[int, list[pd.Timestamp]] = {}
    for date in dates:
        if len(days) and days[0] <= date <= days[-1]:
            inside.setdefault(int(days.searchsorted(date, side="right")), []).append(date)
            continue
        period = f"runs from {iso(days[0])} to {iso(days[-1])}" if len(days) else "has no day on which assets moved"
        reason = f"The date is outside the data, which {period}. Choose a date within it."
        placed.append(Windows((date,), date, reason=reason))
    splits = [0, *inside, len(days)]
    for previous, split, following in zip(splits, splits[1:], splits[2:], strict=False):
        limits = (previous, following) if settings.stop_at_neighbours else (0, len(days))
        windows = _around(days, tuple(inside[split]), split, limits, settings)
        placed.append(_advised(windows, days, limits, settings) if windows.reason else windows)
    return sorted(placed, key=lambda windows: windows.date)


def _around(
    days: pd.DatetimeIndex, asked: tuple[pd.Timestamp, ...], split: int, limits: tuple[int, int], settings: Settings
) -> Windows:
    date = days[split - 1]
    moved = [
        day
        for day in asked
        if day != date and not (is_monthly(days) and (day.year, day.month) == (date.year, date.month))
    ]
    why = "is not a trading day" if not moved or is_daily(days) else "falls between two dates of the data"
    notes = [f"{iso(day)} {why}, so {iso(date)} is used." for day in moved]
    edges, reasons = [], []
    for side, sign, window, limit in zip(("before", "after"), (-1, 1), settings.windows, limits, strict=True):
        end = days[0] if sign < 0 else days[-1]
        if isinstance(window, int):
            wanted = split + sign * window
            past_data = not 0 <= wanted <= len(days)
        else:
            bound = date + sign * offset(window)
            wanted = int(days.searchsorted(bound, side="right"))
            past = sign * (bound - end)
            past_data = past > _SLACK and past > days.to_series().diff().median()
        edge = max(wanted, limit) if sign < 0 else min(wanted, limit)
        edges.append(edge)
        found = f"The window {side} has {counted(abs(edge - split), 'row')}"
        at_neighbour = edge != wanted and 0 < limit < len(days)
        cause = f" because the data {'starts' if sign < 0 else 'ends'} on {iso(end)}" if past_data else ""
        cause = f" because it stops at the neighbouring date {iso(days[limit - 1])}" if at_neighbour else cause
        if isinstance(window, int) and window > len(days):
            reasons.append(f"{found}, and {window:,} are needed: the data has only {len(days):,}.")
        elif abs(edge - split) < MIN_ROWS:
            reasons.append(f"{found}{cause}, and {MIN_ROWS} are needed.")
        elif past_data and not at_neighbour and abs(edge - split) != rows_in(window, days) - 1:
            notes.append(f"{found}{cause}, where a full one needs about {rows_in(window, days):,}.")
    return Windows(asked, date, edges[0], split, edges[1], tuple(notes), "".join(reasons[:1]))


def _advised(refused: Windows, days: pd.DatetimeIndex, limits: tuple[int, int], settings: Settings) -> Windows:
    """The refusal with the smallest change of settings that ends it, which is tried before it is offered."""
    room = min(refused.split, len(days) - refused.split)
    if room < MIN_ROWS:
        advice = "Bring a longer history."
        if len(days) >= 2 * MIN_ROWS:
            advice = f"Choose a date from {iso(days[MIN_ROWS - 1])} to {iso(days[-MIN_ROWS - 1])}."
        return replace(refused, reason=f"{refused.reason} {advice}")
    too_long = any(isinstance(window, int) and window > len(days) for window in settings.windows)
    rows = room if too_long else min(room, FEW_ROWS)
    length = f"Use {'shorter' if too_long else 'longer'} windows, of {rows:,} observations"
    passing = {"stop_at_neighbours": False}
    for remedy in (
        Remedy("Let windows pass neighbouring dates", passing),
        Remedy(length, {"window": rows}),
        Remedy(f"{length}, that pass neighbouring dates", {"window": rows, **passing}),
    ):
        changed = replace(settings, **remedy.changes)
        reach = limits if changed.stop_at_neighbours else (0, len(days))
        if not _around(days, refused.asked, refused.split, reach, changed).reason:
            break
    other = ", or remove one of the dates" if remedy.changes == passing else ""
    return replace(refused, reason=f"{refused.reason} {remedy.label}{other}.", remedy=remedy)
