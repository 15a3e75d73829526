"""Putting other data in use, with all of the analyst's choices that still apply to it."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

import core
import data
from app.dashboard.keeping.cache import BoundedCache
from app.dashboard.source import EXAMPLE_SOURCES, File, Index, Source, Unread, example
from app.dashboard.work import CHOICES, EXAMPLE_RESULTS, SHARED, Work, choices_of
from app.recipe import EXAMPLE_SCALES, Recipe
from app.saved import index_digest
from core.risk import match_holdings
from core.wording import counted, joined, listed
from data.holdings import read_weights

NO_WEIGHTS: dict[str, Any] = {"weights": None, "holdings": None, "holdings_choices": {}}
# The shared fields start afresh on other data, so a new one needs no mention here.
_OF_THE_DATA = (*(name for name in SHARED if name not in ("loaded", "name", "set_aside", "cache", "awaited")), "as_of")
_STEPS = {
    "the index column": ("index_column",),
    "the period": ("start", "end"),
    "the suspect returns left out": ("drop_suspects", "suspects"),
    "the frequency": ("resample",),
}


def read(files: tuple[File, ...], options: Mapping[str, Any]) -> Source:
    panel = data.read_panel([file.open() for file in files], **options)
    recipe = Recipe(files=tuple(file.name for file in files), reading=dict(options))
    return Source(original=panel, recipe=recipe, files=files)


def open_files(work: Work, files: tuple[File, ...], options: Mapping[str, Any] | None = None) -> Work:
    """If the files cannot be read, the data in use stays, and they wait in `unread` for other options.

    With no `options`, a copy of the files in use is read as they were.
    """
    old = work.loaded
    try:
        source = (options is None and old and _read_as_copy(files, old)) or read(files, options or {})
        source.check()
    except data.DataError as error:
        # The traceback's frames would hold all that the reader had in hand.
        error.__traceback__ = error.__context__ = error.__cause__ = None
        return replace(work, unread=Unread(files, options or {}, error))
    reread = options is None and old and old.recipe.reading and not source.recipe.reading
    return open_source(work, source, ["the reading options"] if reread else [])


def open_source(work: Work, source: Source, lost: Collection[str] = ()) -> Work:
    """Data with mostly the same assets keeps all that applies to it. The message says what was kept, and what not."""
    source.check()
    old = work.loaded
    if old is None or old.is_example:
        return moved_to(work, source)
    same = old.origin == source.origin
    related = same or share_assets(old.original.returns.columns, source.original)
    fitted, kept, dropped = carried(old, source)
    source, kept, dropped = (fitted, kept, [*lost, *dropped]) if related else (source, [], [*kept, *dropped])
    new = replace(work.with_source(source), name=source.description) if same else moved_to(work, source)
    if work.weights is not None:
        fits = same or (related and source.original.kind == old.original.kind and _holds_any(work.weights, source))
        new = replace(new, **{name: getattr(work, name) if fits else empty for name, empty in NO_WEIGHTS.items()})
        (kept if fits else dropped).append("the weights")
    if related:
        new = replace(new, **choices_of(work, [name for name in CHOICES if name in SHARED and name not in NO_WEIGHTS]))
        new = replace(new, with_data=work.with_data and same, origins=work.origins)
    elif work.title or work.comment:
        dropped.append("the memo's words")
    said = [f"Kept from {old.description}: {joined(kept)}."] if kept and not same else []
    said += [f"Not kept, for they do not apply to this data: {joined(dropped)}. Undo goes back."] if dropped else []
    return new.saying("warning" if dropped else "info", " ".join(said)) if said else new


def open_example(work: Work, which: str = "example") -> Work:
    """`which` is its source in a recipe."""
    old, source = work.loaded, example(which)
    if old and old.recipe.source == which:
        new = work.with_source(source)
    else:
        text = f"The example has replaced {work.name}. Until you reload, Undo brings it back with your work."
        new = moved_to(work.saying("info", text) if old and not old.is_example else work, source)
    return replace(new, awaited=None).with_added(source.panel.dates)


def moved_to(work: Work, source: Source) -> Work:
    """The work on other data, with nothing that belonged to the old.

    The analyst's own dates stay, but never meet an example. The dates and scale that came with the old data go with it.
    """
    was, on_example = work.loaded, EXAMPLE_SOURCES.get(work.name, "")
    came = example(on_example).original.dates if on_example else was.original.dates if was else {}
    if scale := EXAMPLE_SCALES.get(source.recipe.source):
        work = work.with_settings(scale=scale)
    elif on_example in EXAMPLE_SCALES:
        work = work.with_settings(scale=core.Settings.scale)
    own, aside = {date: label for date, label in work.dates.items() if came.get(date) != label}, work.set_aside
    if not source.is_example:
        aside, own = {}, {**aside, **own}
    elif source.recipe.source != on_example:
        aside, own = {**aside, **own}, {}
    # A scan or an alarm chose a date from the old data. Where that is gone, this may be the same data again.
    found = work.found_in(source.digest, work.settings) if was or source.is_example else work.origins
    blank = Work()
    return replace(
        work,
        **{name: getattr(blank, name) for name in _OF_THE_DATA},
        loaded=source,
        name=source.description,
        dates={**source.original.dates, **own},
        origins={date: work.origins[date] for date in found},
        set_aside=aside,
        cache=EXAMPLE_RESULTS.copy() if source.simulated else BoundedCache(),
    )


def carried(old: Source, new: Source) -> tuple[Source, list[str], list[str]]:
    """The new data with each of the old's steps that fits it, and the names of those that did and did not."""
    steps: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {}
    if old.groups is not None or old.labels:
        steps["the groups"] = {"groups": old.groups, "labels": old.labels}, {}
    if old.left_out:
        names = tuple(name for name in new.original.returns.columns if name not in old.left_out)
        # A short list names the assets to keep, so assets that are new in the file do not join it.
        if 2 * len(old.left_out) > old.original.returns.shape[1]:
            names = tuple(name for name in names if name in old.original.returns.columns)
        steps["the choice of assets"] = {}, {"assets": names}
    for step, names in _STEPS.items():
        if any((changes := {name: getattr(old.recipe, name) for name in names}).values()):
            steps[step] = {}, changes
    if old.index or old.wanted_index:
        steps["the index"] = {"index": old.index, "wanted_index": old.wanted_index}, {}
    kept, dropped = list[str](), list[str]()
    for step, (additions, cuts) in steps.items():
        tried = replace(new, **additions).with_recipe(**cuts)
        try:
            tried.check()
            fits = not tried.refusal or bool(new.refusal)
        except data.DataError:
            fits = False
        new = tried if fits else new
        (kept if fits else dropped).append(step)
    absent = set(old.recipe.assets or ()) - {*new.original.returns.columns, old.recipe.index_column}
    if "the choice of assets" in kept and absent:
        dropped.append(f"{counted(len(absent), 'chosen asset')} ({listed(sorted(absent), 3)})")
    return new, kept, dropped


def share_assets(assets: Collection[str], panel: data.Panel) -> bool:
    """Whether at least half of the shorter list of assets is in the other."""
    common = set(assets) & set(panel.returns.columns)
    return bool(common) and 2 * len(common) >= min(len(assets), panel.returns.shape[1])


def open_index(work: Work, file: File, options: Mapping[str, Any] | None = None) -> Work:
    """An index that restored work waits for is read as it was then."""
    wanted, panel = work.source.wanted_index, None
    if wanted and options is None and wanted.reading:
        with suppress(data.DataError):
            panel, options = data.read_panel(file.open(), **wanted.reading), wanted.reading
        if panel is None or wanted.series not in panel.returns.columns:
            panel = options = None
    panel = panel or data.read_panel(file.open(), **(options or {}))
    series = wanted.series if wanted and wanted.series in panel.returns.columns else panel.returns.columns[0]
    work = work.with_source(replace(work.source, index=Index(file, options or {}, panel, series), wanted_index=None))
    if wanted and wanted.digest not in ("", index_digest(work.source.index_series)):
        text = f"This index differs from the saved {wanted.series}, so the betas and a hedge with it may differ."
        return work.saying("warning", text)
    return work


def open_groups(work: Work, file: File) -> Work:
    return work.with_source(replace(work.source, groups=data.read_groups(file.open()), labels={}))


def open_weights(work: Work, file: File, **choices: Any) -> Work:
    """Weights of which the panel has none are refused."""
    weights = read_weights(file.open(), work.panel, **choices)
    match_holdings(weights, list(work.panel.returns.columns), work.panel.labels)
    return replace(work, weights=weights, holdings=file, holdings_choices=choices)


def _read_as_copy(files: tuple[File, ...], old: Source) -> Source | None:
    """The files read with the old options, if that gives the old returns on most of the cells that both have."""
    with suppress(data.DataError):
        if old.recipe.reading:
            source = read(files, old.recipe.reading)
            then, now = (each.to_numpy() for each in old.original.returns.align(source.original.returns, "inner"))
            both = np.isfinite(then) & np.isfinite(now)
            if both.any() and np.isclose(then[both], now[both], rtol=0.01, atol=1e-5).mean() > 0.5:
                return source
    return None


def _holds_any(weights: Mapping[str, float], source: Source) -> bool:
    try:
        match_holdings(weights, list(source.panel.returns.columns), source.panel.labels)
    except core.InputError:
        return False
    return True
