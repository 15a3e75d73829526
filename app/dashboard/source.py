"""Where the panel came from and what the analyst did to it, kept apart so that each step can be undone."""

import hashlib
import io
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd

from app.analysis import Recipe
from data import Panel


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

    @cached_property
    def panel(self) -> Panel:
        """Raises `DataError` if a step does not fit the data."""
        panel = self.recipe.apply(self.original if self.groups is None else self.original.with_groups(self.groups))
        return panel if self.index is None else panel.with_index(self.index, self.index_series)

    @cached_property
    def digest(self) -> str:
        return self.panel.digest()

    @cached_property
    def levels(self) -> pd.Series:
        return self.panel.chart_series()

    def with_recipe(self, **changes: Any) -> "Source":
        return replace(self, recipe=replace(self.recipe, **changes))
