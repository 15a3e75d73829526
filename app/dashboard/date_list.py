"""The dates to test, with their labels, and what it takes to undo a removal."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

_MOST_UNDONE = 50


@dataclass(frozen=True)
class Removal:
    """The dates that one action took away, with their labels, and any that it put in their place."""

    removed: Mapping[str, str]
    added: frozenset[str]


@dataclass(eq=False, kw_only=True)
class DateList:
    """Its mappings are replaced and never edited, because an abandoned run may still be reading them.

    Attributes
    ----------
    dates
        The label of each ISO date, which may be empty, in date order.
    removals
        What can be undone, with the latest last.
    """

    dates: Mapping[str, str] = field(default_factory=dict)
    removals: tuple[Removal, ...] = ()
    _chosen: str | None = None

    @property
    def chosen(self) -> str | None:
        """The ISO date in focus: the one last picked, or else the first."""
        return self._chosen if self._chosen in self.dates else next(iter(self.dates), None)

    def choose(self, date: str | None) -> None:
        self._chosen = date

    def start_with(self, dates: Mapping[str, str]) -> None:
        """For other data, to which the old dates must not come back."""
        self.dates, self.removals = dict(sorted(dates.items())), ()

    def set_dates(self, dates: Mapping[str, str]) -> None:
        if removed := {date: label for date, label in self.dates.items() if date not in dates}:
            removal = Removal(removed, frozenset(dates.keys() - self.dates.keys()))
            self.removals = (*self.removals, removal)[-_MOST_UNDONE:]
        self.dates = dict(sorted(dates.items()))
        self.removals = tuple(each for each in self.removals if not each.removed.items() <= self.dates.items())

    def add_dates(self, dates: Mapping[str, str]) -> None:
        """A date that is already there keeps its label, unless it is given a new one."""
        self.set_dates({**self.dates, **{date: label or self.dates.get(date, "") for date, label in dates.items()}})
        self.choose(next(iter(dates), self.chosen))

    def remove_dates(self, dates: Collection[str]) -> None:
        self.set_dates({day: label for day, label in self.dates.items() if day not in dates})

    def undo(self) -> None:
        """Take back the latest removal. Dates that were added since then stay."""
        if self.removals:
            last, self.removals = self.removals[-1], self.removals[:-1]
            self.dates = {date: label for date, label in self.dates.items() if date not in last.added}
            self.add_dates(last.removed)
