"""The heading of a page, with its Export button."""

from collections.abc import Callable
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from app import exports
from app.analysis import Analysis
from app.dashboard import results, state
from app.dashboard.widgets.text import literal


def heading(title: str) -> DeltaGenerator:
    """Gives the place for `export_button`, which has to wait for the result."""
    left, right = st.columns([5, 1], vertical_alignment="center")
    left.title(title, anchor=False)
    return right


def export_button(place: DeltaGenerator, analysis: Analysis) -> None:
    """Each file is built when it is asked for."""
    chromium, work = exports.has_chromium(), state.current()
    with place.popover("Export", icon=":material/download:", type="primary", width="stretch", key="export"):
        for kind in exports.FORMATS:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False, width=520):
                st.download_button(
                    kind.label,
                    partial(_build, kind.build, analysis, work),
                    kind.file_name(analysis),
                    kind.mime,
                    key=f"export-{kind.ending[1:]}",
                    on_click="ignore",
                    disabled=kind.needs_chromium and not chromium,
                    width=170,
                )
                st.caption(literal(kind.help))
        if not chromium:
            st.info(literal(exports.NO_CHROMIUM), width=520)


def _build(build: Callable[[Analysis], bytes], analysis: Analysis, work: state.Workspace) -> bytes:
    """This runs in a thread of its own, from which the page can be told no more than that it failed."""
    try:
        return build(results.ranked(analysis, work))
    except exports.ImageError as error:
        work.say("error", str(error))
        raise
