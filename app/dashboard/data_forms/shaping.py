"""Choosing what to keep of a panel, and adding an index and groups."""

import datetime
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
_NO_COLUMN = "(none)"


def suspects() -> None:
    source = state.current().source
    cells = source.original.suspects
    st.caption("Each may be a split, a spin-off or a change of unit, or else a real jump. Check them at their source.")
    columns: dict[str, Any] = {
        "asset": "Asset",
        "date": st.column_config.DateColumn("Date", format="YYYY-MM-DD"),
        "return": st.column_config.NumberColumn("Return", format="percent"),
        "reason": "Why it is suspect",
    }
    st.dataframe(cells, hide_index=True, column_config=columns, height=min(250, 38 + 35 * len(cells)))
    st.toggle(
        f"Leave out {counted(len(cells), 'suspect return')}",
        help="They are then treated as missing. Nothing is changed until you ask.",
        **mirror("drop-suspects", source.recipe.drop_suspects, partial(_change, "drop_suspects")),
    )


def assets_and_period() -> None:
    source = state.current().source
    returns, recipe = source.original.returns, source.recipe
    names = [name for name in returns.columns if name != recipe.index_column]
    mode = st.segmented_control(
        "Assets",
        (_LEAVE_OUT, _KEEP),
        default=_LEAVE_OUT,
        required=True,
        key="asset-mode",
        persist_state="session",
        help="Whether the list below names the assets to drop, or the assets to keep.",
    )

    def side(chosen: Any) -> list[str]:
        """The list to show for the assets kept, and the other way round."""
        listed = set(chosen)
        return [name for name in names if (name in listed) == (mode == _KEEP)]

    st.multiselect(
        f"{mode} these assets",
        names,
        placeholder="All assets are kept",
        help="Type to search. Empty the list to keep all assets again.",
        **mirror(
            "assets",
            [] if recipe.assets is None else side(recipe.assets),
            lambda chosen: _change("assets", tuple(side(chosen)) if chosen else None),
            "selection",
        ),
    )
    first, last = returns.index[0].date(), returns.index[-1].date()
    for column, label, name, end in zip(st.columns(2), ("From", "To"), ("start", "end"), (first, last), strict=True):
        shown = min(max(datetime.date.fromisoformat(getattr(recipe, name) or str(end)), first), last)
        keywords = mirror(f"period-{name}", shown, partial(_change_end, name, end), "selection")
        about = "Returns outside the period are ignored on every page."
        column.date_input(label, min_value=first, max_value=last, format="YYYY-MM-DD", help=about, **keywords)
    show_messages("selection")


def index() -> None:
    source = state.current().source
    st.caption(literal(f"Drawn behind your dates, and never tested. Now: {source.levels.name}."))
    if source.index is None:
        st.selectbox(
            "A column of the data",
            [_NO_COLUMN, *source.original.returns.columns],
            help="If the index came in the same file, choose it here. It then stops being one of the assets.",
            **mirror("index-column", source.recipe.index_column or _NO_COLUMN, _use_column, "index"),
        )
        uploader("Or a second file", "index", "A file of dates and index levels.", _use_index_file, "index")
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
    st.caption(f"With groups, such as sectors, Explain shows which of them drove a change. Now: {now}.")
    about = "Two columns: the asset as it is named in your data, and its group."
    uploader("A file of assets and their groups", "groups", about, _use_groups_file, "groups")
    if source.groups is not None:
        about = "Go back to the data's own groups, if it has any."
        st.button("Remove the groups file", key="remove-groups", help=about, on_click=_replace, args=("groups", None))
    show_messages("groups")


def _change(name: str, value: Any) -> None:
    work = state.current()
    work.use(work.source.with_recipe(**{name: value}))


def _replace(name: str, value: Any) -> None:
    work = state.current()
    work.use(replace(work.source, **{name: value}))


def _change_end(name: str, end: datetime.date, date: datetime.date | None) -> None:
    _change(name, None if date in (end, None) else str(date))


def _use_column(name: str) -> None:
    _change("index_column", None if name == _NO_COLUMN else name)


def _use_index_file(files: tuple[File, ...]) -> None:
    work, panel = state.current(), data.read_panel(files[0].open())
    work.use(replace(work.source, index=panel, index_series=panel.returns.columns[0]))


def _use_groups_file(files: tuple[File, ...]) -> None:
    _replace("groups", data.read_groups(files[0].open()))
