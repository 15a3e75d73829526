"""Does the method work?"""

import threading
from dataclasses import asdict
from functools import partial
from itertools import cycle
from typing import Any

import streamlit as st

from app.charts.studies import lab_chart
from app.charts.studies.page import web_page
from app.dashboard import state
from app.dashboard.widgets.chart import show_chart
from app.dashboard.widgets.export import heading
from app.dashboard.widgets.progress import progress_bar
from app.dashboard.widgets.text import literal, refusals, show_messages
from app.exports.tables.csv_table import to_csv
from core.studies import REAL_RANGES, WHOLE_RANGES, LabDesign, LabResult, run_lab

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
    "A factor too few": LabDesign(n_assets=300, n_before=300, n_after=300, fitted=2, h=1, theta=0, replications=60),
}
# The form's numbers, two to a row, with their labels, steps and help.
FIELDS: dict[str, tuple[str, Any, str]] = {
    "n_assets": ("Assets", 10, "They are driven by three common factors, as in the paper."),
    "fitted": ("Factors assumed", 1, "How many factors the tests take there to be. The truth is 3."),
    "n_before": ("Days before", 30, "The length of the window before the date."),
    "n_after": ("Days after", 30, "The length of the window after it."),
    "ar": ("Echo", 0.1, "How much of each day's return carries into the next: AR(1). The paper assumes 0."),
    "garch": (
        "Stormy spells",
        0.05,
        "How long a factor stays calm or stormy: its GARCH persistence. At 0.9 a spell lasts weeks, and at 0.98 "
        "months. The paper assumes 0.",
    ),
    "h": ("Planted growth", 0.25, "The variance of PC1's factor is multiplied by this. 1 is no change of strength."),
    "theta": ("Planted turn (°)", 5.0, "PC1 turns this far towards PC2. 0 is no change of direction."),
    "replications": ("Histories", 50, "How many are simulated. Four times as many make the intervals half as wide."),
    "seed": ("Seed", 1, "Another seed gives other loadings and other histories."),
}
RANGES: dict[str, Any] = {**WHOLE_RANGES, **REAL_RANGES, "seed": (0, 10**9)}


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
    with st.form("lab-form"):
        about = "How often extreme days come. The paper uses the first three. The last breaks one of its assumptions."
        st.selectbox("Tails", list(TAILS), format_func=TAILS.__getitem__, key="lab-tails", help=about)
        for (name, (label, step, about)), column in zip(FIELDS.items(), cycle(st.columns(2))):
            column.number_input(label, *RANGES[name], step=step, key=f"lab-{name}", help=about)
        st.form_submit_button("Run", on_click=submit, type="primary", key="lab-run", width="stretch")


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
    "Simulate markets in which you know the truth, and count how often each test of PC1 rejects at the 5% level. "
    "A good test raises a false alarm 5% of the time, and finds a planted change as often as it can."
)
# Streamlit forgets a form's values when another page is shown.
if DESIGN not in st.session_state or "lab-tails" not in st.session_state:
    use(st.session_state.get(DESIGN, LabDesign()))
with st.container(horizontal=True, vertical_alignment="center"):
    st.markdown("Try", width="content")
    for position, (label, preset) in enumerate(PRESETS.items()):
        st.button(label, key=f"lab-preset-{position}", on_click=use, args=(preset,))
form_slot, result_slot = st.columns([3, 7], gap="medium")
with form_slot:
    design_form()
st.caption(
    "The paper's test is that of Xu, Wen and Feng. The permutation test is Eigenbreak's default. The covariance test "
    "is the usual approach, reconstructed in the style of Fan et al. For the paper's studies at full size, run "
    "`eigenbreak study` in a terminal."
)

with result_slot:
    show_messages("lab")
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
