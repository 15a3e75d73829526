"""What surrounds every page: the style sheets, Undo, Help, and the care of the browser's history."""

from functools import cache
from pathlib import Path

import streamlit as st

from app.dashboard import state
from app.dashboard.widgets.text import literal, refusals

ASSETS = Path(__file__).parent / "assets"


def style() -> None:
    st.html(f"<style>{_style_sheets()}</style>")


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


@cache
def asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


@cache
def _style_sheets() -> str:
    """The shared one, and then those of single screens."""
    own = sorted(path.name for path in ASSETS.glob("*.css") if path.name != "style.css")
    return "\n".join(map(asset, ("style.css", *own)))
