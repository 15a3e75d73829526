"""From files to the workspace's data."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import data
from app.analysis import Recipe
from app.dashboard import state
from app.dashboard.source import File, Source, Unread


def read(files: tuple[File, ...], options: Mapping[str, Any]) -> Source:
    panel = data.read_panel([file.open() for file in files], **options)
    recipe = Recipe(files=tuple(file.name for file in files), reading=dict(options))
    return Source(original=panel, recipe=recipe, files=files)


def open_files(files: tuple[File, ...], options: Mapping[str, Any] | None = None) -> None:
    """Use the files. If they cannot be read, the data in use stays, and they wait in `unread` for other options."""
    work, options = state.current(), options or {}
    try:
        source = read(files, options)
        source.check()
    except data.DataError as error:
        # The traceback's frames would hold all that the reader had in hand.
        error.__traceback__ = error.__context__ = error.__cause__ = None
        work.unread = Unread(files, options, error)
        return
    if (old := work.kept.source) and old.files == files:
        recipe = replace(old.recipe, reading=source.recipe.reading)
        try:
            work.use(replace(old, original=source.original, recipe=recipe))
            return
        except data.DataError as error:
            work.say(
                "warning", f"Your choice of assets, period, index and groups no longer fits, and was reset. {error}"
            )
    work.use(source)
