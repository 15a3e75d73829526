"""The rows on each side of a date."""

import datetime
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from core.errors import InputError
from core.settings import MIN_ROWS, SPAN_UNITS, Settings, Window
from core.wording import counted, iso

# A calendar window may start in a weekend or a holiday without having been cut short.
_SLACK = pd.Timedelta(days=7)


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


def as_dates(dates: Any) -> list[pd.Timestamp]:
    """Sorted and distinct."""
    many = isinstance(dates, Iterable) and not isinstance(dates, str)
    parsed = sorted({as_date(date) for date in (dates if many else [dates])})
    if not parsed:
        raise InputError("No date was given. Give at least one, like 2020-02-21, or scan for them.")
    return parsed


def as_date(value: Any) -> pd.Timestamp:
    """Text such as 01/02/2020, which means two things, is refused, and so is text that lacks a day."""
    date = pd.NaT
    if isinstance(value, datetime.date | np.datetime64):
        date = pd.Timestamp(value)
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


def rows_in(window: Window, days: pd.DatetimeIndex) -> int:
    """The rows that a window typically holds."""
    if isinstance(window, int):
        return window
    length = int(window[:-1]) * {"d": 1, "w": 7, "m": 365.25 / 12, "y": 365.25}[window[-1]]
    steps = np.diff(days.to_numpy()) / np.timedelta64(1, "D")
    # A hole of months in the data says nothing of how often it is sampled.
    return round(length / steps[steps <= 10 * np.median(steps)].mean())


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
        placed.append(_around(days, tuple(inside[split]), split, limits, settings))
    return sorted(placed, key=lambda windows: windows.date)


def _around(
    days: pd.DatetimeIndex, asked: tuple[pd.Timestamp, ...], split: int, limits: tuple[int, int], settings: Settings
) -> Windows:
    date = days[split - 1]
    notes = [f"{iso(day)} is not a trading day, so {iso(date)} is used." for day in asked if day != date]
    edges, reasons = [], []
    for side, sign, window, limit in zip(("before", "after"), (-1, 1), settings.windows, limits, strict=True):
        end = days[0] if sign < 0 else days[-1]
        if isinstance(window, int):
            wanted = split + sign * window
            past_data = not 0 <= wanted <= len(days)
        else:
            bound = date + sign * offset(window)
            wanted = int(days.searchsorted(bound, side="right"))
            past_data = sign * (bound - end) > max(_SLACK, days.to_series().diff().median())
        edge = max(wanted, limit) if sign < 0 else min(wanted, limit)
        edges.append(edge)
        found = f"The window {side} has {counted(abs(edge - split), 'row')}"
        at_neighbour = edge != wanted and 0 < limit < len(days)
        cause = f" because the data {'starts' if sign < 0 else 'ends'} on {iso(end)}" if past_data else ""
        cause = f" because it stops at the neighbouring date {iso(days[limit - 1])}" if at_neighbour else cause
        if isinstance(window, int) and window > len(days):
            reasons.append(
                f"{found}, and {window:,} are needed: the data has only {len(days):,}. Use a shorter window."
            )
        elif abs(edge - split) < MIN_ROWS:
            remedy = "Choose a date further from the end of the data" if past_data else "Use a longer window"
            remedy = "Remove one of the dates, or let windows pass their neighbours" if at_neighbour else remedy
            reasons.append(f"{found}{cause}, and {MIN_ROWS} are needed. {remedy}.")
        elif past_data and not at_neighbour:
            notes.append(f"{found}{cause}, where a full one needs about {rows_in(window, days):,}.")
    return Windows(asked, date, edges[0], split, edges[1], tuple(notes), "".join(reasons[:1]))
