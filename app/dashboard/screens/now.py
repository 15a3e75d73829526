"""Is something breaking now?"""

from datetime import date
from functools import partial
from typing import Any

import streamlit as st

from app.dashboard import state
from app.dashboard.widgets.blocks import show_blocks
from app.dashboard.widgets.export import export_button, heading
from app.dashboard.widgets.mirror import mirror
from app.dashboard.widgets.progress import progress_bar
from app.dashboard.widgets.text import literal
from app.documents import monitor as told
from core.monitoring import BUDGET_RANGE, Monitor, monitor
from core.settings import MIN_ROWS
from core.wording import counted, iso

_SHOWN = 5
_ICONS = {"calm": ":green[:material/check_circle:]", "watch": ":orange[:material/visibility:]"}
_ALARM_ICON = ":orange[:material/notifications_active:]"

work = state.current()
days = work.panel.returns.index


def controls() -> None:
    """They come before the result, so that a choice which the monitor refuses can be taken back."""

    def replay(day: date | None) -> None:
        work.as_of = day.isoformat() if day else None

    chosen = date.fromisoformat(work.as_of) if work.as_of else None
    ends = [days[0].date(), days[-1].date(), *filter(None, [chosen])]
    budgets = sorted({0.1, 0.25, 0.5, 1.0, 2.0, 4.0, min(max(work.alarms_per_year, BUDGET_RANGE[0]), BUDGET_RANGE[1])})
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "Alarms a year",
            budgets,
            format_func="{:g}".format,
            help="How often it may ring while the panel behaves as it has before. A larger budget rings sooner.",
            width=130,
            **mirror("alarms-per-year", work.alarms_per_year, partial(setattr, work, "alarms_per_year")),
        )
        st.date_input(
            "Replay as of",
            None,
            min(ends),
            max(ends),
            format="YYYY-MM-DD",
            help="Shows what the monitor said on a past day, with no sight of later ones. Clear it for the last day.",
            width=150,
            **mirror("as-of", chosen, replay),
        )


def show_alarm(alarm: Any, text: str) -> None:
    day, later = iso(alarm.break_date), int((days > alarm.break_date).sum())
    wait = f"A test needs {MIN_ROWS} rows after its date, and there are {later} so far." if later < MIN_ROWS else ""
    words, action = st.container(border=True).columns([5, 1], vertical_alignment="center")
    words.markdown(f"**{iso(alarm.date)}:** {literal(text)}")
    tip = wait or "Adds the day before the change to your dates, and opens Breaks."
    if action.button(f"Test {day}", key=f"test-alarm-{iso(alarm.date)}", help=tip, disabled=bool(wait)):
        work.add_dates({day: work.dates.get(day) or f"Alarm of {iso(alarm.date)}"})
        st.switch_page("screens/breaks.py")


def show_alarms(result: Monitor) -> None:
    st.header(told.alarm_count(result), anchor=False)
    alarms = list(zip(result.alarms.itertuples(), result.sentences(), strict=True))[::-1]
    for alarm in alarms[:_SHOWN]:
        show_alarm(*alarm)
    if earlier := alarms[_SHOWN:]:
        with st.expander(counted(len(earlier), "earlier alarm")):
            for alarm in earlier:
                show_alarm(*alarm)
    if alarms:
        st.caption(told.SIZES)


corner = heading("Is something breaking now?")
answer = st.container()
controls()
with answer:
    with progress_bar("Replaying the days") as progress:
        options: dict[str, Any] = {"alarms_per_year": work.alarms_per_year, "as_of": work.as_of}
        result = monitor(work.panel, work.settings, **options, progress=progress, cache=work.cache)
    st.container(key="lead").markdown(f"{_ICONS.get(result.status, _ALARM_ICON)} {literal(result.sentence())}")
    show_blocks(told.status(result)[1:])
export_button(corner, work.context(), result)
show_blocks(told.evidence(result))
show_alarms(result)
show_blocks([told.history(result), *told.notes(result)])
