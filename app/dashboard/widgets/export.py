"""The heading of a page, with its Export button.

A file is made in the run that follows the click, which also brings the words that were just typed, shows progress, and
can say why it failed. A script then presses the hidden button that saves the file.
"""

import logging
import secrets
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import core
from app import exports
from app.dashboard import exporting, state
from app.dashboard.static import asset
from app.dashboard.widgets.mirror import popover_mirror
from app.dashboard.widgets.progress import progress_bar
from app.dashboard.widgets.text import literal, notice
from app.dashboard.work import Work

_WIDTH = 440
_ASKED, _FAILED = "export-asked", "export-failed"


def heading(title: str) -> DeltaGenerator:
    """Gives the place for `export_button`, which has to wait for the result."""
    left, right = st.columns([5, 1], vertical_alignment="center")
    left.title(title, anchor=False)
    return right


def export_button(place: DeltaGenerator, *own: object) -> None:
    """`own` are the page's results. The table and the chart are those of the first."""
    work, page = state.work(), type(own[0]).__name__
    popover = place.popover("Export", icon=":material/download:", type="primary", width="stretch", key="export")
    ready = place.container(key="export-ready")
    with popover, st.container(width=_WIDTH, gap="xsmall"):
        _words_and_parts(work, own)
        _buttons(exporting.MEMOS, page)
        st.caption("This page's table and chart, and your work")
        _buttons([format for format in exports.FORMATS if format not in exporting.MEMOS], page)
        if not work.source.is_example or work.holdings or work.source.index:
            about = "Whoever has that zip then has your data and holdings, and can open the whole analysis from it."
            keywords = popover_mirror("with-data", work.with_data, lambda ticked: state.change(with_data=ticked))
            st.checkbox("Put the data in the zip", help=about, **keywords)
        if not exports.has_chromium():
            st.info(literal(exports.NO_CHROMIUM))
        # The request outlasts a run that is interrupted, but not a change of page.
        asked_on, format = st.session_state.get(_ASKED, ("", None))
        made = _make(format, work, own) if asked_on == page else None
    st.session_state.pop(_ASKED, None)
    if made:
        key = f"export-file-{secrets.token_hex(4)}"
        ready.download_button("Save", made[1], made[0], format.mime, key, on_click="ignore")
        ready.html(f'<script>{asset("download.js")}saveFile("{key}");</script>', unsafe_allow_javascript=True)


def show_failure() -> None:
    """It stays on every page until it is dismissed, or the next export starts."""
    if text := st.session_state.get(_FAILED):
        with st.container(horizontal=True, vertical_alignment="center", key="with-remedy-export"):
            notice("error", text)
            st.button("Dismiss", "dismiss-export", on_click=st.session_state.pop, args=(_FAILED, None))


def _words_and_parts(work: Work, own: Sequence[object]) -> None:
    title = popover_mirror("memo-title", work.title, lambda text: state.change(title=text))
    comment = popover_mirror("memo-comment", work.comment, lambda text: state.change(comment=text))
    st.text_input("Memo title", help="Left empty, the memo is named after the data.", **title)
    st.text_area("Comment", height=68, help="Your own words, for the first page.", **comment)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Include", width="content")
        for kind, (label, made) in exporting.PARTS.items():
            here = any(isinstance(result, made) for result in own)
            tick = popover_mirror(f"memo-{kind}", here or kind in work.parts, partial(state.apply, _ticked, kind))
            st.checkbox(label, disabled=here or (kind == "checks" and not work.dates), **tick)


def _buttons(formats: Sequence[exports.Format], page: str) -> None:
    chromium = exports.has_chromium()
    with st.container(horizontal=True, gap="xsmall"):
        for format in formats:
            key, off = f"export-{format.ending[1:].replace('.', '-')}", format.needs_chromium and not chromium
            st.button(format.label, key, format.help, _ask, (page, format), disabled=off)


def _ticked(work: Work, kind: str, ticked: bool) -> Work:
    return replace(work, parts=(*(each for each in work.parts if each != kind), *[kind][:ticked]))


def _ask(page: str, format: exports.Format) -> None:
    st.session_state[_ASKED], st.session_state[_FAILED] = (page, format), ""


def _make(format: exports.Format, work: Work, own: Sequence[object]) -> tuple[str, bytes]:
    try:
        with progress_bar(f"Making: {format.label}") as progress:
            return exporting.build(format, work, own, progress)
    except core.EigenbreakError as error:
        cause = str(error)
    except MemoryError:
        cause = "The computer ran out of memory. Keep fewer assets or dates, or choose a single table."
    except Exception as error:
        logging.getLogger(__name__).exception("An export failed.")
        cause = f"It is a fault in Eigenbreak ({type(error).__name__}: {error}). Try another format, and report this."
    st.session_state[_ASKED], st.session_state[_FAILED] = ("", None), f"“{format.label}” was not exported. {cause}"
    st.rerun()
