"""Where are the breaks?"""

import streamlit as st

from app.charts.scan import evidence_chart, shares_chart
from app.dashboard import results, state
from app.dashboard.widgets.chart import show_chart
from app.dashboard.widgets.export import export_button, heading
from app.dashboard.widgets.text import bullets, literal, notice
from app.tables import scan_table
from core.scanning import INTERVAL_LEVEL
from core.wording import counted, iso, p_text

work = state.current()
corner = heading("Where are the breaks?")
st.caption(
    "The two windows slide through the whole period. Where a curve passes the level line, the change is more than "
    "chance would give anywhere in such a search."
)

analysis = results.scanned()
scan = analysis.scan
assert scan is not None
export_button(corner, analysis)
show_chart(evidence_chart(scan), "scan-evidence")

found = {iso(row.date): float(row.p_value) for row in scan.breaks.itertuples()}
if found:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.header(f"{counted(len(found), 'break')}, strongest first", anchor=False)
        these = "these dates" if len(found) > 1 else "this date"
        send = st.button(
            f"Test {these}",
            type="primary",
            key="test-found",
            help="Opens them on Breaks. Your own dates are set aside there, one click away.",
        )
    st.table(scan_table(scan), hide_index=True, border="horizontal")
    st.caption(
        f"Each break lies between its earliest and latest date with {INTERVAL_LEVEL:.0%} confidence: the grey bands "
        f"above. P-values allow for the search, and {p_text(scan.p_floor, scan.p_floor)} is the smallest that its "
        "reshuffles can show."
    )
    with st.expander("In words", expanded=len(found) <= 3):
        bullets(scan.sentences())
    if send:
        work.use_found(found)
        st.switch_page("screens/breaks.py")
else:
    notice("info", " ".join(scan.sentences()))
    st.caption("A longer window can find smaller changes, and a shorter one briefer changes. Set it on the left.")
for note in scan.notes:
    st.caption(literal(note))

st.header("Each component's strength through time", anchor=False)
show_chart(shares_chart(scan), "scan-shares")
