"""The portfolio's weights: from a file, pasted, or typed into a table."""

import pandas as pd
import streamlit as st

import data
from app.dashboard import state
from app.dashboard.data_forms.holdings import take_holdings, use_weights, waiting_file
from app.dashboard.data_forms.uploads import uploader
from app.dashboard.source import File
from app.dashboard.widgets.text import literal, notice, refusals, show_messages
from core.risk import Weights
from data.holdings import read_weights

PLACE = "weights"
_REPLACES = "This replaces the weights in use."


def weights_form(panel: data.Panel) -> None:
    work = state.work()
    levels = panel.kind == "levels"
    noun = "sensitivities" if levels else "weights"
    if waiting_file():
        notice("warning", "The file needs an answer from you, below.")
    elif work.weights is None:
        st.caption(f"Explain uses equal {noun}. Bring yours to see what a break did to your own portfolio.")
    else:
        st.caption(literal(f"{work.weights.notes[0]} Check its lines below."))
    show_messages(PLACE)
    about = "Your broker's or fund's export as it is, or a name and an amount on each line."
    uploader("Holdings file", "weights", about, lambda files: take_holdings(files[0], panel), PLACE)
    with st.container(horizontal=True):
        with st.popover("Paste a list"), st.form("paste-weights", border=False):
            first, second = panel.returns.columns[:2]
            example = f"{first} 4500\n{second} -4500" if levels else f"{first} 60%\n{second} 30%\nCash 10%"
            st.text_area(f"Names and {noun}", key="weights-text", placeholder=example, height=160, help=about)
            st.form_submit_button(
                f"Use these {noun}", key="use-weights-text", on_click=_take_text, args=(panel,), help=_REPLACES
            )
        with st.popover("Edit as a table"):
            _table(work.weights, panel)
        if work.weights is not None:
            st.button(f"Use equal {noun}", key="clear-weights", help=_REPLACES, on_click=use_weights, args=(None,))


def _table(weights: Weights | None, panel: data.Panel) -> None:
    """It lists the amounts as they were given, and then the panel's other assets."""
    assets = list(panel.returns.columns)
    given = dict(weights.given) if weights else {}
    rows = pd.Series(given | {asset: None for asset in assets if asset not in given}, dtype=float)
    with st.form("edit-weights", border=False):
        edited = st.data_editor(
            rows.rename_axis("Holding").reset_index(name="Amount"),
            num_rows="dynamic",
            hide_index=True,
            height=280,
            width=340,
            key=f"weights-table-{hash(tuple(given.items()))}",
            placeholder="",
        )
        if st.form_submit_button("Use this table", key="use-weights-table", help=_REPLACES):
            with refusals(PLACE):
                amounts = edited.dropna(subset="Amount").fillna({"Holding": "(no name)"}).set_index("Holding")
                use_weights(read_weights(amounts["Amount"], panel, unit=weights.unit if weights else None))
            st.rerun()


def _take_text(panel: data.Panel) -> None:
    with refusals(PLACE):
        text = st.session_state["weights-text"] + "\n"
        take_holdings(File("Pasted list.txt", text.encode(errors="replace")), panel)
