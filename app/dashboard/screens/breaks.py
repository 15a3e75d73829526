"""What happened at my dates?"""

from functools import partial

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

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
from core.wording import iso, listed

OFFERED = 5


def card_buttons(asked: str) -> None:
    if st.button("Explain", key=f"explain-{asked}", type="tertiary", help="See what changed at this date."):
        st.switch_page("screens/explain.py")
    dates.rename_button(asked)
    assert diagnosis is not None
    remove = partial(state.apply, Work.without_dates, [iso(day) for day in diagnosis[asked].asked])
    st.button("Remove", key=f"remove-{asked}", type="tertiary", help="Stop testing this date.", on_click=remove)


def draw(events: pd.DataFrame | None, place: DeltaGenerator) -> DeltaGenerator:
    """Until the events are known their row is empty, so that nothing moves when they come."""
    marked = pd.DataFrame(columns=["date", "kind"]) if events is None else events
    figure = breaks_chart(
        work.source.index_series, diagnosis, work.dates, chosen=work.chosen, pixels=pixels, events=marked
    )
    with place:
        return show_chart(figure, "breaks" if events is not None else "breaks-so-far")


def offer(events: pd.DataFrame) -> None:
    largest = dict.fromkeys(map(iso, results.largest(events, OFFERED)), "")
    label = f"Test {len(largest)} of the largest events" if len(largest) > 1 else "Test the largest event"
    if largest:
        add = partial(state.apply, Work.with_added, largest, "scan")
        st.button(label, "test-largest", f"Adds {listed(sorted(largest))}.", add, type="primary")


work = state.work()
corner = heading("What happened at my dates?")
dates.date_controls()
pixels = clicks.listen()
with st.container(key="testing"):
    diagnosis = results.diagnosis() if work.dates else None
chart, events = st.container(key=clicks.CHART), results.known_events()

# The browser lays out the words while the server makes the chart.
if diagnosis:
    context, focus = work.context(), diagnosis[work.chosen].date
    show_focus(diagnosis, context, card_buttons)
chart = draw(events, chart)
if diagnosis:
    with st.container(key=clicks.ROWS, gap="xsmall"):
        grades = known_grades(work.source.prepared, diagnosis, work.cache)
        show_table(diagnosis_tables.p_values(diagnosis, context, grades), current=list(diagnosis).index(focus))
        st.caption(
            "Principal components (PCs) are the main patterns in which assets move together. Strength is one's share "
            "of all variation, and direction is the assets in it."
        )
    show_blocks(timing_fold(diagnosis, focus))
    export_button(corner, diagnosis)
else:
    st.info("Click the chart or type a date to test it.")

# The events take longer than a date does, so they come last.
if events is None:
    draw(events := results.events(), chart)
if not diagnosis:
    offer(events)
