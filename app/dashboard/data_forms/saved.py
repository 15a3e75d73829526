"""Loading saved work, and asking for what it still lacks."""

from dataclasses import replace

import streamlit as st

from app.dashboard import state
from app.dashboard.actions import opening, restoring
from app.dashboard.data_forms.uploads import uploader
from app.dashboard.source import File
from app.dashboard.widgets.text import notice
from app.dashboard.work import Work
from app.saved import missing_index


def settings_uploader() -> None:
    about = "Brings back all of the work. The data is in a zip only if that was ticked, and is otherwise asked for."
    uploader("The settings file or zip of an export", "settings", about, _load, "page")


def ask_for_index() -> None:
    """It stands on every page, since the figures that use the index are not the saved ones."""
    work = state.work()
    if not work.missing and (wanted := work.source.wanted_index):
        words, control = st.columns([3, 2], vertical_alignment="center")
        with words:
            notice("warning", missing_index(wanted))
        with control:
            uploader("The index file", "wanted-index", "Any file that holds the series.", _take_index, "page")
            st.button("Go on without it", "without-index", on_click=state.apply, args=(_without_index,))


def _load(files: tuple[File, ...]) -> None:
    state.apply(restoring.load_saved, files[0])


def _take_index(files: tuple[File, ...]) -> None:
    state.apply(opening.open_index, files[0])


def _without_index(work: Work) -> Work:
    return work.with_source(replace(work.source, wanted_index=None))
