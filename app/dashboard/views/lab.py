"""Does the method work?"""

import threading
from dataclasses import asdict
from functools import partial
from typing import Any

import streamlit as st

from app.charts.studies import lab_chart
from app.charts.studies.page import web_page
from app.dashboard import state
from app.dashboard.parts.chart import show_chart
from app.dashboard.parts.export import heading
from app.dashboard.parts.progress import progress_bar
from app.dashboard.parts.text import literal, refusals, show_messages
from app.exports.tables.csv_table import to_csv
from core.studies.lab import REAL_RANGES, WHOLE_RANGES, LabDesign, LabResult, run_lab

DESIGN, MOST_AT_ONCE = "lab-design", 2
TAILS = {
    "gaussian": "Normal",
    "t8": "Somewhat heavy (t₈)",
    "t3": "Very heavy (t₃)",
    "independent-t5": "Heavy, factor by factor (t₅)",
}
PRESETS = {
    "Heavy tails": LabDesign(),
    "Normal returns": LabDesign(tails="gaussian"),
    "Days that echo": LabDesign(ar=0.5),
    "Long stormy spells": LabDesign(garch=0.98),
    "A factor too few": LabDesign(n_assets=150, fitted=2, h=1.0, theta=0.0),
}
# Each column of the form: its fields, with their labels, steps and help.
FORM = {
    "Size": {
        "n_assets": ("Assets", 10, "They are driven by three common factors, as in the paper."),
        "n_before": ("Days before", 30, "The length of the window before the date."),
        "n_after": ("Days after", 30, "The length of the window after it."),
    },
    "Returns": {
        "ar": ("Echo of the day before", 0.1, "The AR(1) coefficient. The paper assumes 0."),
        "garch": (
            "Persistence of stormy spells",
            0.05,
            "Of each factor's GARCH variance. The paper assumes 0. At 0.9 a spell lasts weeks, and at 0.98 months.",
        ),
    },
    "Planted change": {
        "h": ("PC1's factor grows by", 0.25, "A multiple of its variance. 1 is no change of strength."),
        "theta": ("PC1 turns by (degrees)", 5.0, "It turns towards PC2. 0 is no change of direction."),
    },
    "Trial": {
        "fitted": ("Factors assumed", 1, "The truth is 3."),
        "replications": ("Simulated histories", 50, "Four times as many make the intervals half as wide."),
    },
}


@st.cache_resource
def benches() -> threading.BoundedSemaphore:
    """Shared by all visitors, so that opening more tabs starts no more work."""
    return threading.BoundedSemaphore(MOST_AT_ONCE)


def use(design: LabDesign) -> None:
    st.session_state[DESIGN] = design
    st.session_state.update({f"lab-{name}": value for name, value in asdict(design).items()})


def submit() -> None:
    with refusals("lab"):
        st.session_state[DESIGN] = LabDesign(**{name: st.session_state[f"lab-{name}"] for name in asdict(LabDesign())})


def design_form() -> None:
    ranges: dict[str, Any] = {**WHOLE_RANGES, **REAL_RANGES}
    with st.form("lab-form"):
        columns = dict(zip(FORM, st.columns(len(FORM)), strict=True))
        for title, column in columns.items():
            column.markdown(f"**{title}**")
        about = "How often extreme days come. The paper uses the first three. The last breaks one of its assumptions."
        columns["Returns"].selectbox("Tails", list(TAILS), format_func=TAILS.__getitem__, key="lab-tails", help=about)
        for title, fields in FORM.items():
            for name, (label, step, about) in fields.items():
                columns[title].number_input(label, *ranges[name], step=step, key=f"lab-{name}", help=about)
        columns["Trial"].number_input("Seed", 0, 10**9, key="lab-seed", help="Another seed gives other histories.")
        st.form_submit_button("Run", on_click=submit, type="primary", key="lab-run", icon=":material/play_arrow:")


def simulated(design: LabDesign) -> LabResult | None:
    """An interrupted run leaves its batches in the visitor's cache, and goes on from them."""
    cache, key = state.current().cache, f"lab {design!r}"
    if (result := cache.get(key)) is None and benches().acquire(blocking=False):
        try:
            with progress_bar("Simulating") as progress:
                cache[key] = result = run_lab(design, store=cache, progress=progress)
        finally:
            benches().release()
    return result


def page(result: LabResult) -> bytes:
    return web_page("Eigenbreak Lab", result.design.sentence(), result.sentences(), lab_chart(result), result.table)


corner = heading("Does the method work?")
st.caption(
    "Simulate markets in which you know the truth, and count how often each test of PC1 speaks at the 5% level. "
    "A good test raises a false alarm 5% of the time, and finds a planted change as often as it can."
)
# Streamlit forgets a form's values when another page is shown.
if DESIGN not in st.session_state or "lab-tails" not in st.session_state:
    use(st.session_state.get(DESIGN, LabDesign()))
with st.container(horizontal=True, vertical_alignment="center"):
    st.markdown("Try", width="content")
    for position, (label, preset) in enumerate(PRESETS.items()):
        st.button(label, key=f"lab-preset-{position}", on_click=use, args=(preset,))
result_slot = st.container()
st.header("Design your own", anchor=False)
show_messages("lab")
design_form()
st.caption(
    "The paper's test is that of Xu, Wen and Feng. The permutation test is Eigenbreak's default. The covariance test "
    "is the usual approach, reconstructed in the style of Fan et al. For the paper's studies at full size, run "
    "`eigenbreak study` in a terminal."
)

with result_slot:
    if result := simulated(st.session_state[DESIGN]):
        show_chart(lab_chart(result), "lab")
        st.caption(f"{literal(result.design.sentence())} Lines are 95% intervals.")
        st.markdown("\n".join(f"- {literal(sentence)}" for sentence in result.sentences()))
        with corner.popover("Export", icon=":material/download:", type="primary", width="stretch", key="export"):
            table, report = partial(to_csv, result.to_frame()), partial(page, result)
            st.download_button("Table (CSV)", table, "lab.csv", "text/csv", "export-csv", on_click="ignore")
            st.download_button("Report (HTML)", report, "lab.html", "text/html", "export-html", on_click="ignore")
    else:
        st.info("The Lab is busy with other simulations. Press Run again in a minute.")
