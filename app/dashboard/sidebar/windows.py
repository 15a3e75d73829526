"""The windows before and after a date."""

import re
from typing import Any

import pandas as pd
import streamlit as st

from app.dashboard import state
from app.dashboard.sidebar.controls import open_choice
from app.dashboard.widgets.text import show_messages
from core import InputError, Settings
from core.preparation import rows_in, suited
from core.settings import MIN_ROWS, SPAN_UNITS, Window
from core.wording import counted

_DAYS = re.compile(r"(?i)\s*(\d+)\s*days?\s*")
_TRADING_DAYS = re.compile(r"(?i)\s*(trading|business|working) days?\s*$")
_SAME = "The same"
_WINDOWS = ("3 months", "6 months", "1 year", "2 years", "5 years")


def window_text(window: Window) -> str:
    """Such as "1 year", "90 calendar days" or "252 rows"."""
    units = {**SPAN_UNITS, "d": "calendar days"}
    count, unit = (window, "rows") if isinstance(window, int) else (int(window[:-1]), units[window[-1]])
    return f"{count} {unit[:-1] if count == 1 else unit}"


def window_controls(settings: Settings) -> None:
    prepared = state.work().source.prepared
    used = suited(settings, prepared)
    before, after = used.windows

    def read(text: str) -> Window:
        window = typed_window(text, prepared.days)
        _check_window(window, prepared.days)
        if isinstance(window, int) and _DAYS.fullmatch(text):
            told = f"That is read as {window:,} trading days. For the other kind, type {window} calendar days."
            state.say("info", told, "windows")
        return window

    def with_before(text: str) -> Any:
        return read(text) if before == after else (read(text), after)

    def with_after(text: str) -> Any:
        return before if text == _SAME else (before, read(text))

    left, right = st.columns(2)
    with left:
        about = "The stretch of data up to and including each date. Pick one, or type 18m, 26w or 252 rows."
        open_choice("Window before", "window", window_text(before), _WINDOWS, with_before, about, place="windows")
    with right:
        about = "The stretch of data after each date. Longer windows find smaller changes, but blur nearby events."
        shown = _SAME if before == after else window_text(after)
        open_choice(
            "Window after", "window", shown, (_SAME, *_WINDOWS), with_after, about, key="window_after", place="windows"
        )
    with st.container(key="window-notes"):
        if used.window != settings.window:
            st.caption(f"A year holds too few rows of this data, so the windows are {window_text(before)}.")
        show_messages("windows")


def typed_window(text: str, days: pd.DatetimeIndex) -> Window:
    """Where a row is a day, an analyst's "252 days" are trading days. "252d" is the library's, and calendar days."""
    daily = days.to_series().diff().median() < pd.Timedelta(days=2)
    if _TRADING_DAYS.search(text) and not daily:
        raise InputError("A row of this data is not a day. Give the window in rows, weeks, months or years.")
    if daily and (match := _DAYS.fullmatch(text)):
        text = match[1]
    text = re.sub(r"(?i)\s*(rows?|observations?)\s*$", "", _TRADING_DAYS.sub("", text))
    return Settings(window=re.sub(r"(?i)calendar\s*", "", text)).windows[0]


def _check_window(window: Window, days: pd.DatetimeIndex) -> None:
    rows = rows_in(window, days) if len(days) > 1 else 0
    if rows < MIN_ROWS:
        held = "" if isinstance(window, int) else f" holds about {counted(rows, 'row')} of this data, which"
        raise InputError(f"A window of {window_text(window)}{held} is too few. Give at least {MIN_ROWS} rows.")
    if isinstance(window, int) and rows > len(days):
        raise InputError(f"The data has only {counted(len(days), 'row')}. Give a shorter window.")
