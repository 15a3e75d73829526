"""The portfolio's weights: from a file, pasted, or typed into a table."""

import io

import pandas as pd
import streamlit as st

import core
import data
from app.dashboard import state
from app.dashboard.data_forms.uploads import uploader
from app.dashboard.source import File
from app.dashboard.widgets.mirror import mirror
from app.dashboard.widgets.text import literal, refusals, show_cautions, show_messages
from core.risk import UNITS, Weights, match_holdings
from data.holdings import read_weights

PLACE = "weights"
_REPLACES = "This replaces the weights in use."
_UNIT_NAMES = dict(zip(UNITS, ("Fractions", "Percent", "Market values", "Sensitivities"), strict=True))


def weights_form(panel: data.Panel) -> None:
    work = state.current()
    levels = panel.kind == "levels"
    noun = "sensitivities" if levels else "weights"
    if work.weights is None:
        st.caption(f"Explain uses equal {noun}. Bring yours to see what a break did to your own portfolio.")
    else:
        _reading(work.weights, panel)
    show_messages(PLACE)
    about = "A name and an amount on each line. Shorts, cash, totals and other columns are fine."
    uploader("Holdings file", "weights", about, lambda files: _take_file(files[0], panel), PLACE)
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
            st.button(
                f"Use equal {noun}", key="clear-weights", help=_REPLACES, on_click=setattr, args=(work, "weights", None)
            )


def _reading(weights: Weights, panel: data.Panel) -> None:
    try:
        book = match_holdings(weights, list(panel.returns.columns), panel.labels)
        notes, warnings = (*weights.notes, *book.notes), (*weights.warnings, *book.warnings)
    except core.InputError as error:
        notes, warnings = weights.notes, (core.Caution(str(error)),)
    st.caption(literal(" ".join(notes)))
    show_cautions(warnings)
    if panel.kind != "levels":
        st.selectbox(
            "The amounts are",
            UNITS[:3],
            format_func=_UNIT_NAMES.__getitem__,
            help="Market values are divided by the book's net value, or by its larger side if it is nearly neutral.",
            **mirror("weights-unit", weights.unit, lambda unit: _use(read_weights(weights, unit=unit), panel), PLACE),
        )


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
                _use(read_weights(amounts["Amount"], panel, unit=weights.unit if weights else None), panel)
            st.rerun()


def _take_file(file: File, panel: data.Panel) -> None:
    _use(read_weights(io.BytesIO(file.content), panel), panel)


def _take_text(panel: data.Panel) -> None:
    # With a line's end it is always text, and never the name of a file on the server.
    with refusals(PLACE):
        _use(read_weights(st.session_state["weights-text"] + "\n", panel), panel)


def _use(weights: Weights, panel: data.Panel) -> None:
    """Weights of which the panel has none are refused, and those in use stay."""
    match_holdings(weights, list(panel.returns.columns), panel.labels)
    state.current().weights = weights
