"""All that one visitor has brought and chosen.

It is one object in Streamlit's session state, so it survives page switches and errors. The dates and settings are also
in the address, and the rest is on the shelf under the address's token, so it survives a reload too. Widgets only
mirror it. A page reads it like this:

    work = state.current()
    work.panel, work.dates, work.chosen, work.settings, work.weights, work.cache
"""

import threading
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

import data
from app.dashboard.date_list import DateList
from app.dashboard.keeping import sessions
from app.dashboard.keeping.cache import BoundedCache
from app.dashboard.keeping.shelf import Kept, Shelf, new_token
from app.dashboard.source import EXAMPLE, Source, Unread, example
from app.documents import Context
from app.settings_file import Saved
from core import Remedy, Settings
from core.monitoring import ALARMS_PER_YEAR
from core.settings import DEFAULTS, MIN_ROWS

KEY = "workspace"
# The example's results, once the server has worked them out. Each visitor's cache starts as a copy.
EXAMPLE_RESULTS = BoundedCache()


class Message(NamedTuple):
    place: str
    kind: str
    text: str
    remedy: Remedy | None


@cache
def shelf() -> Shelf:
    made = Shelf.from_environment(lambda kept: sessions.let_go(kept.sessions))
    threading.Thread(target=made.tidy_for_ever, name="shelf", daemon=True).start()
    return made


def _in_kept(name: str) -> Any:
    return property(lambda work: getattr(work.kept, name), lambda work, value: setattr(work.kept, name, value))


def _kept_for(source: Source) -> Kept:
    return Kept(source, source.description, cache=EXAMPLE_RESULTS.copy() if source.simulated else BoundedCache())


@dataclass(eq=False, kw_only=True)
class Workspace(DateList):
    """One tab's view of the work. `Kept` describes the parts that tabs share.

    Attributes
    ----------
    component
        The component in focus.
    alarms_per_year, as_of
        The monitor's options.
    set_aside
        Dates that were chosen for the analyst's own data, while the example is in use.
    awaited
        A settings file that was loaded before its data.
    uploads
        How many uploads were taken. It is part of each upload control's key, which empties the control.
    arrived
        Whether the command's files and the address have been taken in.
    messages
        What the last action has to say, until a page shows it.
    """

    kept: Kept
    settings: Settings = DEFAULTS
    component: int = 1
    alarms_per_year: float = ALARMS_PER_YEAR
    as_of: str | None = None
    set_aside: Mapping[str, str] = field(default_factory=dict)
    awaited: Saved | None = None
    uploads: int = 0
    arrived: bool = False
    messages: list[Message] = field(default_factory=list)
    _shown: tuple[str, bool] = ("", False)

    cache = _in_kept("cache")
    weights = _in_kept("weights")
    title = _in_kept("title")
    comment = _in_kept("comment")
    memo_parts = _in_kept("memo_parts")

    @property
    def missing(self) -> bool:
        """Whether the data is gone. Only the Lab is shown then, and `source` and `panel` raise `DataError`."""
        return self.kept.source is None

    @property
    def source(self) -> Source:
        if (source := self.kept.source) is None:
            raise data.DataError(f"The server no longer has {self.kept.name}. Bring the data again.")
        return source

    @property
    def panel(self) -> data.Panel:
        return self.source.panel

    @property
    def unread(self) -> Unread | None:
        return self.kept.unread

    @unread.setter
    def unread(self, unread: Unread | None) -> None:
        if unread and self.missing:
            # Files that wait need a place on the shelf, but the token of data that is gone must never work again.
            self.kept = Kept(None, self.kept.name, new_token())
        self.kept.unread = unread

    @property
    def found(self) -> Mapping[str, float]:
        """The scan's p-value, for those of the dates that it found in this data."""
        return {date: p for date, p in self.kept.found.items() if date in self.dates}

    def context(self) -> Context:
        """What a document of this work is made from."""
        source = self.source
        given = {name: getattr(self, name) for name in ("dates", "found", "weights", "cache", "title", "comment")}
        return Context(panel=source.panel, recipe=source.recipe, **given)

    def use_found(self, found: Mapping[str, float]) -> None:
        """Add a scan's dates to the analyst's, except where one would leave itself and a neighbour untestable."""
        self.kept.found = {**self.kept.found, **found}
        days, added = self.panel.returns.index, {}
        rows = {date: days.searchsorted(pd.Timestamp(date), side="right") for date in (*self.dates, *found)}
        for date in found:
            near = [own for own in self.dates if abs(rows[own] - rows[date]) < MIN_ROWS]
            if near and date not in self.dates and self.settings.stop_at_neighbours:
                text = f"The scan's {date} was not added: it is so near {near[0]} that neither could be tested."
                remedy = Remedy("Test both, with overlapping windows", {"date": date, "stop_at_neighbours": False})
                self.say("info", text, remedy=remedy)
            else:
                added[date] = ""
        self.add_dates(added)

    def use(self, source: Source) -> None:
        """Change the data, or raise `DataError` and change nothing."""
        source.check()
        old = self.kept.source
        if old is None or old.origin != source.origin:
            self._replace_data(source)
        elif old.digest != source.digest:
            self.kept.found = {}
        self.kept.source, self.kept.unread = source, None

    def await_data(self, name: str, token: str = "") -> None:
        """Show no result until the analyst has brought the data that the dates were chosen for."""
        self.kept = Kept(None, name, token or new_token())

    def keep(self) -> None:
        """Put the work on the shelf, unless an address with no token would bring it all back."""
        kept = self.kept
        brought = (kept.weights, kept.found, kept.unread, kept.title, kept.comment)
        if kept.token or kept.source is not example() or any(brought):
            kept.sessions |= {sessions.this_session()}
            shelf().keep(kept)
        before, self._shown = self._shown, (kept.token, self.missing)
        if before[0] and before != self._shown:
            sessions.drop_callbacks()

    def forget(self) -> None:
        self.awaited = None
        shelf().drop(self.kept)

    def say(self, kind: str, text: object, place: str = "page", remedy: Remedy | None = None) -> None:
        """Leave an "error", "warning", "info" or "success" message for the next run to show."""
        self.messages.append(Message(place, kind, str(text), remedy))

    def _replace_data(self, source: Source) -> None:
        """New data gets a new token, so that a link to the old gives no access to it.

        The analyst's own dates stay, but never meet the example. Those that came with the old data go with it.
        """
        old, was = self.kept, self.kept.source
        came = example().original.dates if old.name == EXAMPLE else was.original.dates if was else {}
        own = {date: label for date, label in self.dates.items() if came.get(date) != label}
        if source.simulated:
            self.set_aside, own = (self.set_aside, own) if old.name == EXAMPLE else (own, {})
        else:
            self.set_aside, own = {}, {**self.set_aside, **own}
        if was and (was.index is not None or was.groups is not None or old.weights):
            self.say("info", "The index, groups and weights that you added went with the old data.")
        self.start_with({**source.original.dates, **own})
        self.kept, self.as_of = _kept_for(source), None
        old.sessions -= {sessions.this_session()}
        if old.token and not sessions.open_elsewhere(old.sessions):
            shelf().drop(old)


def current() -> Workspace:
    """This visitor's workspace, which starts on the example."""
    if KEY not in st.session_state:
        st.session_state[KEY] = Workspace(kept=_kept_for(example()), dates=dict(example().panel.dates))
    return st.session_state[KEY]
