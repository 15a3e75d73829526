"""Did it change at my dates?"""

from functools import partial

import streamlit as st

from app.charts.breaks import breaks_chart
from app.dashboard import results, state
from app.dashboard.widgets import dates
from app.dashboard.widgets.chart import show_chart
from app.dashboard.widgets.export import export_button, heading
from app.dashboard.widgets.findings import findings, show_table
from core.wording import iso

MOST_CARDS = 8

work = state.current()
corner = heading("Did it change at my dates?")
st.caption(
    "Principal components (PC1, PC2, …) are the main patterns in which assets move together. Each can change in "
    "**strength**, its share of all variation, or in **direction**, the assets that make it up."
)
dates.date_controls()

hint = st.empty()
if not work.dates:
    hint.info("Click the chart or type a date to test it. If you have no date in mind, the Scan page finds them.")
analysis = results.diagnosed() if work.dates else None
diagnosis = analysis.diagnosis if analysis else None
figure = breaks_chart(work.source.levels, diagnosis, work.dates, chosen=work.chosen, clickable=True)
show_chart(figure, dates.CHART, on_select=partial(dates.take_click, diagnosis), selection_mode="points")

if analysis and diagnosis:
    export_button(corner, analysis)
    cards, slots = findings(analysis), {}
    # A long list scrolls in place, so that the table stays within reach.
    column = st.container(height=640, border=True) if len(cards) > MOST_CARDS else st.container()
    for result in diagnosis.results:
        asked = iso(result.asked[0])
        with column.container(border=True, horizontal=True, wrap=False, key=f"finding-{asked}"):
            slots[result.date] = st.container().html(cards[result.date])
            if st.button("Explain", key=f"explain-{asked}", type="tertiary", help="See what changed at this date."):
                work.choose(asked)
                st.switch_page("screens/explain.py")
            dates.rename_button(asked)
            remove = partial(work.remove_dates, [iso(day) for day in result.asked])
            st.button("Remove", key=f"remove-{asked}", type="tertiary", help="Stop testing this date.", on_click=remove)

    st.header("P-values", anchor=False)
    show_table(analysis)

    if analysis.ranks is None:
        with st.spinner("Ranking these changes among all dates"):
            cards = findings(results.ranked(analysis, work))
        for date, slot in slots.items():
            slot.html(cards[date])
