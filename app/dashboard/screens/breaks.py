"""Did it break at my dates?"""

from functools import partial

import streamlit as st

from app.charts.breaks import breaks_chart
from app.dashboard import results, state
from app.dashboard.widgets import dates
from app.dashboard.widgets.blocks import show_blocks
from app.dashboard.widgets.chart import show_chart
from app.dashboard.widgets.export import export_button, heading
from app.dashboard.widgets.findings import show_cards
from app.documents import diagnosis_tables
from app.documents.diagnosis import timing_figures
from core.wording import iso

MOST_CARDS = 5


def card_buttons(asked: str) -> None:
    if st.button("Explain", key=f"explain-{asked}", type="tertiary", help="See what changed at this date."):
        work.choose(asked)
        st.switch_page("screens/explain.py")
    dates.rename_button(asked)
    assert diagnosis is not None
    remove = partial(work.remove_dates, [iso(day) for day in diagnosis[asked].asked])
    st.button("Remove", key=f"remove-{asked}", type="tertiary", help="Stop testing this date.", on_click=remove)


work = state.current()
corner = heading("Did it break at my dates?")
st.caption(
    "A break is a lasting change, at one date, in how assets move together. A rise in volatility alone is not a break."
)
dates.date_controls()

analysis = results.diagnosed() if work.dates else None
diagnosis = analysis.diagnosis if analysis else None
# A long list scrolls in place, so that the chart stays within reach.
with st.container(height=520 if len(work.dates) > MOST_CARDS else "content", border=False, gap="xsmall", key="cards"):
    if analysis:
        show_cards(analysis, card_buttons)
    else:
        st.info("Click the chart or type a date to test it. If you have no date in mind, the Scan page finds them.")
figure = breaks_chart(work.source.levels, diagnosis, work.dates, chosen=work.chosen, clickable=True)
show_chart(figure, dates.CHART, on_select=partial(dates.take_click, diagnosis), selection_mode="points")

if analysis and diagnosis:
    st.caption(
        "Principal components (PC1, PC2, …) are the main patterns in which assets move together. A filled mark says "
        "that one's strength (its share of all variation) or direction (the assets in it) differs between the windows."
    )
    show_blocks(
        [*timing_figures(diagnosis, diagnosis[work.chosen].date), diagnosis_tables.p_values(diagnosis, analysis)]
    )
    export_button(corner, analysis)
