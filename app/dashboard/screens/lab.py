"""Does the method work?"""

from dataclasses import asdict
from functools import partial
from typing import Any

import streamlit as st

from app import exports
from app.dashboard import state
from app.dashboard.widgets.blocks import show_blocks
from app.dashboard.widgets.export import heading
from app.dashboard.widgets.study import simulated
from app.dashboard.widgets.text import bullets, literal, refusals, show_messages
from app.documents import Figure, Memo, blocks_of, document
from app.documents.studies import METHODS
from core.studies import REAL_RANGES, WHOLE_RANGES, LabDesign, design_like

# The design that the form was last filled with.
DESIGN = "lab-design"
TAILS = {
    "gaussian": "Normal",
    "t8": "Somewhat heavy (t₈)",
    "t3": "Heavy (t₃)",
    "independent-t5": "Heavy, factor by factor (t₅)",
}
PRESETS = {
    "Heavy tails": LabDesign(),
    "Normal returns": LabDesign(tails="gaussian"),
    "Autocorrelation": LabDesign(ar=0.5),
    "Volatility clustering": LabDesign(garch=0.98),
    "A factor too few": LabDesign(n_assets=300, n_before=300, n_after=300, fitted=2, h=1, theta=0, replications=60),
}
# The form's numbers, two to a row, with their labels, steps and help.
FIELDS: dict[str, tuple[str, Any, str]] = {
    "n_assets": ("Assets", 10, "They are driven by three common factors."),
    "fitted": ("Factors assumed", 1, "How many factors the tests take there to be. The truth is 3."),
    "n_before": ("Days before", 30, "The length of the window before the date."),
    "n_after": ("Days after", 30, "The length of the window after it."),
    "ar": ("Autocorrelation", 0.1, "The AR(1) coefficient of the returns. The paper assumes 0."),
    "garch": (
        "GARCH persistence",
        0.05,
        "Of each factor's volatility. At 0.9 a cluster lasts weeks, and at 0.98 months. The paper assumes 0.",
    ),
    "h": ("PC1's variance ×", 0.25, "The planted change of strength, h. At 1 there is none."),
    "theta": ("PC1's turn (°)", 5.0, "The planted change of direction, θ, towards PC2. At 0 there is none."),
    "replications": ("Replications", 50, "Four times as many make the intervals half as wide."),
    "seed": ("Seed", 1, "Another seed gives other loadings and other samples."),
}
RANGES: dict[str, Any] = {**WHOLE_RANGES, **REAL_RANGES, "seed": (0, 10**9)}


def fill(design: LabDesign) -> None:
    st.session_state[DESIGN] = design
    st.session_state.update({f"lab-{name}": value for name, value in asdict(design).items()})


def start_from(design: LabDesign) -> None:
    """The last study's result would not be this design's."""
    state.change(lab=None)
    fill(design)


def copy_panel() -> None:
    work = state.work()
    with refusals("lab"):
        start_from(like := design_like(work.panel, work.settings, st.session_state[DESIGN]))
        sizes = f"{like.n_assets} assets, and windows of {like.n_before} and {like.n_after} days"
        tails = TAILS[like.tails].lower()
        state.say("success", f"The Lab's nearest design to your panel has {sizes}. Its tails are {tails}.", "lab")


def submit() -> None:
    with refusals("lab"):
        state.change(lab=LabDesign(**{name: st.session_state[f"lab-{name}"] for name in asdict(LabDesign())}))


def design_form() -> None:
    with st.form("lab-form"):
        about = "The paper uses the first three. The last is not elliptical, which breaks one of its assumptions."
        st.form_submit_button("Run", on_click=submit, type="primary", key="lab-run", width="stretch")
        st.selectbox("Tails", list(TAILS), format_func=TAILS.__getitem__, key="lab-tails", help=about)
        # A row at a time, so that on a phone the fields keep their order.
        columns = [column for _ in range(len(FIELDS) // 2) for column in st.columns(2)]
        for (name, (label, step, about)), column in zip(FIELDS.items(), columns, strict=True):
            column.number_input(label, *RANGES[name], step=step, key=f"lab-{name}", help=about)


corner = heading("Does the method work?")
st.caption(
    "Simulate markets in which you know the truth, and count how often three tests of the first component reject at "
    f"the 5% level. {literal(METHODS)}"
)
# Streamlit forgets a form's values when another page is shown.
asked, filled = state.work().lab, st.session_state.get(DESIGN)
if "lab-tails" not in st.session_state or asked not in (None, filled):
    fill(asked or filled or LabDesign())
with st.container(horizontal=True, vertical_alignment="center"):
    st.markdown("Start from", width="content")
    st.button("My panel", key="lab-copy", on_click=copy_panel, disabled=bool(state.work().missing))
    for position, (label, preset) in enumerate(PRESETS.items()):
        st.button(label, key=f"lab-preset-{position}", on_click=start_from, args=(preset,))
# The result comes first, so that on a phone it stands above the form.
result_slot, form_slot = st.columns([7, 3], gap="medium")
with form_slot:
    design_form()

with result_slot:
    show_messages("lab")
    if asked is None:
        st.info("Choose a design and press Run. It takes from a few seconds to about a minute.")
    elif result := simulated(asked):
        bullets(result.sentences())
        memo = Memo([result])
        show_blocks([*blocks_of(Figure, document(result, memo.context).body)])
        with corner.popover("Export", icon=":material/download:", type="primary", width="stretch", key="export"):
            for kind in (each for each in exports.FORMATS if each.ending in (".csv", ".html", ".xlsx")):
                build, name, key = partial(kind.build, memo), f"lab{kind.ending}", f"export-{kind.ending[1:]}"
                st.download_button(kind.label, build, name, kind.mime, key, on_click="ignore")
    else:
        st.info("The Lab is busy with other simulations. Press Run again in a minute.")
