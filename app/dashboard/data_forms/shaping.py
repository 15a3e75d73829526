"""Choosing what to keep of a panel, and adding an index and groups."""

import datetime
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from app.dashboard import state
from app.dashboard.actions.opening import open_groups, open_index
from app.dashboard.actions.shaping import with_additions, with_assets, with_index_column, with_steps
from app.dashboard.data_forms.uploads import uploader
from app.dashboard.source import File
from app.dashboard.widgets.mirror import mirror
from app.dashboard.widgets.text import literal, refusals, show_messages
from app.dashboard.work import Work
from core.wording import counted, shortened

_LEAVE_OUT, _KEEP = "Leave out", "Keep only"
_NO_COLUMN, _AS_GIVEN, _FIRST = "(none)", "As given", "first-asset-to-keep"
_FREQUENCIES = {_AS_GIVEN: None, "Weekly": "weekly", "Monthly": "monthly"}
_EARLIEST, _LATEST = datetime.date(1800, 1, 1), datetime.date(2199, 12, 31)


def selection() -> None:
    assets, first, last, frequency = st.columns([3, 1.2, 1.2, 1.2], vertical_alignment="bottom")
    with assets:
        _assets()
    with first:
        _end_of_period("From", "start", 0)
    with last:
        _end_of_period("To", "end", -1)
    frequency.selectbox(
        "Frequency",
        list(_FREQUENCIES),
        help="Weeks or months suit markets that close at different hours, and assets that seldom trade.",
        **mirror(
            "resample",
            (state.work().source.recipe.resample or _AS_GIVEN).capitalize(),
            lambda text: state.apply(with_steps, resample=_FREQUENCIES[text]),
            "selection",
        ),
    )
    recipe = state.work().source.recipe
    if recipe.start or recipe.end:
        whole = {"start": None, "end": None}
        st.button("Use the whole period", "whole-period", on_click=state.apply, args=(Work.with_recipe,), kwargs=whole)
    show_messages("selection")


def index() -> None:
    source = state.work().source
    st.caption(literal(f"Drawn behind your dates, and never tested. In use: {source.index_series.name}."))
    if (given := source.index) is None:
        uploader("A file of dates and index levels", "index", "Any file that holds a series.", _take_index, "index")
        st.selectbox(
            "Or a column of the data",
            [_NO_COLUMN, *source.original.returns.columns],
            help="If the index came in the same file, choose it here. It then stops being one of the assets.",
            **mirror("index-column", source.recipe.index_column or _NO_COLUMN, _use_column, "index"),
        )
    else:
        keywords = mirror("index-series", given.series, lambda name: _add(index=replace(given, series=name)), "index")
        st.selectbox("Series", list(given.panel.returns.columns), help="The index file's column to draw.", **keywords)
        about = "Go back to the data's own index."
        st.button("Remove the index file", key="remove-index", help=about, on_click=partial(_add, index=None))
    if column := source.recipe.index_column:
        label = literal(f"Make {shortened(column, 30)} an asset again")
        st.button(label, key="remove-index-column", on_click=_use_column, args=(_NO_COLUMN,))
    show_messages("index")


def groups() -> None:
    source = state.work().source
    named = source.panel.groups
    now = f"{counted(len(named), 'asset')} in {counted(len(set(named.values())), 'group')}" if named else "none"
    st.caption(f"Explain shows which groups, such as sectors, drove a change. In use: {now}.")
    about = "Two columns: the asset as it is named in your data, and its group."
    uploader("A file of assets and their groups", "groups", about, _take_groups, "groups")
    if source.groups is not None:
        about = "Go back to the data's own groups, if it has any."
        st.button("Remove the groups", key="remove-groups", help=about, on_click=partial(_add, groups=None, labels={}))
    show_messages("groups")


def _add(**additions: Any) -> None:
    with refusals():
        state.apply(with_additions, **additions)


def _change_end(name: str, end: datetime.date, date: datetime.date | None) -> None:
    """A day beyond the data's own end means that end."""
    beyond = date is None or (date <= end if name == "start" else date >= end)
    state.apply(with_steps, **{name: None if beyond else str(date)})


def _use_column(name: str | None) -> None:
    with refusals("index"):
        state.apply(with_index_column, None if name == _NO_COLUMN else name)


def _take_index(files: tuple[File, ...]) -> None:
    state.apply(open_index, files[0])


def _take_groups(files: tuple[File, ...]) -> None:
    state.apply(open_groups, files[0])


def _assets() -> None:
    source = state.work().source
    recipe = source.recipe
    names = [name for name in source.original.returns.columns if name != recipe.index_column]
    mode = st.segmented_control(
        "Assets",
        (_LEAVE_OUT, _KEEP),
        default=_LEAVE_OUT,
        required=True,
        key="asset-mode",
        persist_state="session",
        help="Whether the list below names the assets to drop, or the assets to keep.",
        label_visibility="collapsed",
    )

    left_out = [name for name in names if name in source.left_out]
    first = st.session_state.get(_FIRST, []) if mode == _KEEP and not left_out else []
    shown = left_out if mode == _LEAVE_OUT else [name for name in names if name not in left_out] if left_out else first

    def choose(chosen: list[str]) -> None:
        """Only the difference from what this tab showed is applied, so another tab's choices stay."""
        # A list of assets to keep starts with one, which must wait for a second.
        st.session_state[_FIRST] = chosen if mode == _KEEP and len(chosen) == 1 else []
        out = set(chosen) if mode == _LEAVE_OUT else set(names) - set(chosen) if len(chosen) > 1 else set()
        state.apply(with_assets, leave_out=out - set(left_out), bring_back=set(left_out) - out)

    st.multiselect(
        f"{mode} these assets",
        names,
        placeholder="All assets are kept",
        help="Type to search. Empty the list to keep all assets again.",
        **mirror("assets", shown, choose, "selection"),
    )
    if first:
        st.caption("Choose a second asset. Until then, all are kept.")


def _end_of_period(label: str, name: str, row: int) -> None:
    source = state.work().source
    days = source.original.returns.index
    first, last, end = days[0].date(), days[-1].date(), days[row].date()
    shown = min(max(datetime.date.fromisoformat(getattr(source.recipe, name) or str(end)), first), last)
    keywords = mirror(f"period-{name}", shown, partial(_change_end, name, end), "selection")
    about, ends = "Data outside the period is ignored on every page.", (min(first, _EARLIEST), max(last, _LATEST))
    st.date_input(label, min_value=ends[0], max_value=ends[1], format="YYYY-MM-DD", help=about, **keywords)
