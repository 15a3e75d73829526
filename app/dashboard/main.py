"""The dashboard's entry. Its arguments are those of `arrival.arrive`."""

import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import streamlit as st
from threadpoolctl import threadpool_limits

from app.dashboard import address, caps, frame, state
from app.dashboard.actions.opening import open_example
from app.dashboard.arrival import EXAMPLE_GONE, arrive
from app.dashboard.data_forms.origins import ask_for_data
from app.dashboard.data_forms.saved import ask_for_index
from app.dashboard.keeping import sessions
from app.dashboard.sidebar.layout import sidebar
from app.dashboard.source import EXAMPLE_SOURCES
from app.dashboard.start.warm_up import wait_for_warm_up
from app.dashboard.widgets.export import show_failure
from app.dashboard.widgets.study import paused_study
from app.dashboard.widgets.text import BAD_INPUT, notice, show_messages, start_run
from core.stopping import stopped_by

HERE = Path(__file__).parent
PAGES = {
    "breaks": ("Breaks", "timeline"),
    "explain": ("Explain", "insights"),
    "scan": ("Scan", "search"),
    "now": ("Now", "notifications"),
    "data": ("Data", "table"),
    "checks": ("Checks", "fact_check"),
    "lab": ("Lab", "science"),
}


@st.cache_resource(show_spinner=False)
def keep_blas_to_one_thread() -> None:
    """For the life of the server, and not for each call as the library does.

    threadpoolctl 3.8 obeys only the first living thread that set a limit. Runs and downloads each have their own
    thread, and a fit that misses the limit is many times slower on a busy machine.
    """
    threadpool_limits(1, user_api="blas")


def take_in() -> None:
    """Bring the work up to date, and the address with it."""
    shown = {name: st.query_params.get_all(name) for name in st.query_params}
    tab = state.tab()
    if not st.session_state.get("arrived"):
        with st.spinner("Reading the data") if sys.argv[1:] else nullcontext():
            arrive(tab, state.store(), sys.argv[1:], shown)
            st.session_state["arrived"] = True
    if tab.work.missing and tab.work.name in EXAMPLE_SOURCES:
        tab.apply(open_example, EXAMPLE_SOURCES[tab.work.name])
        tab.start(tab.entry, tab.work)
        state.say("info", EXAMPLE_GONE)
    state.keep()
    wanted = address.write(tab.work) | address.write_token(tab.entry.token, tab.work.name)
    if shown != wanted:
        st.query_params.from_dict(wanted)


def show(page: Any) -> None:
    """The work is no global of this script, since a script's globals can outlive its run."""
    work, lab = state.work(), page.title == "Lab"
    frame.header()
    if not lab:
        sidebar(with_settings=page.title != "Data" and not work.missing)
    show_messages()
    with st.container(key="standing"):
        show_failure()
        if not lab:
            ask_for_index()
            paused_study()
    try:
        if work.missing and not lab:
            ask_for_data()
        elif page.title not in ("Data", "Lab") and (remedy := caps.over_caps(work)):
            caps.offer(work, remedy, page.title)
        else:
            with stopped_by(sessions.end_if_abandoned):
                page.run()
    except BAD_INPUT as error:
        notice("error", error)
    except MemoryError:
        notice("error", "The computer ran out of memory. Keep fewer assets or a shorter period on the Data page.")


keep_blas_to_one_thread()
st.set_page_config(page_title="Eigenbreak", page_icon=HERE / "assets" / "icon.svg", layout="wide")
start_run()
frame.style()
st.logo(HERE / "assets" / "logo.svg")
chosen = st.navigation(
    [
        st.Page(HERE / "screens" / f"{name}.py", title=title, icon=f":material/{icon}:", default=name == "breaks")
        for name, (title, icon) in PAGES.items()
    ],
    position="top",
)
st.session_state[state.PAGE] = chosen.title
early = st.empty()
if not st.session_state.get("arrived"):
    # The browser takes a second to load Plotly. A hidden chart starts that while the server reads and computes.
    early.container(key="early-chart").plotly_chart({"data": [{}]}, theme=None)
    wait_for_warm_up()
take_in()
show(chosen)
early.empty()
