"""Clicks on the Breaks page's chart and table, and the chart's width, which only the browser knows."""

from typing import Any

import pandas as pd
import streamlit as st
from streamlit.components.v2 import component

from app.charts.breaks import EVENTS
from app.charts.date_labels import PHONE_PIXELS
from app.dashboard import date_entry, state
from app.dashboard.static import asset
from app.dashboard.widgets.text import refusals
from app.dashboard.work import Work
from core.preparation import as_date
from core.wording import iso

CHART, ROWS, _KEY = "breaks-chart", "date-rows", "clicks"
# The chart is laid out again only when its plot passes one of these widths.
_WIDTHS = (PHONE_PIXELS, 450, 620, 800)
_NEAR_PIXELS = 8


def listen() -> int:
    """Gives the least width of the chart's plot, in pixels."""
    known = st.session_state.get(_KEY, {}).get("pixels")
    pixels = known if known in _WIDTHS else _WIDTHS[-1]
    component("eigenbreak_clicks", js=asset("clicks.js"))(
        key=_KEY,
        data={"widths": _WIDTHS, "pixels": pixels},
        on_pixels_change=lambda: None,
        on_click_change=lambda: take_click(**st.session_state[_KEY]["click"] or {}),
    )
    return pixels


def take_click(date: str = "", days_per_pixel: Any = 0, trace: str | None = None) -> None:
    """A click on or near one of the dates puts it in focus, and any other click adds its date.

    An event's mark means that very day, however near another date lies.
    """
    with refusals("dates"):
        day, work = as_date(date), state.work()
        days = work.source.prepared.days
        away = {own: min(abs((each - day).days) for each in _drawn_at(as_date(own), days)) for own in work.dates}
        nearest = min(away, key=away.__getitem__, default=None)
        if trace == EVENTS:
            state.apply(Work.with_added, {iso(day): ""}, "scan")
        elif nearest and away[nearest] <= _NEAR_PIXELS * float(days_per_pixel or 0):
            state.change(focus=nearest)
        else:
            state.apply(date_entry.with_entered, {iso(day): ""}, "dates")


def _drawn_at(date: pd.Timestamp, days: pd.DatetimeIndex) -> list[pd.Timestamp]:
    """A date between two rows is tested, and drawn, at the earlier one."""
    return [date, days.asof(date)] if days[0] <= date <= days[-1] else [date]
