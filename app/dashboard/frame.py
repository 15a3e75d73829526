"""What surrounds every page: the style sheets, Undo, Help, and the care of the browser's history."""

import streamlit as st

from app.dashboard import state
from app.dashboard.static import asset, style_sheets
from app.dashboard.widgets.text import literal, refusals


def style() -> None:
    """`PageHead` sends the same sheets sooner. These serve where `main.py` is run without `server.py`."""
    st.html(f"<style>{style_sheets()}</style>")


def header() -> None:
    """The style sheet puts it in the bar at the top, where it stays in reach when the sidebar is shut."""
    work = state.work()
    with st.container(key="header", horizontal=True, vertical_alignment="center", width="content", gap="xsmall"):
        simulated = not work.missing and work.source.simulated
        badge = '<span class="tag simulated">Simulated example</span>' if simulated else ""
        st.html(f"{badge}<script>{asset('history.js')}</script>", width="content", unsafe_allow_javascript=True)
        about = literal(f"Undo {step}.") if (step := state.tab().undoable) else "There is nothing to undo."
        st.button("Undo", "undo", about, _undo, icon=":material/undo:", type="tertiary", disabled=not step)
        with st.popover("Help", icon=":material/help:", type="tertiary", key="help"):
            st.container(width=640, key="help-text").markdown(asset("help.md"))


def _undo() -> None:
    with refusals():
        state.tab().undo()
