"""The returns that look like faults, each of which the analyst keeps or leaves out."""

from functools import partial

import pandas as pd
import streamlit as st

from app.dashboard import state
from app.dashboard.actions.shaping import Cell, suspect_cells, suspects_left_out, with_suspects
from app.dashboard.source import Source
from app.dashboard.widgets.mirror import mirror
from app.dashboard.widgets.text import literal, show_messages
from core.wording import counted
from data import Note
from data.reading import name_cells

PER_PAGE = 10


def listed_suspects(source: Source) -> pd.DataFrame:
    """Those among the assets and in the period that are kept, whether left out or not."""
    cells, recipe = source.original.suspects, source.recipe
    inside = cells["date"].between(recipe.start or cells["date"].min(), recipe.end or cells["date"].max())
    return cells[inside & cells["asset"].isin(source.panel.returns.columns)]


def repeats_the_list(note: Note, source: Source) -> bool:
    names = name_cells(source.original.suspects, source.original.kind)
    return note.option == "drop_suspects" or (bool(note.subjects) and set(note.subjects) <= set(names))


def summary(source: Source) -> str:
    """How many are still in the data, or nothing if none is."""
    count = len(set(suspect_cells(listed_suspects(source))) - suspects_left_out(source))
    if not count:
        return ""
    noun = "suspect change" if source.panel.kind == "levels" else "suspect return"
    return f"{counted(count, noun)} {'is' if count == 1 else 'are'} in the data. Keep or leave out each one below."


def suspects_form() -> None:
    source = state.work().source
    rows, left_out = listed_suspects(source), suspects_left_out(source)
    if rows.empty:
        return
    cells, levels = suspect_cells(rows), source.panel.kind == "levels"
    st.header("Suspect changes" if levels else "Suspect returns", anchor=False)
    st.caption("Each may be a fault in the data or a real jump, so check it at its source. Tick those to leave out.")
    if len(cells) > 1:
        keywords = mirror("drop-suspects", left_out >= set(cells), partial(_leave_out, cells), "suspects")
        st.toggle(f"Leave out all {len(cells):,}", help="They are then treated as missing.", **keywords)
    listing, first = st.container(gap="xsmall", key="suspects"), 0
    if len(cells) > PER_PAGE:
        first = PER_PAGE * (st.pagination(-(-len(cells) // PER_PAGE), key="suspects-page") - 1)
    names, reasons = name_cells(rows, source.panel.kind), list(rows["reason"])
    for i in range(first, min(first + PER_PAGE, len(cells))):
        keywords = mirror(f"suspect-{i}", cells[i] in left_out, partial(_leave_out, [cells[i]]), "suspects")
        listing.checkbox(f"**{literal(names[i])}** {literal(reasons[i])}", **keywords)
    show_messages("suspects")


def _leave_out(cells: list[Cell], leave: bool) -> None:
    state.apply(with_suspects, cells, leave)
