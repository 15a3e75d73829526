"""Is my data in right?"""

import streamlit as st

from app.charts.coverage import MOST_ASSETS, coverage_chart
from app.dashboard import state
from app.dashboard.data_forms import origins, reading, shaping
from app.dashboard.widgets.chart import show_chart
from app.dashboard.widgets.text import bullets, literal, notice
from core.wording import counted, iso, shortened

MOST_CHARACTERS = 260

work = state.current()
st.title("Is my data in right?", anchor=False)
origins.choose_origin()

panel = work.panel
returns = panel.returns
with st.container(horizontal=True, vertical_alignment="center"):
    st.header(f"In use: {literal(shortened(panel.name, 60))}", anchor=False)
    if st.button("Test dates", type="primary", key="to-breaks", help="Go to the Breaks page with this data."):
        st.switch_page("screens/breaks.py")
gaps = returns.isna()
figures = {
    "Assets": f"{returns.shape[1]:,}",
    "Dates": f"{len(returns):,}",
    "From": iso(returns.index[0]),
    "To": iso(returns.index[-1]),
    "Missing returns": f"{gaps.to_numpy().sum():,}",
}
for column, (label, value) in zip(st.columns(len(figures)), figures.items(), strict=True):
    column.metric(label, value)

with st.container():
    for note in panel.notes:
        if note.kind == "warning":
            notice("warning", shortened(str(note), MOST_CHARACTERS))
            if len(str(note)) > MOST_CHARACTERS:
                st.expander("Read all of it", type="compact").caption(literal(note))
    for kind, title in (("guess", "How it was read"), ("dropped", "What was left out")):
        if notes := [note for note in panel.notes if note.kind == kind]:
            st.subheader(title, anchor=False)
            bullets(notes)
if work.source.files and not work.unread:
    reading.reading_options()
with st.expander("See the log returns that are tested"):
    st.caption("The first 100 dates, for up to 50 assets.")
    st.dataframe(returns.iloc[:100, :50].rename(index=iso), height=220)

st.header("Coverage", anchor=False)
if ragged := int(gaps.any().sum()):
    strips = "The strips show" + (f" the {MOST_ASSETS} that lack the most" if ragged > MOST_ASSETS else " where")
    st.caption(
        f"There are gaps in {counted(ragged, 'asset')}. {strips}: green is present. "
        "Each date's test leaves out the assets that lack too much of its windows, and says which."
    )
else:
    st.caption("Every asset has a return on every date.")
show_chart(coverage_chart(returns), "coverage")

with st.container():
    if len(work.source.original.suspects):
        st.header("Suspect returns", anchor=False)
        shaping.suspects()

sections = {"Assets and period": shaping.assets_and_period, "Index": shaping.index, "Groups": shaping.groups}
for column, (title, section) in zip(st.columns(len(sections), border=True), sections.items(), strict=True):
    with column:
        st.subheader(title, anchor=False)
        section()
