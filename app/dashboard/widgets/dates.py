"""Adding, labelling and choosing dates."""

import datetime
from collections.abc import Mapping

import streamlit as st

from app.dashboard import date_entry, state
from app.dashboard.widgets.mirror import mirror, popover_mirror
from app.dashboard.widgets.text import refusals, show_messages
from app.dashboard.work import Work
from core.wording import shortened


def date_controls() -> None:
    work = state.work()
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


def date_chooser(label: str, about: str) -> None:
    """Picks the date in focus, which all pages share."""
    work = state.work()
    names = {f"{date} {shortened(text, 40)}".strip(): date for date, text in work.dates.items()}
    shown = next((name for name, date in names.items() if date == work.chosen), None)
    keywords = mirror("chosen-date", shown, lambda name: state.change(focus=names.get(name)))
    st.selectbox(label, list(names), help=about, placeholder="No dates yet", disabled=not names, **keywords)


def rename_button(date: str) -> None:
    def rename(label: str) -> None:
        if date in (dates := state.work().dates):
            state.apply(Work.with_dates, {**dates, date: " ".join(label.split())})

    with st.popover("Label", type="tertiary", key=f"rename-{date}"):
        keywords = popover_mirror(f"label-{date}", state.work().dates.get(date, ""), rename)
        st.text_input(f"Label for {date}", help="It names the date on the chart and in exports.", **keywords)


def need_dates() -> None:
    """End the page with directions if there are no dates."""
    if not state.work().dates:
        st.info("There is no date to look at yet. Add one on Breaks, or let Scan find some.")
        with st.container(horizontal=True):
            st.page_link("screens/breaks.py", label="Add a date", icon=":material/timeline:")
            st.page_link("screens/scan.py", label="Scan for dates", icon=":material/search:")
        st.stop()


def _add_typed() -> None:
    """What is refused stays in the box, to be mended."""
    text = st.session_state["add-date"]
    with refusals("dates"):
        if date_entry.all_inside(state.apply(date_entry.with_typed, text, "dates"), text):
            st.session_state["add-date"] = ""


def _calendar() -> None:
    days = state.work().panel.returns.index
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
            state.apply(date_entry.with_entered, {picked.isoformat(): ""}, "date-list")
        st.session_state["pick-date"] = None


def _list_editor(dates: Mapping[str, str]) -> None:
    # A shut popover takes only the last run's value, so each run writes it. A refused edit stays, to be mended.
    if not st.session_state.pop("date-list-refused", False):
        st.session_state["date-list"] = date_entry.list_text(dates)
    with st.form("date-list-form", border=False, width=420):
        about = "Edit, delete or paste lines. Two columns copied from a spreadsheet work too."
        st.text_area("One date a line, with its label", key="date-list", height=200, help=about)
        st.form_submit_button(
            "Use these dates", "They replace the list.", _replace_list, key="use-dates", type="primary"
        )
    with st.container(width=420):
        show_messages("date-list")


def _replace_list() -> None:
    st.session_state["date-list-refused"] = True
    with refusals("date-list"):
        state.apply(date_entry.with_list, st.session_state["date-list"], "date-list")
        st.session_state["date-list-refused"] = False
