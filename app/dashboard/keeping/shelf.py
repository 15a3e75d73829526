"""The data that visitors have brought, each lot under a token that only its address holds."""

import os
import secrets
import threading
import time
from collections.abc import Callable, Mapping, Set
from dataclasses import dataclass, field

from app.dashboard.keeping.cache import BoundedCache
from app.dashboard.source import Source, Unread
from data import DataError

HOURS, MEGABYTES, MOST_KEPT = 24.0, 2000.0, 100


def new_token() -> str:
    return secrets.token_urlsafe(24)


@dataclass(eq=False)
class Kept:
    """All that an address cannot hold. Tabs that have the same token share one.

    Attributes
    ----------
    source
        None once the data is gone.
    name
        What to ask for then.
    cache
        For the `cache` argument of `core.diagnose` and its kin.
    weights
        The portfolio, by asset. None is equal weights.
    found
        The scan's p-value, for each date that it found in this data.
    title, comment, memo_parts
        The analyst's words for the memo, and the analyses that are ticked for it.
    sessions
        Streamlit's identifiers for the tabs that have used it.
    """

    source: Source | None
    name: str
    token: str = ""
    cache: BoundedCache = field(default_factory=BoundedCache)
    weights: Mapping[str, float] | None = None
    found: Mapping[str, float] = field(default_factory=dict)
    title: str = ""
    comment: str = ""
    memo_parts: Set[str] = frozenset()
    unread: Unread | None = None
    sessions: frozenset[str] = frozenset()

    @property
    def size(self) -> int:
        """In bytes."""
        source, unread = self.source, self.unread
        waiting = sum(len(file.content) for file in unread.files) if unread else 0
        return self.cache.size + waiting + (source.size if source else 0)

    def empty(self) -> None:
        self.source = self.weights = self.unread = None
        self.cache, self.found, self.title, self.comment = BoundedCache(), {}, "", ""


class Shelf:
    """Drops what has not been used for `hours`, and what was used longest ago while the rest is over a bound.

    What was used last stays even if it alone is too large. `dropped` is told of each lot once it has been emptied.
    """

    def __init__(
        self,
        hours: float = HOURS,
        megabytes: float = MEGABYTES,
        dropped: Callable[[Kept], None] = lambda kept: None,
        clock: Callable[[], float] = time.time,
    ) -> None:
        self.hours, self._most_bytes, self._dropped, self._clock = hours, 1e6 * megabytes, dropped, clock
        self._lots: dict[str, tuple[Kept, float]] = {}
        self._lock = threading.RLock()

    @classmethod
    def from_environment(cls, dropped: Callable[[Kept], None]) -> "Shelf":
        return cls(_positive("EIGENBREAK_KEEP_HOURS", HOURS), _positive("EIGENBREAK_KEEP_MB", MEGABYTES), dropped)

    def keep(self, kept: Kept) -> None:
        """Give it a token if it has none, and count its age from now."""
        with self._lock:
            if kept.source or kept.unread:
                kept.token = kept.token or new_token()
                self._lots.pop(kept.token, None)
                self._lots[kept.token] = (kept, self._clock())
            self.tidy()

    def find(self, token: str) -> Kept | None:
        with self._lock:
            self.tidy()
            return self._lots[token][0] if token in self._lots else None

    def drop(self, kept: Kept) -> None:
        with self._lock:
            self._lots.pop(kept.token, None)
            kept.empty()
        self._dropped(kept)

    def tidy(self) -> None:
        with self._lock:
            oldest = self._clock() - 3600 * self.hours
            for kept, used in list(self._lots.values()):
                crowded = len(self._lots) > MOST_KEPT or (len(self._lots) > 1 and self._size() > self._most_bytes)
                if used >= oldest and not crowded:
                    break
                self.drop(kept)

    def tidy_for_ever(self) -> None:
        """For a thread of its own, so that work expires on a server that nobody visits."""
        while True:
            time.sleep(min(60.0, 360 * self.hours))
            self.tidy()

    def _size(self) -> int:
        return sum(kept.size for kept, _ in self._lots.values())


def _positive(name: str, default: float) -> float:
    text = os.environ.get(name, "").strip() or str(default)
    try:
        if 0 < (number := float(text)) < float("inf"):
            return number
    except ValueError:
        pass
    raise DataError(f"{name} must be a number above 0, such as {default:g}, and is {text!r}.")
