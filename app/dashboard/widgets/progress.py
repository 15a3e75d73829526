"""A progress bar for the library's `progress` callbacks."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import streamlit as st

from app.dashboard.widgets.text import literal

# Each update makes the browser redraw the page, which slows the work where the two share a computer.
_QUIET_SECONDS = 0.5


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[float, str], None]]:
    """Gives the callback, and clears the bar at the end. Work that ends within a moment shows no bar."""
    slot, shown = st.empty(), time.monotonic()

    def update(fraction: float, text: str = "") -> None:
        nonlocal shown
        if time.monotonic() - shown > _QUIET_SECONDS:
            slot.progress(min(max(float(fraction), 0.0), 1.0), literal(text))
            shown = time.monotonic()

    try:
        with st.spinner(literal(title)):
            yield update
    finally:
        slot.empty()
