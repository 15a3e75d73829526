"""The heading of a page, with its Export button: the one memo, and the page's own table and chart."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import core
from app import exports
from app.analysis import Analysis
from app.dashboard import state
from app.dashboard.widgets.mirror import popover_mirror
from app.dashboard.widgets.text import literal
from app.documents import Context, Memo
from app.documents.first_page import completed

_WIDTH, _TEXT_SECONDS = 440, 1.0
# By the kind of its document: each part's tick, its class, and how to work it out.
_PARTS: dict[str, tuple[str, type, Callable[[state.Workspace], object]]] = {
    "scan": ("Scan", core.Scan, lambda work: core.scan(work.panel, work.settings, cache=work.cache)),
    "monitor": (
        "Now",
        core.Monitor,
        lambda work: core.monitor(work.panel, work.settings, cache=work.cache, **_options(work)),
    ),
    "checks": (
        "Checks",
        core.Checks,
        lambda work: core.check(work.panel, list(work.dates), work.settings, cache=work.cache),
    ),
}


def heading(title: str) -> DeltaGenerator:
    """Gives the place for `export_button`, which has to wait for the result."""
    left, right = st.columns([5, 1], vertical_alignment="center")
    left.title(title, anchor=False)
    return right


def export_button(place: DeltaGenerator, context: Context, *results: object) -> None:
    """`results` are the page's own, which an `Analysis` brings with it. Each file is built when it is asked for."""
    own = list(results or (context.memo().results if isinstance(context, Analysis) else ()))
    chromium, work = exports.has_chromium(), state.current()
    memos = [exports.MEMO_PDF, *(each for each in exports.FORMATS if each.whole and each.ending != ".zip")]

    def buttons(formats: Sequence[exports.Format]) -> None:
        with st.container(horizontal=True, gap="xsmall"):
            for format in formats:
                st.download_button(
                    format.label,
                    partial(_build, format, context, own, work),
                    format.name_for(context, "memo" if format in memos else _page_name(own)),
                    format.mime,
                    key=f"export-{format.ending[1:].replace('.', '-')}",
                    help=format.help,
                    on_click="ignore",
                    disabled=format.needs_chromium and not chromium,
                )

    popover = place.popover("Export", icon=":material/download:", type="primary", width="stretch", key="export")
    with popover, st.container(width=_WIDTH, gap="xsmall"):
        title, comment = (
            popover_mirror(f"memo-{name}", getattr(work, name), partial(setattr, work, name))
            for name in ("title", "comment")
        )
        st.text_input("Memo title", max_chars=200, help="Left empty, the memo is named after the data.", **title)
        st.text_area("Comment", height=68, max_chars=5000, help="Your own words, for the first page.", **comment)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption("Include", width="content")
            for kind, (label, made, _) in _PARTS.items():
                here = any(isinstance(result, made) for result in own)
                tick = popover_mirror(f"memo-{kind}", here or kind in work.memo_parts, partial(_tick, work, kind))
                st.checkbox(label, disabled=here or (kind == "checks" and not work.dates), **tick)
        buttons(memos)
        st.caption("This page's table and chart, and the settings")
        buttons([format for format in exports.FORMATS if format not in memos])
        if not chromium:
            st.info(literal(exports.NO_CHROMIUM))


def _tick(work: state.Workspace, kind: str, ticked: bool) -> None:
    work.memo_parts = work.memo_parts | {kind} if ticked else work.memo_parts - {kind}


def _options(work: state.Workspace) -> dict[str, Any]:
    return {"alarms_per_year": work.alarms_per_year, "as_of": work.as_of}


def _page_name(own: list[object]) -> str:
    return next((kind for kind, (_, made, _) in _PARTS.items() if isinstance(own[0], made)), "breaks")


def _build(format: exports.Format, context: Context, own: list[object], work: state.Workspace) -> bytes:
    """This runs in a thread of its own, from which the page can be told no more than that it failed."""
    asked = time.monotonic()
    context = replace(context, options=_options(work), parts=work.memo_parts)
    try:
        memo = _whole(context, own, work, own_first=format.ending == ".zip") if format.whole else Memo(own, context)
        diagnosis = next((result for result in memo.results if isinstance(result, core.Diagnosis)), None)
        if diagnosis is not None and format.ending in (".csv", ".xlsx", ".zip"):
            context = replace(context, ranks=core.rank_changes(context.panel, diagnosis, cache=work.cache))
        # Text is sent when its box is left. The click that left it arrives at once, and the text with the next run.
        if format.ending != ".csv":
            time.sleep(max(0, asked + _TEXT_SECONDS - time.monotonic()))
        return format.build(replace(memo, context=replace(context, title=work.title, comment=work.comment)))
    except core.EigenbreakError as error:
        work.say("error", str(error))
        raise


def _whole(context: Context, own: list[object], work: state.Workspace, *, own_first: bool) -> Memo:
    """The analyst's dates, the ticked parts and the page's own, whichever page it is asked for on."""
    results, remarks = list[object](), []
    if context.dates:
        results.append(core.diagnose(context.panel, list(context.dates), work.settings, cache=work.cache))
    for kind, (label, made, make) in _PARTS.items():
        if here := [result for result in own if isinstance(result, made)]:
            results = here + results if own_first else results + here
        elif kind in work.memo_parts and (context.dates or kind != "checks"):
            try:
                results.append(make(work))
            except core.EigenbreakError as error:
                remarks.append(core.Caution(f"{label} is left out. {error}"))
    others = [result for result in own if type(result) not in map(type, results)]
    return completed(Memo([*results, *others], context, remarks=remarks))
