"""Is something happening now?"""

from datetime import date
from typing import Any

import pandas as pd
import streamlit as st

from app.completion import on_timeline
from app.dashboard import state
from app.dashboard.widgets.blocks import show_blocks
from app.dashboard.widgets.export import export_button, heading
from app.dashboard.widgets.mirror import mirror, mirror_field
from app.dashboard.widgets.progress import progress_bar
from app.dashboard.widgets.text import literal
from app.dashboard.work import Work
from app.documents import Folded, Sentence
from app.documents import monitor as told
from core.monitoring import BUDGET_RANGE, monitor
from core.settings import MIN_ROWS
from core.wording import iso

_LATEST = 6
_ICONS = {
    "calm": ":green[:material/check_circle:]",
    "watch": ":orange[:material/visibility:]",
    "alarm": ":orange[:material/notifications_active:]",
}

work = state.work()
days = work.panel.returns.index


def controls() -> None:
    """They come before the result, so that a choice which the monitor refuses can be taken back."""
    chosen = date.fromisoformat(work.as_of) if work.as_of else None
    ends = [days[0].date(), days[-1].date(), *filter(None, [chosen])]
    budgets = sorted({0.1, 0.25, 0.5, 1.0, 2.0, 4.0, min(max(work.alarms_per_year, BUDGET_RANGE[0]), BUDGET_RANGE[1])})
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.date_input(
            "Replay as of",
            None,
            min(ends),
            max(ends),
            format="YYYY-MM-DD",
            help="Shows what the monitor said on a past day, with no sight of later ones. Clear it for the last day.",
            width=150,
            **mirror("as-of", chosen, lambda day: state.change(as_of=day.isoformat() if day else None)),
        )
        st.selectbox(
            "Alarms a year",
            budgets,
            format_func="{:g}".format,
            help="How often an alarm may ring while the panel behaves as it has before. A larger budget rings sooner.",
            width=130,
            **mirror_field("alarms-per-year", "alarms_per_year"),
        )


def offer_test(history: pd.DataFrame) -> None:
    rows: dict[str, Any] = {
        f"{told.KIND_NAMES[row.kind]} of {iso(row.date)}": row for row in history.iloc[::-1].itertuples()
    }
    if not rows:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if len(history) > _LATEST:
            st.toggle(f"Show all {len(history):,}", key="all-past", width="stretch")
        label = st.selectbox("Test one on Breaks", list(rows), key="past", width=260)
        row = rows[label]
        day = iso(row.break_date if pd.isna(row.timeline_date) else row.timeline_date)
        later = int((days > day).sum())
        wait = f"A test needs {MIN_ROWS} rows after its date, and there are {later} so far." if later < MIN_ROWS else ""
        tip = wait or "Adds the day before the change to your dates, and opens Breaks."
        if st.button(f"Test {day}", key="test-past", help=tip, disabled=bool(wait)):
            state.apply(Work.with_added, {day: work.dates.get(day) or label}, origin="alarm")
            st.switch_page("screens/breaks.py")


corner = heading(told.TITLE)
answer = st.container()
controls()
with answer:
    with progress_bar("Replaying the days") as progress:
        options: dict[str, Any] = {"alarms_per_year": work.alarms_per_year, "as_of": work.as_of}
        result = monitor(work.panel, work.settings, **options, progress=progress, cache=work.cache)
    st.container(key="lead").markdown(f"{_ICONS[result.status]} {literal(result.sentence())}")
    show_blocks(told.today(result))
show_blocks([told.recent_chart(result)])
# Today is on the page by now. Only the table of the past waits for the timeline.
with st.spinner("Looking up the timeline"):
    result = on_timeline(result, work.context())
history = result.history
export_button(corner, result)
show_blocks(told.past(result, history, None if st.session_state.get("all-past") else _LATEST))
offer_test(history)
show_blocks([told.whole_history(result), Folded("What is watched", [Sentence(text) for text in told.notes(result)])])
