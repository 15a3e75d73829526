"""All that one visitor has brought and chosen.

It is one object in Streamlit's session state, so it survives page switches and errors, and no two visitors share
any of it. Widgets only mirror it. A page reads it like this:

    work = state.current()
    work.panel, work.dates, work.chosen, work.settings, work.cache
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

import data
from app.analysis import Recipe
from app.dashboard.cache import BoundedCache
from app.dashboard.source import File, Source
from app.settings_file import Saved
from core import Settings

KEY = "workspace"


@dataclass(frozen=True)
class Unread:
    """Files that could not be read, kept so that the analyst can answer the reader's question."""

    files: tuple[File, ...]
    options: Mapping[str, Any]
    error: data.DataError


@dataclass(eq=False)
class Workspace:
    """Its mappings are replaced and never edited, because an abandoned run may still be reading them.

    Attributes
    ----------
    dates
        The label of each ISO date, which may be empty, in date order.
    found
        The scan's p-value, for the dates that it found in this data.
    set_aside
        The dates that made way for a scan's.
    cache
        For the `cache` argument of `core.diagnose` and its kin.
    component
        The component in focus.
    awaited
        A settings file that was loaded before its data.
    uploads
        How many uploads were taken. It is part of each upload control's key, which empties the control.
    arrived
        Whether the command's files and the address have been taken in.
    messages
        What the last action has to say, as (place, kind, text), until a page shows it.
    """

    source: Source
    settings: Settings = field(default_factory=Settings)
    dates: Mapping[str, str] = field(default_factory=dict)
    found: Mapping[str, float] = field(default_factory=dict)
    set_aside: Mapping[str, str] = field(default_factory=dict)
    cache: BoundedCache = field(default_factory=BoundedCache)
    unread: Unread | None = None
    awaited: Saved | None = None
    component: int = 1
    uploads: int = 0
    arrived: bool = False
    messages: list[tuple[str, str, str]] = field(default_factory=list)
    _chosen: str | None = None

    @property
    def panel(self) -> data.Panel:
        return self.source.panel

    @property
    def chosen(self) -> str | None:
        """The ISO date in focus: the one last picked, or else the first."""
        return self._chosen if self._chosen in self.dates else next(iter(self.dates), None)

    def choose(self, date: str | None) -> None:
        self._chosen = date

    def set_dates(self, dates: Mapping[str, str]) -> None:
        self.dates = dict(sorted(dates.items()))
        self.found = {date: p for date, p in self.found.items() if date in dates}

    def add_dates(self, dates: Mapping[str, str]) -> None:
        """A date that is already there keeps its label, unless it is given a new one."""
        self.set_dates({**self.dates, **{date: label or self.dates.get(date, "") for date, label in dates.items()}})
        self.choose(next(iter(dates), self.chosen))

    def use_found(self, found: Mapping[str, float]) -> None:
        """Test a scan's dates. The others are set aside, since one near a found date would cut its windows short."""
        own = {date: label for date, label in self.dates.items() if date not in self.found}
        earlier = {**self.set_aside, **own}
        self.set_aside = {date: label for date, label in earlier.items() if date not in found}
        self.set_dates({date: self.dates.get(date) or earlier.get(date, "") for date in found})
        self.found = dict(found)
        self.choose(next(iter(found), None))

    def bring_back(self) -> None:
        self.add_dates(self.set_aside)
        self.set_aside = {}

    def remove_dates(self, dates: Collection[str]) -> None:
        self.set_dates({day: label for day, label in self.dates.items() if day not in dates})

    def use(self, source: Source) -> None:
        """Change the data, or raise `DataError` and change nothing.

        The analyst's own dates stay. Those that came with the old data go with it.
        """
        if source.digest != self.source.digest:
            self.found = {}
        old, new = self.source.original.dates, source.original.dates
        self.source, self.unread = source, None
        if old != new:
            own, self.set_aside = (
                {date: label for date, label in dates.items() if old.get(date) != label}
                for dates in (self.dates, self.set_aside)
            )
            self.set_dates({**new, **own})

    def say(self, kind: str, text: str, place: str = "page") -> None:
        """Leave an "error", "warning", "info" or "success" message for the next run to show."""
        self.messages.append((place, kind, text))


def example() -> Source:
    return Source(original=data.example_panel(), recipe=Recipe(source="example"))


def current() -> Workspace:
    """This visitor's workspace, which starts on the example."""
    if KEY not in st.session_state:
        source = example()
        st.session_state[KEY] = Workspace(source, dates=dict(sorted(source.panel.dates.items())))
    return st.session_state[KEY]
