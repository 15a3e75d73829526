"""Loading a settings file, before or after its data."""

from dataclasses import replace

from app import settings_file
from app.dashboard import state
from app.dashboard.intake.files import read
from app.dashboard.intake.uploads import uploader
from app.dashboard.source import File, Source
from app.settings_file import Saved
from data import DataError
from data.notes import listed


def settings_uploader() -> None:
    about = "Brings back the dates, the settings and the way that the data was read. The data itself is not in it."
    uploader("The settings file or zip of an export", "settings", about, _load, "page")


def restore_awaited(source: Source | None = None, files: tuple[File, ...] = ()) -> bool:
    """Apply a settings file that was waiting for its data to new `files` or a new `source`, if there is one."""
    work = state.current()
    saved, work.awaited = work.awaited, None
    return saved is not None and _restore(saved, source, files)


def _load(files: tuple[File, ...]) -> None:
    work, saved = state.current(), settings_file.load(files[0].content)
    work.settings, work.awaited = saved.settings, None
    if saved.recipe.source == "example":
        _restore(saved, state.example(), ())
    elif work.source.simulated and not work.unread:
        work.awaited = saved
        _take_dates(saved)
        work.say("info", f"The settings are loaded, but this is still the simulated example. {wanted_data(saved)}")
    elif not _restore(saved, work.source, (work.unread or work.source).files):
        _take_dates(saved)


def wanted_data(saved: Saved) -> str:
    action = "Fetch the same tickers" if saved.recipe.source == "yahoo" else f"Upload {listed(saved.recipe.files, 3)}"
    return f"{action} on the Data page to repeat the saved analysis ({saved.description})."


def _restore(saved: Saved, source: Source | None, files: tuple[File, ...]) -> bool:
    """Whether the data could be read and cut as it was when saved."""
    work = state.current()
    try:
        if files:
            fresh = read(files, saved.recipe.reading)
            same = source is not None and source.files == files
            source = replace(source, original=fresh.original, recipe=fresh.recipe) if source and same else fresh
        assert source is not None
        own = source.recipe
        recipe = replace(saved.recipe, source=own.source, files=own.files, reading=own.reading)
        work.use(replace(source, original=saved.with_groups(source.original), recipe=recipe))
    except DataError as error:
        work.say("warning", f"The data differs from the saved data, so only the dates and settings were used. {error}")
        return False
    _take_dates(saved)
    if work.source.digest == saved.digest:
        work.found = dict(saved.found) if saved.kind == "diagnosis" else work.found
        page = "Scan" if saved.kind == "scan" else "Breaks"
        work.say("success", f"The settings are loaded, and the data is the same. {page} has the saved results.")
    for warning in saved.warnings(work.panel):
        work.say("warning", warning)
    return True


def _take_dates(saved: Saved) -> None:
    if saved.kind == "diagnosis":
        state.current().set_dates(saved.dates)
