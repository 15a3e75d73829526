"""An upload control that hands over its files once."""

from collections.abc import Callable

import streamlit as st

from app.dashboard.keeping import sessions
from app.dashboard.source import File
from app.dashboard.widgets.text import refusals

# How many uploads were taken. It is part of each control's key, and a new key empties the control.
TAKEN = "uploads-taken"


def uploader(
    label: str, name: str, about: str, take: Callable[[tuple[File, ...]], None], place: str, *, many: bool = False
) -> None:
    """Pass an upload to `take`, then empty the control, so that the next upload replaces this one.

    If `take` refuses the files, its message appears at `place`.
    """
    taken = st.session_state.get(TAKEN, 0)
    with st.container(key=f"upload-{name}"):
        given = st.file_uploader(label, accept_multiple_files=many, help=about, key=f"files-{name}-{taken}")
    if given:
        uploads = given if isinstance(given, list) else [given]
        with st.spinner("Reading"):
            with refusals(place):
                take(tuple(File(each.name, each.getvalue()) for each in uploads))
            st.session_state[TAKEN] = taken + 1
            sessions.free_uploads(uploads)
            sessions.give_back_memory_soon()
        st.rerun()
