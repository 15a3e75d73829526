"""Where the panel came from and what the analyst did to it, kept apart so that each step can be undone."""

import hashlib
import io
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

import pandas as pd

from app.analysis import Recipe
from core import InputError
from core.preparation import Prepared, prepare
from core.wording import listed
from data import DataError, Panel, example_panel

EXAMPLE, YAHOO = "example", "the prices from Yahoo Finance"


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


@dataclass(frozen=True, eq=False, kw_only=True)
class Source:
    """A panel as it was read, fetched or simulated, and the steps that make the one under analysis.

    Attributes
    ----------
    files
        The files behind `original`, if any, for reading again.
    index, index_series
        A second panel that holds the index, and its column.
    groups
        Groups to use in place of the panel's own.
    """

    original: Panel
    recipe: Recipe
    files: tuple[File, ...] = ()
    index: Panel | None = None
    index_series: str | None = None
    groups: Mapping[str, str] | None = None

    @property
    def simulated(self) -> bool:
        return self.recipe.source == "example"

    @property
    def description(self) -> str:
        """What to ask for, should the data be lost."""
        return listed((file.name for file in self.files), 3) or (EXAMPLE if self.simulated else YAHOO)

    @cached_property
    def origin(self) -> tuple[str, ...]:
        """The same for the same data, however it is read or cut."""
        if self.recipe.source == "yahoo":
            return (self.original.digest(),)
        return tuple(file.digest for file in self.files)

    @cached_property
    def size(self) -> int:
        """Roughly the bytes that it holds."""
        panels = (self.original, self.panel, self.index)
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
    def panel(self) -> Panel:
        """Raises `DataError` if a step does not fit the data."""
        panel = self.recipe.apply(self.original if self.groups is None else self.original.with_groups(self.groups))
        return panel if self.index is None else panel.with_index(self.index, self.index_series)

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
    def levels(self) -> pd.Series:
        return self.panel.chart_series()

    def with_recipe(self, **changes: Any) -> "Source":
        return replace(self, recipe=replace(self.recipe, **changes))


@cache
def example() -> Source:
    return Source(original=example_panel(), recipe=Recipe(source="example"))
