"""The three places that data comes from."""

import datetime

import streamlit as st

import data
from app.dashboard import state
from app.dashboard.actions.opening import open_example
from app.dashboard.actions.restoring import take_fetched, take_files, wanted_data
from app.dashboard.data_forms.reading import unread_files
from app.dashboard.data_forms.uploads import uploader
from app.dashboard.source import YAHOO, Source
from app.dashboard.widgets.progress import progress_bar
from app.dashboard.widgets.text import literal, notice, refusals, show_messages
from core.wording import counted, listed
from data.yahoo import PAPER_STUDY, fetch_paper_study, unreached

_EARLIEST = datetime.date(1960, 1, 1)


def ask_for_data() -> None:
    """What stands in place of each page while the data is gone."""
    work = state.work()
    st.title("Bring your data to go on", anchor=False)
    if work.awaited:
        notice("info", f"The settings are loaded. {wanted_data(work.awaited)}")
    else:
        notice(
            "warning",
            f"The server no longer has {work.name}: it was forgotten, replaced or left unused, or the server was "
            "restarted. Bring it again, with any index, groups and weights. Your dates and settings are still here.",
        )
    if work.dates:
        dates = (f"{date} {label}".strip() for date, label in work.dates.items())
        st.caption(literal(f"Waiting to be tested: {listed(dates)}."))
    choose_origin()


def choose_origin() -> None:
    work = state.work()
    forms = {"Upload": from_files, "Yahoo Finance": from_yahoo, "Example": from_example}
    origin = st.segmented_control(
        "Where the data comes from",
        list(forms),
        default="Yahoo Finance" if work.partial or (work.missing and work.name == YAHOO) else "Upload",
        required=True,
        key="origin",
        persist_state="session",
        label_visibility="collapsed",
        help="New data replaces the data in use.",
    )
    with st.container():
        if work.awaited and not work.missing:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.caption(literal(wanted_data(work.awaited)))
                st.button("Stop waiting for it", "stop-waiting", on_click=state.change, kwargs={"awaited": None})
        forms[origin]()
        show_messages("data")
        if work.unread:
            unread_files(work.unread)


def from_files() -> None:
    uploader(
        "Prices, returns or yields: CSV, text, Excel, XLSB, ODS, Parquet or a zip of them",
        "data",
        "A column for each asset, a long table, or a file for each asset. Choose all of the files at once: "
        "each upload replaces the one before. An export's zip or settings file brings back its work.",
        lambda files: state.apply(take_files, files),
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
    again = _offer_partial(partial) if (partial := state.work().partial) else False
    if fetch or study or again:
        study = study or (again and partial is not None and partial.original.name == PAPER_STUDY.name)
        with refusals("data"), progress_bar("Yahoo Finance") as progress:
            if study:
                panel = fetch_paper_study(progress=progress)
            else:
                panel = data.fetch_panel(tickers, start=start, end=end, index=index, progress=progress)
            state.apply(take_fetched, panel)
        st.rerun()


def from_example() -> None:
    st.markdown("Try simulated stocks with planted breaks, or the European Central Bank's rates for 27 currencies.")
    about = "Replaces the data in use. Your dates are set aside until you bring data of your own."
    with st.container(horizontal=True):
        st.button("Use the example", "use-example", about, use_example, ("example",))
        st.button("Use the exchange rates", "use-real-example", about, use_example, ("currencies",))


def use_example(which: str) -> None:
    with refusals():
        state.apply(open_example, which)


def _offer_partial(partial: Source) -> bool:
    """Whether the analyst asks for the missing tickers again."""
    work, panel = state.work(), partial.original
    lacking, came = unreached(panel), panel.returns.shape[1]
    causes = " ".join(note.text for note in panel.notes if lacking.intersection(note.subjects))
    notice("warning", f"{causes} " + ("" if work.missing else f"Your work on {work.panel.name} is unchanged."))
    with st.container(horizontal=True):
        typed = st.session_state.get("yahoo-tickers") or panel.name == PAPER_STUDY.name
        again = st.button("Try again", "fetch-again", "Only what is missing is asked for.", disabled=not typed)
        label = f"Use the {counted(came, 'asset')} that came"
        st.button(label, "use-partial", "Replaces the data in use.", _take_partial, (panel,), disabled=came < 2)
        st.button("Dismiss", "dismiss-partial", on_click=state.change, kwargs={"partial": None})
    return again


def _take_partial(panel: data.Panel) -> None:
    with refusals("data"):
        state.apply(take_fetched, panel, as_it_came=True)
