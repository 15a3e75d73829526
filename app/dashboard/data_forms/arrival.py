"""What a visitor starts with: the command's files, and the address's dates and settings."""

from collections.abc import Sequence
from pathlib import Path

import streamlit as st

from app.dashboard import address, state
from app.dashboard.data_forms.files import open_files
from app.dashboard.source import File
from data import DataError, limits


def arrive(paths: Sequence[str], parameters: address.Parameters) -> None:
    work = state.current()
    if paths:
        with st.spinner("Reading the data"):
            _open_paths([Path(path).expanduser() for path in paths])
    dates, work.settings, problems = address.read(parameters)
    for problem in problems:
        work.say("warning", problem)
    if dates is not None:
        if work.source.simulated and dates and not dates.keys() & work.panel.dates.keys():
            work.say(
                "info",
                "These dates and settings came from the address, but data is never kept in it: "
                "you are looking at the simulated example. Bring your data on the Data page, and the dates will stay.",
            )
        work.set_dates(dates)
    work.arrived = True


def _open_paths(paths: list[Path]) -> None:
    work, instead = state.current(), "The simulated example is shown instead."
    try:
        limits.check_bytes(sum(path.stat().st_size for path in paths))
        open_files(tuple(File(path.name, path.read_bytes()) for path in paths))
    except OSError as error:
        work.say("error", f"{error.filename} cannot be opened ({error.strerror}). Check its path. {instead}")
    except DataError as error:
        work.say("error", f"{error} {instead}")
    if work.unread:
        work.say("error", f"{work.unread.error} {instead} The Data page has the file and its reading options.")
