"""What happened at my dates?"""

from functools import partial

import streamlit as st

from app.charts.breaks import breaks_chart
from app.dashboard import results, state
from app.dashboard.widgets import clicks, dates
from app.dashboard.widgets.blocks import show_blocks, show_table
from app.dashboard.widgets.chart import show_chart
from app.dashboard.widgets.export import export_button, heading
from app.dashboard.widgets.findings import show_focus
from app.dashboard.work import Work
from app.documents import diagnosis_tables
from app.documents.diagnosis import timing_fold
from core.checks import known_grades
from core.wording import iso


def card_buttons(asked: str) -> None:
    if st.button("Explain", key=f"explain-{asked}", type="tertiary", help="See what changed at this date."):
        st.switch_page("screens/explain.py")
    dates.rename_button(asked)
    assert diagnosis is not None
    remove = partial(state.apply, Work.without_dates, [iso(day) for day in diagnosis[asked].asked])
    st.button("Remove", key=f"remove-{asked}", type="tertiary", help="Stop testing this date.", on_click=remove)


work = state.work()
corner = heading("What happened at my dates?")
dates.date_controls()
pixels = clicks.listen()
with st.container(key="testing"):
    diagnosis = results.diagnosis() if work.dates else None
show_chart(breaks_chart(work.source.levels, diagnosis, work.dates, chosen=work.chosen, pixels=pixels), clicks.CHART)

if diagnosis:
    context, focus = work.context(), diagnosis[work.chosen].date
    show_focus(diagnosis, context, card_buttons)
    with st.container(key=clicks.ROWS, gap="xsmall"):
        grades = known_grades(work.source.prepared, diagnosis, work.cache)
        show_table(diagnosis_tables.p_values(diagnosis, context, grades), current=list(diagnosis).index(focus))
        st.caption(
            "Principal components (PCs) are the main patterns in which assets move together. Strength is one's share "
            "of all variation, and direction is the assets in it."
        )
    show_blocks(timing_fold(diagnosis, focus))
    export_button(corner, context, diagnosis)
else:
    st.info("Click the chart or type a date to test it. If you have no date in mind, the Scan page finds them.")
