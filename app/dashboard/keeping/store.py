"""The work that visitors have brought, each entry under a token that only its address holds."""

import os
import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from app.dashboard.work import Work
from data import DataError

HOURS, MEGABYTES, MOST_KEPT = 24.0, 2000.0, 100


def new_token() -> str:
    return secrets.token_urlsafe(24)


@dataclass(eq=False)
class Entry:
    """The latest work on one set of data. Tabs that have the same token take its shared fields from here.

    Attributes
    ----------
    gone
        Whether its data was dropped, or never known. Its token must never work again.
    earlier
        The entries that it replaced, which Undo can bring back, and which are forgotten with it.
    sessions
        Streamlit's identifiers for the tabs that have used it.
    """

    work: Work
    token: str = ""
    gone: bool = False
    earlier: tuple["Entry", ...] = ()
    sessions: frozenset[str] = frozenset()
    lock: threading.RLock = field(default_factory=threading.RLock)


class Store:
    """Drops what has not been used for `hours`, and what was used longest ago while the rest is over a bound.

    What was used last stays even if it alone is too large. `dropped` is told of each entry once it has been emptied.
    """

    def __init__(
        self,
        hours: float = HOURS,
        megabytes: float = MEGABYTES,
        dropped: Callable[[Entry], None] = lambda entry: None,
        clock: Callable[[], float] = time.time,
    ) -> None:
        self.hours, self._most_bytes, self._dropped, self._clock = hours, 1e6 * megabytes, dropped, clock
        self._entries: dict[str, tuple[Entry, float]] = {}
        self._lock = threading.RLock()

    @classmethod
    def from_environment(cls, dropped: Callable[[Entry], None]) -> "Store":
        return cls(_positive("EIGENBREAK_KEEP_HOURS", HOURS), _positive("EIGENBREAK_KEEP_MB", MEGABYTES), dropped)

    def keep(self, entry: Entry) -> None:
        """Give it a token if it has none, and count its age from now, with that of the entries which it replaced."""
        with self._lock:
            if not entry.gone:
                entry.token = entry.token or new_token()
                now = self._clock()
                for each in (*entry.earlier, entry):
                    if self._entries.pop(each.token, None) or each is entry:
                        self._entries[each.token] = (each, now)
            self.tidy()

    def find(self, token: str) -> Entry | None:
        with self._lock:
            self.tidy()
            return self._entries[token][0] if token in self._entries else None

    def drop(self, entry: Entry) -> None:
        with self._lock:
            self._entries.pop(entry.token, None)
            entry.gone, entry.earlier, entry.work = True, (), Work.without_data(entry.work.name)
        self._dropped(entry)

    def tidy(self) -> None:
        with self._lock:
            oldest = self._clock() - 3600 * self.hours
            for entry, used in list(self._entries.values()):
                count = len(self._entries)
                if used >= oldest and count <= MOST_KEPT and (count == 1 or self._size() <= self._most_bytes):
                    break
                self.drop(entry)

    def tidy_for_ever(self) -> None:
        """For a thread of its own, so that work expires on a server that nobody visits."""
        while True:
            time.sleep(min(60.0, 360 * self.hours))
            self.tidy()

    def _size(self) -> int:
        return sum(entry.work.size for entry, _ in self._entries.values())


def _positive(name: str, default: float) -> float:
    text = os.environ.get(name, "").strip() or str(default)
    try:
        if 0 < (number := float(text)) < float("inf"):
            return number
    except ValueError:
        pass
    raise DataError(f"{name} must be a number above 0, such as {default:g}, and is {text!r}.")
