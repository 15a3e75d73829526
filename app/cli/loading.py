"""From a command's flags to the panel that it works on."""

from dataclasses import dataclass, replace
from inspect import signature
from pathlib import Path
from typing import Any

import core
import data
from app import settings_file
from app.cli import console
from app.cli.console import CommandError
from app.cli.flags.panel import PanelFlags
from app.cli.flags.reading import ReadingFlags, flag_for
from app.cli.flags.weights import WeightsFlags, weights_flag
from app.dates import parse_dates
from app.recipe import EXAMPLES, Recipe
from app.settings_file import Saved
from core.risk import Weights
from core.wording import listed
from data.holdings import read_weights


@dataclass(frozen=True)
class Loaded:
    """A panel ready for analysis. `warnings` say how it differs from the one that `saved` was made with."""

    panel: data.Panel
    recipe: Recipe
    warnings: list[str]


def note_text(note: data.Note) -> str:
    """A note, with the flag that overrides it."""
    return f"{note} ({flag_for(note.option)})" if note.option else str(note)


def load_saved(flags: PanelFlags) -> Saved | None:
    if flags.saved is None:
        return None
    path = flags.saved.expanduser()
    if not path.is_file():
        raise CommandError(f"There is no settings file '{flags.saved}'. Check its path.")
    return settings_file.load(path.read_bytes())


def load_panel(flags: PanelFlags, reading: ReadingFlags, saved: Saved | None) -> Loaded:
    recipe = _recipe(flags, reading, saved)
    with console.progress_bar("Reading"):
        if flags.files:
            panel, recipe = _read(flags.files, recipe, reading)
        else:
            panel = data.example_panel(EXAMPLES[recipe.source])
            if saved and saved.extent and saved.recipe.source == recipe.source == "currencies":
                recipe = recipe.ending_by(saved.extent.last, panel)
    names = list(panel.returns.columns)
    if flags.index in names:
        recipe = replace(recipe, index_column=flags.index)
    if flags.assets:
        recipe = replace(recipe, assets=_assets(flags.assets, names))
    if flags.exclude:
        excluded = set(_assets(flags.exclude, names))
        recipe = replace(recipe, assets=tuple(name for name in recipe.assets or names if name not in excluded))
    panel = recipe.apply(panel)
    if flags.index is not None and flags.index not in names:
        panel = panel.with_index(_read_index(flags.index, names), flags.index_column)
    elif flags.index_column is not None:
        raise CommandError("--index-column picks from an index file. For a column of the data, use --index alone.")
    if flags.groups is not None:
        panel = panel.with_groups(_read_groups(flags.groups))
    if saved is None:
        return Loaded(panel, recipe, [])
    return Loaded(saved.with_groups(panel), recipe, saved.warnings(panel))


def load_holdings(flags: WeightsFlags, saved: Any, panel: data.Panel) -> Weights | None:
    """Those of the file, or else the saved ones, of which only the unit and the matches can still be changed."""
    choices = flags.choices()
    if flags.weights is None:
        if idle := [keyword for keyword in choices if saved is None or keyword not in ("unit", "matches")]:
            raise CommandError(f"{weights_flag(idle[0])} says how to read --weights, which was not given.")
        if saved is None:
            return None
    elif not flags.weights.expanduser().is_file():
        raise CommandError(f"There is no weights file '{flags.weights}'. Check its path.")
    try:
        return read_weights(flags.weights.expanduser() if flags.weights else saved, panel, **choices)
    except core.EigenbreakError as error:
        option = getattr(error, "option", None) or ""
        flag = f" The flag is {weights_flag(option)}." if option in signature(read_weights).parameters else ""
        raise CommandError(f"The weights cannot be used. {error}{flag}") from None


def one_date(text: str, flag: str) -> str:
    """A flag's date, in any spelling, as ISO."""
    read = parse_dates(text)
    if len(read.dates) != 1 or any(read.dates.values()):
        raise CommandError(f"{flag} takes one date, like 2020-02-21, not '{text}'.")
    for note in read.notes:
        console.note(note)
    return next(iter(read.dates))


def _recipe(flags: PanelFlags, reading: ReadingFlags, saved: Saved | None) -> Recipe:
    """The saved recipe with the flags laid over it, as far as that can be done before the data is read."""
    base, given = saved.recipe if saved else Recipe(), reading.overrides()
    if not (flags.source() or base.source in EXAMPLES):
        if saved is None:
            raise CommandError("No data was given. Name a FILE of prices or returns, or try --example.")
        origin = listed(base.files) or "prices from Yahoo"
        raise CommandError(
            f"The command line reads no data from a settings file or zip. Name the FILE too: it was made with {origin}."
        )
    options = dict(base.reading) if flags.files else {}
    dropped_in_reading = bool(options.pop("drop_suspects", False))
    drop_suspects = given.pop("drop_suspects", base.drop_suspects or dropped_in_reading)
    if given and not flags.files:
        raise CommandError(f"{flag_for(next(iter(given)))} says how to read a file, and the example is not one.")
    return replace(
        base,
        source=flags.source() or base.source,
        files=tuple(path.name for path in flags.files or ()),
        reading=options | given,
        start=base.start if flags.start is None else one_date(flags.start, "--start"),
        end=base.end if flags.end is None else one_date(flags.end, "--end"),
        drop_suspects=drop_suspects,
        resample=base.resample if flags.resample is None else None if flags.resample == "none" else flags.resample,
    )


def _read(paths: list[Path], recipe: Recipe, reading: ReadingFlags) -> tuple[data.Panel, Recipe]:
    """The panel, and the recipe with the options that read it. Saved ones may be for a file in another layout."""
    for path in paths:
        if not path.expanduser().exists():
            raise CommandError(f"There is no file '{path}'. Check its path.")
    given = {name: value for name, value in recipe.reading.items() if name in reading.overrides()}
    try:
        return data.read_panel(paths, **recipe.reading), recipe
    except data.DataError as error:
        if given == recipe.reading:
            raise
        panel = data.read_panel(paths, **given)
        console.note(f"The saved reading options do not suit this file, so they were guessed again. {error}", "Warning")
        return panel, replace(recipe, reading=given)


def _assets(values: list[str], names: list[str]) -> tuple[str, ...]:
    """Names parted by commas, unless the whole value is the name of an asset."""
    known = set(names)
    chosen = [part for value in values for part in ([value] if value in known else map(str.strip, value.split(",")))]
    if unknown := [name for name in chosen if name and name not in known]:
        raise CommandError(f"The data has no asset {listed(unknown)}. Choose from {listed(names)}.")
    return tuple(dict.fromkeys(filter(None, chosen)))


def _read_index(name: str, names: list[str]) -> data.Panel:
    if not Path(name).expanduser().is_file():
        raise CommandError(f"--index '{name}' is neither a file nor one of the columns {listed(names)}.")
    try:
        return data.read_panel(name)
    except data.DataError as error:
        # Raised anew because the flags that the error would point to apply to the main files only.
        raise CommandError(f"The index file '{name}' cannot be used. {error}") from None


def _read_groups(path: Path) -> dict[str, str]:
    try:
        return data.read_groups(path)
    except data.DataError as error:
        raise CommandError(f"The groups file '{path}' cannot be used. {error}") from None
