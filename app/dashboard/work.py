"""All that a visitor has brought and chosen, as one frozen value.

An action is a function from one `Work` to the next. It raises to refuse, and then nothing has changed. The methods
here are the actions on dates and settings, and `actions` has those that bring data in.
"""

# ruff: noqa: RUF009 (`choice` makes a field.)
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple

import pandas as pd

import data
from app.choices import Choices, Origin, choice, scan_basis
from app.dashboard.keeping.cache import BoundedCache
from app.dashboard.source import EXAMPLE, File, Source, Unread, example
from app.documents import Context
from app.saved import IndexFile, Saved, described, index_digest
from core import Remedy
from core.settings import MIN_ROWS
from core.wording import iso

# The example's results, once the server has worked them out. Each visitor's cache starts as a copy.
EXAMPLE_RESULTS = BoundedCache()
_OF_THE_PANEL = ("start", "end", "resample")


class Message(NamedTuple):
    place: str
    kind: str
    text: str
    remedy: Remedy | None


@dataclass(frozen=True, kw_only=True)
class Work(Choices):
    """The choices, with the data.

    Attributes
    ----------
    loaded, name
        The data, or None once it is gone, and what to ask for then.
    holdings
        The file behind `weights`, if it is at hand.
    unread, partial
        Files that could not be used, and a fetch that lacks tickers for a passing reason. Each waits for an answer.
    awaited
        Saved work that was loaded before its data.
    set_aside
        Dates that were chosen for the analyst's own data, while the example is in use.
    cache
        For the `cache` argument of `core.diagnose` and its kin. It is no part of the value.
    messages
        What the action that made this value has to say.
    """

    loaded: Source | None = choice(None, "the data", shared=True)
    name: str = choice(EXAMPLE, shared=True)
    holdings: File | None = choice(None, "the weights", shared=True)
    unread: Unread | None = choice(None, shared=True)
    partial: Source | None = choice(None, shared=True)
    awaited: Saved | None = choice(None, "the saved work", shared=True)
    set_aside: Mapping[str, str] = choice({}, shared=True)
    cache: BoundedCache = field(default_factory=BoundedCache, compare=False, metadata={"noun": "", "shared": True})
    messages: tuple[Message, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.loaded and (self.hedge or self.pair):
            names = self.loaded.names
            object.__setattr__(self, "hedge", tuple(name for name in self.hedge if name in names))
            object.__setattr__(self, "pair", self.pair if names.issuperset(self.pair or ()) else None)

    @classmethod
    def on_example(cls) -> "Work":
        return cls(loaded=example(), dates=example().panel.dates, cache=EXAMPLE_RESULTS.copy())

    @classmethod
    def without_data(cls, name: str) -> "Work":
        return cls(name=name)

    @property
    def missing(self) -> bool:
        """Whether the data is gone. Only the Lab is shown then, and `source` and `panel` raise `DataError`."""
        return self.loaded is None

    @property
    def source(self) -> Source:
        if self.loaded is None:
            raise data.DataError(f"The server no longer has {self.name}. Bring the data again.")
        return self.loaded

    @property
    def panel(self) -> data.Panel:
        return self.source.panel

    @property
    def found(self) -> dict[str, float]:
        """The scan's p-value, for each date that it found in this data under these settings."""
        return self.found_in(self.source.digest, self.settings) if self.origins else {}

    @property
    def size(self) -> int:
        """Roughly the bytes that it holds."""
        files = [*(self.unread.files if self.unread else ()), *filter(None, [self.holdings])]
        sources = filter(None, (self.loaded, self.partial))
        return self.cache.size + sum(len(file.content) for file in files) + sum(source.size for source in sources)

    def context(self) -> Context:
        """What a document of this work is made from."""
        names = ("panel", "dates", "found", "weights", "cache", "title", "comment", "parts", "hedge")
        origins = {date: origin.kind for date, origin in self.origins.items()}
        given = {name: getattr(self, name) for name in names}
        return Context(recipe=self.source.recipe, options=self._options(), origins=origins, **given)

    def saved(self) -> Saved:
        """All of it but the data."""
        source, whole = self.source, self.source.grouped
        about = described(source.panel, source.recipe)
        about |= {"assets": tuple(whole.returns.columns), "groups": dict(whole.groups), "labels": dict(whole.labels)}
        if index := source.index:
            reading = {**index.panel.choices, **index.reading}
            about["index_file"] = IndexFile(index.file.name, index.series, reading, index_digest(source.index_series))
        elif source.wanted_index:
            about |= {"index_file": source.wanted_index, "index": source.wanted_index.series}
        return Saved(whole=True, options=self._options(), **choices_of(self), **about)

    def saying(self, kind: str, text: object, place: str = "page", remedy: Remedy | None = None) -> "Work":
        """With an "error", "warning", "info" or "success" message, which is shown if the action succeeds."""
        return replace(self, messages=(*self.messages, Message(place, kind, str(text), remedy)))

    def with_settings(self, **changes: Any) -> "Work":
        return replace(self, settings=replace(self.settings, **changes))

    def with_dates(self, dates: Mapping[str, str]) -> "Work":
        """With these dates and labels in place of the list."""
        return replace(self, dates=dates, focus=self.chosen)

    def with_added(self, dates: Mapping[str, str], origin: str | None = None) -> "Work":
        """With the first of them in focus. A date already there keeps its origin, and its label if given none."""
        labels = {date: label or self.dates.get(date, "") for date, label in dates.items()}
        origins = {date: Origin(origin) for date in dates if origin and date not in self.dates}
        focus = next(iter(dates), self.chosen)
        return replace(self, dates={**self.dates, **labels}, origins={**self.origins, **origins}, focus=focus)

    def without_dates(self, dates: Collection[str]) -> "Work":
        return self.with_dates({date: label for date, label in self.dates.items() if date not in dates})

    def with_found(self, found: Mapping[str, float]) -> "Work":
        """With a scan's dates, except where cut windows would leave one and its neighbour untestable."""
        work, days, added = self, self.panel.returns.index, {}
        rows = {date: days.searchsorted(pd.Timestamp(date), side="right") for date in (*self.dates, *found)}
        for date in found:
            near = [own for own in self.dates if abs(rows[own] - rows[date]) < MIN_ROWS]
            if near and date not in self.dates and self.settings.stop_at_neighbours:
                text = f"The scan's {date} was not added: it is so near {near[0]} that neither could be tested."
                changes = {"found": {date: found[date]}, "stop_at_neighbours": False}
                work = work.saying("info", text, remedy=Remedy("Test both, with overlapping windows", changes))
            else:
                added[date] = ""
        basis = scan_basis(self.source.digest, self.settings)
        origins = {date: Origin("scan", float(found[date]), basis) for date in added}
        return replace(work.with_added(added), origins={**self.origins, **origins})

    def with_source(self, source: Source) -> "Work":
        """With the same data, cut or described in another way. Other data comes through `actions.opening`."""
        source.check()
        return replace(self, loaded=source, unread=None)

    def with_recipe(self, **changes: Any) -> "Work":
        return self.with_source(self.source.with_recipe(**changes))

    def with_remedy(self, remedy: Remedy) -> "Work":
        """With all that a message proposes."""
        changes: dict[str, Any] = {
            name: iso(value) if name in ("date", "start", "end") and value is not None else value
            for name, value in remedy.changes.items()
        }
        date, found = changes.pop("date", None), changes.pop("found", None)
        steps = {name: changes.pop(name) for name in _OF_THE_PANEL if name in changes}
        own = {name: changes.pop(name) for name in CHOICES if name in changes}
        work = replace(self.with_settings(**changes), **own)
        work = work.with_recipe(**steps) if steps else work
        work = work.with_found(found) if found else work
        return work.with_added({date: ""}) if date else work

    def _options(self) -> dict[str, Any]:
        return {"alarms_per_year": self.alarms_per_year, "as_of": self.as_of}


CHOICES = tuple(each.name for each in fields(Choices))
SHARED = tuple(each.name for each in fields(Work) if each.metadata.get("shared"))
OWN = tuple(name for name in CHOICES if name not in SHARED)


def choices_of(choices: Choices, names: Collection[str] = CHOICES) -> dict[str, Any]:
    return {name: getattr(choices, name) for name in names}
