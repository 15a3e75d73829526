"""When did things change?"""

import pandas as pd
import streamlit as st

import core
from app.dashboard import state
from app.dashboard.widgets.blocks import show_blocks
from app.dashboard.widgets.export import export_button, heading
from app.dashboard.widgets.progress import progress_bar
from app.dashboard.work import Work
from app.documents import Folded, Sentence
from app.documents import scan as told
from core.scanning import brief_events
from core.wording import iso

# More dates than this crowd the chart on Breaks.
_MOST_OFFERED = 6


def with_events(work: Work, events: pd.DataFrame) -> Work:
    """A shock has no p-value to bring."""
    pvalues = dict(zip(map(iso, events["date"]), events["p_value"], strict=True))
    shocks = {date: "" for date, p in pvalues.items() if pd.isna(p)}
    return work.with_added(shocks, origin="scan").with_found({d: p for d, p in pvalues.items() if d not in shocks})


def offer_tests(events: pd.DataFrame) -> None:
    names = {iso(row.date): f"{iso(row.date)} {told.event_name(row)}" for row in events.itertuples()}
    firm = events[events["counted"]]
    offered = sorted(
        names[iso(day)] for day in (firm if len(firm) else events).nsmallest(_MOST_OFFERED, "rank")["date"]
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        about = "The largest are chosen to start with. Add or remove any."
        chosen = st.multiselect("Events to test", list(names.values()), offered, help=about)
        if st.button("Test on Breaks", "test-found", "Adds them to your own dates.", disabled=not chosen):
            state.apply(with_events, events[[names[iso(day)] in chosen for day in events["date"]]])
            st.switch_page("screens/breaks.py")


work = state.work()
corner, context = heading("When did things change?"), work.context()
with progress_bar("Scanning") as progress:
    scan = core.scan(work.source.prepared, work.settings, progress=progress, cache=work.cache)
export_button(corner, scan)
show_blocks([Sentence(told.answer(scan), "lead"), *scan.warnings, told.timeline(scan, context)])

events = brief_events(scan)
shown, rest = told.largest(events)
if len(shown):
    with st.container(horizontal=True, vertical_alignment="bottom"):
        title = st.empty()
        if len(rest) and st.toggle(f"Show all {len(events):,}", key="all-events"):
            shown, rest = events, rest[:0]
        title.subheader(told.events_title(shown, rest), anchor=False)
    show_blocks([told.events_table(scan, shown)])
    offer_tests(events)
else:
    st.caption("A longer window can find smaller changes, and a shorter one briefer changes. Set it in the sidebar.")
show_blocks(told.periods(scan, context))
if figures := told.search(scan):
    show_blocks([Folded("The components through time", figures)])
if notes := told.notes(scan):
    show_blocks([Folded("What was scanned", [Sentence(text) for text in notes])])
