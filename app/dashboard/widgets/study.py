"""The Lab's study, which runs only while its page is open."""

import threading

import streamlit as st

from app.dashboard import state
from app.dashboard.widgets.progress import progress_bar
from core.studies import LabDesign, LabResult, run_lab

# Shared by all visitors, so that opening more tabs starts no more work.
RUNNING = threading.BoundedSemaphore(2)


def simulated(design: LabDesign) -> LabResult | None:
    """None while the Lab is busy. An interrupted run leaves its batches in the cache, and goes on from them."""
    cache, key = state.work().cache, f"lab {design!r}"
    if (result := cache.get(key)) is None and RUNNING.acquire(blocking=False):
        try:
            cache[f"unfinished {key}"] = True
            with progress_bar("Simulating") as progress:
                cache[key] = result = run_lab(design, store=cache, progress=progress)
                cache.pop(f"unfinished {key}", None)
        finally:
            RUNNING.release()
    return result


def paused_study() -> None:
    """For the other pages."""
    work = state.work()
    if f"unfinished lab {work.lab!r}" in work.cache:
        with st.container(horizontal=True, vertical_alignment="center", key="with-remedy-lab"):
            st.info("The Lab's study is paused. It goes on from where it stopped when you return to the Lab.")
            st.button("Cancel it", "cancel-study", on_click=state.change, kwargs={"lab": None})
