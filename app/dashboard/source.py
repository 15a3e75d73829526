"""Where the panel came from and what the analyst did to it, kept apart so that each step can be undone."""

import hashlib
import io
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

import pandas as pd

from app.recipe import EXAMPLES, Recipe
from app.saved import IndexFile
from core import InputError
from core.preparation import Prepared, prepare
from core.wording import listed
from data import DataError, Panel, example_panel

EXAMPLE, REAL_EXAMPLE, YAHOO = "example", "the ECB's exchange rates", "the prices from Yahoo Finance"
# Each example's source in a recipe, by its name in an address.
EXAMPLE_SOURCES = {EXAMPLE: "example", REAL_EXAMPLE: "currencies"}


@dataclass(frozen=True)
class File:
    """The bytes of a file. They outlive the upload control, which forgets them on a page switch."""

    name: str
    content: bytes = field(repr=False)

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    def open(self) -> io.BytesIO:
        stream = io.BytesIO(self.content)
        stream.name = self.name
        return stream


@dataclass(frozen=True)
class Unread:
    """Files that could not be used, kept so that the analyst can answer the reader's question."""

    files: tuple[File, ...]
    options: Mapping[str, Any]
    error: DataError


class OneAssetError(DataError):
    """A single series has no principal components."""


@dataclass(frozen=True)
class Index:
    """A second file, as it was read, and which of its series is the index."""

    file: File
    reading: Mapping[str, Any]
    panel: Panel
    series: str


@dataclass(frozen=True, kw_only=True)
class Source:
    """A panel as it was read, fetched or simulated, and the steps that make the one under analysis.

    Attributes
    ----------
    files
        The files behind `original`, if any, for reading again.
    wanted_index
        The index that restored work had, until its file is given again.
    groups, labels
        Groups to use in place of the panel's own, and the assets' names that were saved with them.
    """

    original: Panel
    recipe: Recipe
    files: tuple[File, ...] = ()
    index: Index | None = None
    wanted_index: IndexFile | None = None
    groups: Mapping[str, str] | None = None
    labels: Mapping[str, str] = field(default_factory=dict)

    @property
    def simulated(self) -> bool:
        return self.recipe.source == "example"

    @property
    def is_example(self) -> bool:
        """Whether it came with the program, and so is no data of the analyst's."""
        return self.recipe.source in EXAMPLES

    @property
    def description(self) -> str:
        """What to ask for, should the data be lost."""
        if self.is_example:
            return EXAMPLE if self.simulated else REAL_EXAMPLE
        return listed((file.name for file in self.files), 3) or YAHOO

    @cached_property
    def origin(self) -> tuple[str, ...]:
        """The same for the same data, however it is read or cut."""
        if self.is_example:
            return (self.recipe.source,)
        return tuple(sorted(file.digest for file in self.files)) or (self.original.digest(),)

    @cached_property
    def size(self) -> int:
        """Roughly the bytes that it holds."""
        panels = (self.original, self.panel, self.index and self.index.panel)
        frames = {id(frame): frame for each in panels if each for frame in (each.returns, each.prices)}
        cells = sum(frame.size for frame in frames.values() if frame is not None) + self.panel.returns.size
        return 8 * cells + sum(len(file.content) for file in self.files)

    def check(self) -> None:
        """Raise `DataError` unless there is something to test."""
        if len(assets := self.panel.returns.columns) < 2:
            raise OneAssetError(
                f"There is only one asset, {listed(assets)}, and the tests are of how several move together. "
                + ("Keep at least two." if self.original.returns.shape[1] > 1 else "Give at least two.")
            )

    @cached_property
    def grouped(self) -> Panel:
        """All that was read, with the groups and names in use."""
        panel = replace(self.original, labels={**self.labels, **self.original.labels})
        return panel if self.groups is None else panel.with_groups(self.groups)

    @cached_property
    def panel(self) -> Panel:
        """Raises `DataError` if a step does not fit the data."""
        panel = self.recipe.apply(self.grouped)
        return panel if self.index is None else panel.with_index(self.index.panel, self.index.series)

    @cached_property
    def names(self) -> frozenset[str]:
        """All that a hedge or a pair can be made of: assets and the index, which a hedge may also call "index"."""
        panel, wanted = self.panel, [self.wanted_index.series] if self.wanted_index else []
        index = wanted if panel.index is None else [str(panel.index.name), *wanted]
        return frozenset([*panel.returns.columns, *index, *["index"][: len(index)]])

    @property
    def left_out(self) -> frozenset[str]:
        """The assets that the analyst left out."""
        kept, names = self.recipe.assets, frozenset(self.original.returns.columns)
        return frozenset() if kept is None else names.difference(kept)

    @cached_property
    def prepared(self) -> Prepared:
        """Raises `InputError` where there is a `refusal`."""
        return prepare(self.panel)

    @cached_property
    def refusal(self) -> str:
        """Why no analysis can use the panel, if that is so."""
        try:
            _ = self.prepared
        except InputError as error:
            return str(error)
        return ""

    @cached_property
    def digest(self) -> str:
        return self.panel.digest()

    @cached_property
    def index_series(self) -> pd.Series:
        return self.panel.chart_series()

    def with_recipe(self, **changes: Any) -> "Source":
        return replace(self, recipe=replace(self.recipe, **changes))

    def leaving_out(self, assets: Collection[str]) -> "Source":
        """With these assets left out, and no others."""
        kept = tuple(name for name in self.original.returns.columns if name not in assets)
        return self.with_recipe(assets=kept if len(kept) < self.original.returns.shape[1] else None)


def example(source: str = "example") -> Source:
    """The same object each time, so that all visitors share it."""
    return _example(source)


@cache
def _example(source: str) -> Source:
    return Source(original=example_panel(EXAMPLES[source]), recipe=Recipe(source=source))
