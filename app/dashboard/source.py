"""Where the panel came from and what the analyst did to it, kept apart so that each step can be undone."""

import io
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from data import Panel


@dataclass(frozen=True)
class File:
    """The bytes of a file. They outlive the upload control, which forgets them on a page switch."""

    name: str
    content: bytes = field(repr=False)

    def open(self) -> io.BytesIO:
        stream = io.BytesIO(self.content)
        stream.name = self.name
        return stream


@dataclass(frozen=True, eq=False, kw_only=True)
class Source:
    """A panel as it was read, fetched or simulated, and the steps that make the one under analysis.

    Attributes
    ----------
    files, options
        What `read_panel` was given, if the panel came from files.
    index, index_column
        One of the panel's columns, or another panel and its column.
    assets, start, end
        What to keep. None keeps all.
    """

    original: Panel
    simulated: bool = False
    files: tuple[File, ...] = ()
    options: Mapping[str, Any] = field(default_factory=dict)
    drop_suspects: bool = False
    index: str | Panel | None = None
    index_column: str | None = None
    groups: Mapping[str, str] | None = None
    assets: tuple[str, ...] | None = None
    start: str | None = None
    end: str | None = None

    @cached_property
    def panel(self) -> Panel:
        """Raises `DataError` if a step does not fit the data."""
        panel = self.original.without_suspects() if self.drop_suspects else self.original
        if self.index is not None:
            panel = panel.with_index(self.index, self.index_column)
        if self.groups is not None:
            panel = panel.with_groups(self.groups)
        assets = None if self.assets is None else [asset for asset in self.assets if asset != self.index]
        return panel.select(assets, start=self.start, end=self.end)

    @cached_property
    def digest(self) -> str:
        return self.panel.digest()

    @cached_property
    def levels(self) -> pd.Series:
        return self.panel.chart_series()
