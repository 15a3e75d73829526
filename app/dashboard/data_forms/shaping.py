"""Choosing what to keep of a panel, and adding an index and groups."""

import datetime
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

import data
from app.dashboard import state
from app.dashboard.data_forms.uploads import uploader
from app.dashboard.source import File
from app.dashboard.widgets.mirror import mirror
from app.dashboard.widgets.text import literal, show_messages
from core.wording import counted

_LEAVE_OUT, _KEEP = "Leave out", "Keep only"
_NO_COLUMN, _AS_GIVEN, _FIRST = "(none)", "As given", "first-asset-to-keep"
_FREQUENCIES = {_AS_GIVEN: None, "Weekly": "weekly", "Monthly": "monthly"}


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
            (state.current().source.recipe.resample or _AS_GIVEN).capitalize(),
            lambda text: _change("resample", _FREQUENCIES[text]),
            "selection",
        ),
    )
    show_messages("selection")


def index() -> None:
    source = state.current().source
    st.caption(literal(f"Drawn behind your dates, and never tested. In use: {source.levels.name}."))
    if source.index is None:
        uploader("A file of dates and index levels", "index", "Any file that holds a series.", use_index_file, "index")
        st.selectbox(
            "Or a column of the data",
            [_NO_COLUMN, *source.original.returns.columns],
            help="If the index came in the same file, choose it here. It then stops being one of the assets.",
            **mirror("index-column", source.recipe.index_column or _NO_COLUMN, _use_column, "index"),
        )
    else:
        keywords = mirror("index-series", source.index_series, partial(_replace, "index_series"), "index")
        st.selectbox("Series", list(source.index.returns.columns), help="The index file's column to draw.", **keywords)
        about = "Go back to the data's own index."
        st.button("Remove the index file", key="remove-index", help=about, on_click=_replace, args=("index", None))
    show_messages("index")


def groups() -> None:
    source = state.current().source
    named = source.panel.groups
    now = f"{counted(len(named), 'asset')} in {counted(len(set(named.values())), 'group')}" if named else "none"
    st.caption(f"Explain shows which groups, such as sectors, drove a change. In use: {now}.")
    about = "Two columns: the asset as it is named in your data, and its group."
    uploader("A file of assets and their groups", "groups", about, _use_groups_file, "groups")
    if source.groups is not None:
        about = "Go back to the data's own groups, if it has any."
        st.button("Remove the groups file", key="remove-groups", help=about, on_click=_replace, args=("groups", None))
    show_messages("groups")


def _change(name: str, value: Any) -> None:
    work = state.current()
    changed = work.source.with_recipe(**{name: value})
    changed.check()
    if changed.refusal and not work.source.refusal:
        raise data.DataError(f"That would leave too little to test. {changed.refusal}")
    work.use(changed)


def _replace(name: str, value: Any) -> None:
    work = state.current()
    work.use(replace(work.source, **{name: value}))


def _change_end(name: str, end: datetime.date, date: datetime.date | None) -> None:
    _change(name, None if date in (end, None) else str(date))


def _use_column(name: str) -> None:
    _change("index_column", None if name == _NO_COLUMN else name)


def use_index_file(files: tuple[File, ...], options: Mapping[str, Any] | None = None) -> None:
    work, panel = state.current(), data.read_panel(files[0].open(), **(options or {}))
    work.use(replace(work.source, index=panel, index_series=panel.returns.columns[0]))


def _use_groups_file(files: tuple[File, ...]) -> None:
    _replace("groups", data.read_groups(files[0].open()))


def _assets() -> None:
    source = state.current().source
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

    def side(chosen: Any) -> list[str]:
        """The list to show for the assets kept, and the other way round."""
        listed = set(chosen)
        return [name for name in names if (name in listed) == (mode == _KEEP)]

    def choose(chosen: list[str]) -> None:
        # A list of assets to keep starts with one, which must wait for a second.
        st.session_state[_FIRST] = chosen if mode == _KEEP and len(chosen) == 1 else []
        _change("assets", tuple(side(chosen)) if chosen and not st.session_state[_FIRST] else None)

    first = side(st.session_state.get(_FIRST, [])) if mode == _KEEP and recipe.assets is None else []
    st.multiselect(
        f"{mode} these assets",
        names,
        placeholder="All assets are kept",
        help="Type to search. Empty the list to keep all assets again.",
        **mirror("assets", first if recipe.assets is None else side(recipe.assets), choose, "selection"),
    )
    if first:
        st.caption("Choose a second asset. Until then, all are kept.")


def _end_of_period(label: str, name: str, row: int) -> None:
    source = state.current().source
    days = source.original.returns.index
    first, last, end = days[0].date(), days[-1].date(), days[row].date()
    shown = min(max(datetime.date.fromisoformat(getattr(source.recipe, name) or str(end)), first), last)
    keywords = mirror(f"period-{name}", shown, partial(_change_end, name, end), "selection")
    about = "Data outside the period is ignored on every page."
    st.date_input(label, min_value=first, max_value=last, format="YYYY-MM-DD", help=about, **keywords)
