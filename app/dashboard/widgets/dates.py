"""Adding, labelling and choosing dates."""

import datetime
from collections.abc import Mapping
from functools import partial

import streamlit as st

from app.dashboard import date_entry, state
from app.dashboard.widgets.mirror import mirror, popover_mirror
from app.dashboard.widgets.text import literal, refusals, show_messages
from core import Diagnosis
from core.wording import iso, listed, shortened

CHART = "breaks-chart"


def date_controls() -> None:
    work = state.current()
    with st.container(key="date-controls"):
        typed, shaded, edited = st.columns([3.4, 2.8, 1.4], vertical_alignment="bottom")
    typed.text_input(
        "Add a date",
        key="add-date",
        on_change=_add_typed,
        placeholder="21 Feb 2020 Covid, then Enter",
        help="Type or paste one date or several, each with a label if you like, or click the chart. "
        "A date is the last day before the change.",
    )
    with shaded:
        date_chooser("Date in focus", "The chart shades its windows: grey before the date, and green after.")
    with edited.popover("Edit list", icon=":material/edit:", width="stretch", key="edit-dates"):
        _calendar()
        _list_editor(work.dates)
    show_messages("dates")
    slot = st.empty()
    if work.removals:
        removed = [f"{date} {label}".strip() for date, label in work.removals[-1].removed.items()]
        with slot.container(horizontal=True, vertical_alignment="center"):
            st.caption(literal(f"Removed {listed(removed, 3)}."), width="content")
            st.button("Undo", key="undo", icon=":material/undo:", type="tertiary", on_click=work.undo)


def date_chooser(label: str, about: str) -> None:
    """Picks the date in focus, which all pages share."""
    work = state.current()
    names = {f"{date} {shortened(text, 40)}".strip(): date for date, text in work.dates.items()}
    shown = next((name for name, date in names.items() if date == work.chosen), None)
    keywords = mirror("chosen-date", shown, lambda name: work.choose(names.get(name)))
    st.selectbox(label, list(names), help=about, placeholder="No dates yet", disabled=not names, **keywords)


def rename_button(date: str) -> None:
    work = state.current()

    def rename(label: str) -> None:
        if date in work.dates:
            work.set_dates({**work.dates, date: " ".join(label.split())})

    with st.popover("Label", type="tertiary", key=f"rename-{date}"):
        keywords = popover_mirror(f"label-{date}", work.dates.get(date, ""), rename)
        st.text_input(f"Label for {date}", help="It names the date on the chart and in exports.", **keywords)


def take_click(diagnosis: Diagnosis | None) -> None:
    """A click on the index adds its date, and a click on a mark puts that date in focus."""
    work = state.current()
    for point in st.session_state[CHART]["selection"]["points"][:1]:
        date = iso(point["x"])
        tested = [result for result in diagnosis.results if iso(result.date) == date] if diagnosis else []
        if tested:
            work.choose(iso(tested[0].asked[0]))
        else:
            with refusals("dates"):
                date_entry.add({date: ""}, work, "dates")


def need_dates() -> None:
    """End the page with directions if there are no dates."""
    if not state.current().dates:
        st.info("There is no date to look at yet. Add one on Breaks, or let Scan find some.")
        with st.container(horizontal=True):
            st.page_link("screens/breaks.py", label="Add a date", icon=":material/timeline:")
            st.page_link("screens/scan.py", label="Scan for dates", icon=":material/search:")
        st.stop()


def _add_typed() -> None:
    """What is refused stays in the box, to be mended."""
    work = state.current()
    with refusals("dates"):
        if date_entry.add(date_entry.read(st.session_state["add-date"], work, "dates"), work, "dates"):
            st.session_state["add-date"] = ""


def _calendar() -> None:
    days = state.current().panel.returns.index
    st.date_input(
        "Add a date from a calendar",
        None,
        days[0].date(),
        days[-1].date(),
        format="YYYY-MM-DD",
        key="pick-date",
        on_change=_add_picked,
        help="Pick the last day before the change.",
    )


def _add_picked() -> None:
    picked: datetime.date | None = st.session_state["pick-date"]
    if picked:
        with refusals("date-list"):
            date_entry.add({picked.isoformat(): ""}, state.current(), "date-list")
        st.session_state["pick-date"] = None


def _list_editor(dates: Mapping[str, str]) -> None:
    lines = {f"{date} {label}".strip(): (date, label) for date, label in dates.items()}
    text = "\n".join(lines)
    # A shut popover takes only the last run's value, so each run writes it. A refused edit stays, to be mended.
    if not st.session_state.pop("date-list-refused", False):
        st.session_state["date-list"] = text
    with st.form("date-list-form", border=False, width=420):
        about = "Edit, delete or paste lines. Two columns copied from a spreadsheet work too."
        st.text_area("One date a line, with its label", key="date-list", height=200, help=about)
        use, about = partial(_replace_list, lines), "They replace the list."
        st.form_submit_button("Use these dates", about, use, key="use-dates", type="primary")
    with st.container(width=420):
        show_messages("date-list")


def _replace_list(known: Mapping[str, tuple[str, str]]) -> None:
    """Lines that were not touched are not parsed again, since a label may itself look like a date."""
    lines = [line.strip() for line in st.session_state["date-list"].splitlines()]
    work, at = state.current(), "date-list"
    st.session_state["date-list-refused"] = True
    with refusals(at):
        edited = date_entry.read("\n".join(line for line in lines if line not in known), work, at)
        if not date_entry.outside(edited, work, at):
            edited = date_entry.on_trading_days(edited, work, at)
            work.set_dates(dict(known[line] for line in lines if line in known) | edited)
            date_entry.warn_of_untestable(edited, work, at)
            st.session_state["date-list-refused"] = False
