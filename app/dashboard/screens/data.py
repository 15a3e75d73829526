"""Was my data read correctly?"""

import re
from collections.abc import Callable
from functools import partial

import streamlit as st

from app.charts.coverage import MOST_ASSETS, coverage_chart
from app.dashboard import state
from app.dashboard.data_forms import origins, reading, shaping, suspects
from app.dashboard.data_forms.holdings import holdings_lines
from app.dashboard.data_forms.weights import weights_form
from app.dashboard.widgets.chart import show_chart
from app.dashboard.widgets.text import bullets, literal, notice, show_cautions
from core.preparation import frequency_cautions
from core.wording import counted, iso, shortened

MOST_CHARACTERS = 260
# The reader's own account of the size, which the page gives after any cut.
SIZE = re.compile(r"Read [\d,]+ assets? with")

work = state.work()
st.title("Was my data read correctly?", anchor=False)
origins.choose_origin()

source, panel = work.source, work.panel
with st.container(key="refusal"):
    if source.refusal:
        notice("error", f"This data cannot be tested. {source.refusal}")
returns = panel.returns
gaps = returns.isna()
with st.container(horizontal=True, vertical_alignment="center"):
    st.header(f"In use: {literal(shortened(panel.name, 60))}", anchor=False)
    if st.button("Test dates", type="primary", key="to-breaks", help="Go to the Breaks page with this data."):
        st.switch_page("screens/breaks.py")

notes = [note for note in panel.notes if not suspects.repeats_the_list(note, source)]
answer, control = st.columns([4, 1])
with answer.container(gap="xsmall"):
    missing = f"{gaps.to_numpy().sum():,}" if gaps.any(axis=None) else "none"
    st.container(key="lead").markdown(
        f"The {panel.measure} of {counted(returns.shape[1], 'asset')} on {counted(len(returns), 'date')}, from "
        f"{iso(returns.index[0])} to {iso(returns.index[-1])}, with {missing} missing."
    )
    bullets(note for note in notes if note.kind == "guess" and not SIZE.match(note.text))
if source.files and not work.unread:
    with control:
        reading.kind_control()

with st.container(gap="xsmall"):
    for note in notes:
        if note.kind == "warning":
            notice("warning", shortened(str(note), MOST_CHARACTERS))
            if len(str(note)) > MOST_CHARACTERS:
                st.expander("Read all of it", type="compact").caption(literal(note))
    show_cautions(frequency_cautions(panel.returns.index, panel.kind))
    if remaining := suspects.summary(source):
        notice("warning", remaining)

additions: dict[str, Callable[[], None]] = {
    "Index": shaping.index,
    "Groups": shaping.groups,
    "Weights": partial(weights_form, panel),
}
for column, (title, form) in zip(st.columns(len(additions), border=True), additions.items(), strict=True):
    with column.container(gap="xsmall"):
        st.subheader(title, anchor=False)
        form()

with st.container(gap="xsmall"):
    if source.files and not work.unread:
        reading.reading_options()
    with st.expander(f"See the {panel.measure} that are tested"):
        st.caption("The first 100 dates, for up to 50 assets.")
        st.dataframe(returns.iloc[:100, :50].rename(index=iso), height=220)

with st.container(key="holdings"):
    holdings_lines(panel)

with st.container():
    suspects.suspects_form()

st.header("Assets, period and frequency", anchor=False)
shaping.selection()
with st.container():
    if dropped := [note for note in notes if note.kind == "dropped"]:
        st.subheader("What was left out", anchor=False)
        bullets(dropped)
    if ragged := int(gaps.any().sum()):
        st.header("Coverage", anchor=False)
        strips = "The strips show" + (f" the {MOST_ASSETS} that lack the most" if ragged > MOST_ASSETS else " where")
        st.caption(
            f"There are gaps in {counted(ragged, 'asset')}. {strips}: green is present. "
            "Each date's test leaves out the assets that lack too much of its windows, and says which."
        )
        show_chart(coverage_chart(returns), "coverage")
