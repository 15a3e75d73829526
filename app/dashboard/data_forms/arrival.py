"""What a visitor starts with: the address's work, dates and settings, or else the command's files."""

import io
import zipfile
from collections.abc import Sequence
from pathlib import Path

import streamlit as st

from app.dashboard import address, state
from app.dashboard.data_forms.files import open_files
from app.dashboard.source import EXAMPLE, File
from core.wording import listed, shortened
from data import DataError
from data.reading import check_bytes

EXAMPLE_GONE = "The server no longer has your changes to the example, so it starts afresh."


def arrive(paths: Sequence[str], parameters: address.Parameters) -> None:
    work, files = state.current(), [Path(path).expanduser() for path in paths]
    token, name = address.last(parameters, "work"), shortened(address.last(parameters, "data"), 300)
    dates, work.settings, problems = address.read(parameters)
    rate, as_of, more = address.read_monitor(parameters)
    for problem in problems + more:
        work.say("warning", problem)
    if kept := state.shelf().find(token):
        work.kept = kept
    elif token and not name and not files:
        work.await_data("your data", token)
    elif files and (not token or name in ("", listed(map(_name, files), 3))):
        with st.spinner("Reading the data"):
            _open_paths(files)
        if token:
            work.say("info", "The kept work was gone, so the file was read afresh, without any choices made on Data.")
    elif token and name != EXAMPLE:
        work.await_data(name, token)
    elif token:
        work.say("info", EXAMPLE_GONE)

    on_example = not work.missing and work.source.simulated
    if on_example and name not in ("", EXAMPLE):
        work.set_aside = dates or {}
        work.say("info", f"This is the simulated example. The address's dates are set aside until you bring {name}.")
    elif dates is not None:
        if on_example and not token and dates and not dates.keys() & work.panel.dates.keys():
            work.say(
                "info",
                "These dates came from the address, which names no data: you are looking at the simulated example. "
                "Bring your data on the Data page, and the dates will stay.",
            )
        work.start_with(dates)
    elif not on_example:
        work.start_with({} if work.missing else work.source.original.dates)
    chosen, work.component = address.read_focus(parameters)
    work.choose(chosen)
    work.alarms_per_year, work.as_of, work.arrived = rate, as_of, True


def _open_paths(paths: list[Path]) -> None:
    work, instead = state.current(), "The simulated example is shown instead."
    try:
        check_bytes(sum(file.stat().st_size for path in paths for file in _files_of(path)))
        open_files(tuple(map(_file, paths)))
    except OSError as error:
        work.say("error", f"{error.filename} cannot be opened ({error.strerror}). Check its path. {instead}")
    except DataError as error:
        work.say("error", f"{error} {instead}")
    if work.unread:
        work.say("error", f"{work.unread.error} {instead} The Data page has the file and its reading options.")


def _files_of(path: Path) -> list[Path]:
    return sorted(file for file in path.rglob("*") if file.is_file()) if path.is_dir() else [path]


def _file(path: Path) -> File:
    """A folder is held as the zip that would be uploaded for it."""
    if not path.is_dir():
        return File(path.name, path.read_bytes())
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for file in _files_of(path):
            archive.writestr(zipfile.ZipInfo(file.relative_to(path).as_posix()), file.read_bytes())
    return File(_name(path), packed.getvalue())


def _name(path: Path) -> str:
    return f"{path.name}.zip" if path.is_dir() else path.name
