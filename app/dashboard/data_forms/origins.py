"""The three places that data comes from."""

import datetime

import streamlit as st

import data
from app.analysis import Recipe
from app.dashboard import state
from app.dashboard.data_forms.files import open_files
from app.dashboard.data_forms.reading import unread_files
from app.dashboard.data_forms.saved import restore_awaited, wanted_data
from app.dashboard.data_forms.uploads import uploader
from app.dashboard.source import YAHOO, File, Source, example
from app.dashboard.widgets.progress import progress_bar
from app.dashboard.widgets.text import literal, notice, refusals, show_messages
from core.wording import listed
from data.yahoo import PAPER_STUDY, fetch_paper_study

_EARLIEST = datetime.date(1960, 1, 1)


def ask_for_data() -> None:
    """What stands in place of each page while the data is gone."""
    work = state.current()
    st.title("Bring your data to go on", anchor=False)
    if work.awaited:
        notice("info", f"The settings are loaded. {wanted_data(work.awaited)}")
    else:
        notice(
            "warning",
            f"The server no longer has {work.kept.name}: it was forgotten, replaced or left unused, or the server was "
            "restarted. Bring it again, with any index, groups and weights. Your dates and settings are still here.",
        )
    if work.dates:
        dates = (f"{date} {label}".strip() for date, label in work.dates.items())
        st.caption(literal(f"Waiting to be tested: {listed(dates)}."))
    choose_origin()


def choose_origin() -> None:
    work = state.current()
    forms = {"Upload": from_files, "Yahoo Finance": from_yahoo, "Example": from_example}
    origin = st.segmented_control(
        "Where the data comes from",
        list(forms),
        default="Yahoo Finance" if work.missing and work.kept.name == YAHOO else "Upload",
        required=True,
        key="origin",
        persist_state="session",
        label_visibility="collapsed",
        help="New data replaces the data in use.",
    )
    with st.container():
        if work.awaited and not work.missing:
            st.caption(literal(wanted_data(work.awaited)))
        forms[origin]()
        show_messages("data")
        if work.unread:
            unread_files(work.unread)


def from_files() -> None:
    uploader(
        "Prices, returns or yields: CSV, text, Excel, XLSB, ODS, Parquet or a zip of them",
        "data",
        "A column for each asset, a long table, or a file for each asset. Choose all of the files at once: "
        "each upload replaces the one before.",
        _take,
        "data",
        many=True,
    )


def from_yahoo() -> None:
    today = datetime.date.today()
    with st.form("yahoo", border=False):
        tickers = st.text_area(
            "Tickers",
            placeholder="AAPL, MSFT, JPM, XOM, …",
            help="Yahoo's symbols, parted by commas, spaces or lines. The tests are at their best with 30 or more.",
            key="yahoo-tickers",
            persist_state="session",
        )
        first, last, third = st.columns(3)
        start, end = (
            column.date_input(
                label, value, _EARLIEST, today, key, about, format="YYYY-MM-DD", persist_state="session", required=True
            )
            for column, label, value, key, about in (
                (
                    first,
                    "From",
                    datetime.date(today.year - 10, 1, 1),
                    "yahoo-start",
                    "Leave a window before your dates.",
                ),
                (last, "To", today, "yahoo-end", "Leave a window after your dates."),
            )
        )
        about = "A series to draw behind your dates. It is not tested. ^GSPC is the S&P 500."
        index = third.text_input("Index", "^GSPC", help=about, key="yahoo-index", persist_state="session")
        with st.container(horizontal=True):
            fetch = st.form_submit_button("Fetch", type="primary", key="fetch", help="Daily adjusted closes.")
            about = f"{PAPER_STUDY.name}, with sectors, the index and the paper's seven dates. It takes some minutes."
            study = st.form_submit_button("Fetch the paper's study", key="fetch-study", help=about)
    if fetch or study:
        with refusals("data"), progress_bar("Yahoo Finance") as progress:
            if study:
                panel = fetch_paper_study(progress=progress)
            else:
                panel = data.fetch_panel(tickers, start=start, end=end, index=index, progress=progress)
            source = Source(original=panel, recipe=Recipe(source="yahoo"))
            if not restore_awaited(source):
                state.current().use(source)
                state.current().awaited = None
        st.rerun()


def from_example() -> None:
    st.markdown("Simulated stocks with planted breaks, to see what a finding and a non-finding look like.")
    about = "Replaces the data in use. Your dates are set aside until you bring data of your own."
    st.button("Use the example", key="use-example", help=about, on_click=_use_example)


def _take(files: tuple[File, ...]) -> None:
    if not restore_awaited(files=files):
        open_files(files)
        work = state.current()
        work.awaited = work.awaited if work.unread else None


def _use_example() -> None:
    work = state.current()
    work.use(example())
    work.awaited = None
    work.add_dates(work.panel.dates)
