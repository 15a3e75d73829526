"""Loading a settings file, before or after its data."""

from dataclasses import replace

from app import settings_file
from app.dashboard import address, state
from app.dashboard.data_forms.files import read
from app.dashboard.data_forms.uploads import uploader
from app.dashboard.source import YAHOO, File, Source, example
from app.settings_file import Saved
from core.wording import listed
from data import DataError

_PAGES = {"scan": "Scan", "monitor": "Now", "checks": "Checks", "risk": "Explain"}


def settings_uploader() -> None:
    about = "Brings back the dates, the settings and the way that the data was read. The data itself is not in it."
    uploader("The settings file or zip of an export", "settings", about, _load, "page")


def restore_awaited(source: Source | None = None, files: tuple[File, ...] = ()) -> bool:
    """Whether new `files` or a new `source` are the data that a settings file was waiting for, and are now in use."""
    saved = state.current().awaited
    return saved is not None and _restore(saved, source, files)


def _load(files: tuple[File, ...]) -> None:
    work, saved = state.current(), settings_file.load(files[0].content)
    work.settings, work.awaited = saved.settings, saved
    if saved.recipe.source == "example":
        _restore(saved, example(), ())
        return
    source, unread = work.kept.source, work.unread
    own = source if source and not source.simulated else None
    if (holder := unread or own) and _restore(saved, own, holder.files):
        return
    if own is None:
        if source:
            work.start_with({date: label for date, label in work.dates.items() if date not in source.original.dates})
        work.await_data(listed(saved.recipe.files, 3) or YAHOO)
        work.unread = unread
    _take_dates(saved)


def wanted_data(saved: Saved) -> str:
    action = "Fetch the same tickers" if saved.recipe.source == "yahoo" else f"Upload {listed(saved.recipe.files, 3)}"
    return f"{action} to repeat the saved analysis ({saved.description})."


def _restore(saved: Saved, source: Source | None, files: tuple[File, ...]) -> bool:
    """Use the data as it was read and cut when saved, if it is that data or a later copy of those files."""
    work = state.current()
    try:
        source = _as_saved(saved, source, files)
        source.check()
        # Another file's reading choices would misread this one: prices as returns, say.
        if source.digest != saved.digest and sorted(source.recipe.files) != sorted(saved.recipe.files):
            raise DataError(wanted_data(saved))
    except DataError as error:
        work.say("warning", f"The data differs from the saved data, so only the dates and settings are used. {error}")
        return False
    work.use(source)
    work.awaited = None
    _take_dates(saved)
    _take_the_rest(saved)
    if source.digest == saved.digest:
        work.kept.found = {**work.kept.found, **saved.found}
        page = _PAGES.get(saved.kind, "Breaks")
        work.say("success", f"The settings are loaded, and the data is the same. {page} has the saved results.")
    for warning in saved.warnings(work.panel):
        work.say("warning", warning)
    return True


def _as_saved(saved: Saved, source: Source | None, files: tuple[File, ...]) -> Source:
    """An index or groups that were added to the same files stay."""
    if source is None or source.files != files:
        source = read(files, saved.recipe.reading)
    elif files:
        fresh = read(files, saved.recipe.reading)
        source = replace(source, original=fresh.original, recipe=fresh.recipe)
    own = source.recipe
    recipe = replace(saved.recipe, source=own.source, files=own.files, reading=own.reading)
    return replace(source, original=saved.with_groups(source.original), recipe=recipe)


def _take_the_rest(saved: Saved) -> None:
    """What belongs with the saved data alone."""
    work = state.current()
    work.weights, work.title, work.comment = saved.weights or work.weights, saved.title, saved.comment
    work.memo_parts = frozenset(saved.parts)
    options = {name: [str(value)] for name, value in saved.options.items() if value is not None}
    work.alarms_per_year, work.as_of, _ = address.read_monitor(options)


def _take_dates(saved: Saved) -> None:
    if saved.kind not in ("scan", "monitor"):
        state.current().set_dates(saved.dates)
