"""A panel's one list of events. The verdict looks its date up here, and the scan lists them all."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from core.caching import Cache, fingerprint
from core.diagnosis import event_words
from core.diagnosis.dates import DateResult, tested
from core.diagnosis.differences import difference, too_few_draws
from core.preparation import Prepared, place, prepare, rows_in, suited
from core.settings import Settings, resolve
from core.threads import one_blas_thread, thread_map
from core.timeline import Peak, Timeline, find_peaks, is_part, rank_days
from core.timeline.changes import change_at

EVENT_NAMES = {
    "structure": "Break",
    "volatility": "Volatility shift",
    "asset": "One asset",
    "shock": "Shock",
    "gradual": "Gradual change",
}
_TYPES = {"kind": "str", "p_value": float, "asset": "str", "counted": bool, "rank": int, "sentence": "str"}
_KINDS_TESTED = 3
_DATES = ("date", "earliest", "latest", "back_by")


@dataclass(frozen=True)
class Event:
    """`opening` says what it was, and `story` how large it was and whether it lasted.

    `prominence` orders events by size. It is the date's, with the logs of any rise in volatility and of the size
    of the days that follow.
    """

    kind: str
    date: pd.Timestamp
    asset: str | None
    back_by: pd.Timestamp | None
    opening: str
    story: str
    prominence: float


class Events:
    """The timeline's peaks that stand as events. A break needs a test of its own windows, which is run when needed.

    `timeline` is None, and there are no events, where the panel is too short.
    """

    def __init__(self, prepared: Prepared, settings: Settings, cache: Cache) -> None:
        self.prepared, self.settings, self._cache = prepared, replace(settings, stop_at_neighbours=False), cache
        before, after = (rows_in(window, prepared.days) for window in settings.windows)
        self.windows, x = (before, after), prepared.values
        # No date, seed or level changes the pass over the panel.
        used = Settings(n_components=settings.n_components, scale=settings.scale)
        daily = prepared.frequency.unit == "day"
        key = fingerprint(("timeline", self.windows, daily), [x], used)
        if (found := cache.get(key)) is None:
            cache[key] = found = (rank_days(x, self.windows, used.n_components, used.scale, daily=daily),)
        self.timeline: Timeline | None = found[0]
        self._key = key = f"{key} at {settings.alpha!r}"
        if (peaks := cache.get(key)) is None:
            cache[key] = peaks = find_peaks(x, self.timeline, settings.alpha) if self.timeline else ()
        # A step in the structure that is beyond noise, but leaves the windows alike, is a shock that passed.
        # Soon after another such step, it is only that one's end.
        steps = [each for each in peaks if each.kind == "structure" and each.p_value <= settings.alpha]
        jolts = [each for each in steps if not any(0 < each.split - other.split <= after // 2 for other in steps)]
        self._peaks: list[Peak] = [*peaks, *(replace(each, kind="shock", p_value=np.nan) for each in jolts)]
        self._standing: dict[Peak, bool] = {}
        self._results: dict[int, DateResult] = {}

    def all(self) -> list[Peak]:
        """In order of time."""
        list(thread_map(self.stands, [peak for peak in self._peaks if peak.kind == "structure"]))
        return sorted(filter(self.stands, self._peaks), key=lambda peak: peak.split)

    def breaks(self, first: int, stop: int) -> list[Peak]:
        """The peaks of the structure between those rows, strongest first, whether or not they stand."""
        return [peak for peak in self._peaks if peak.kind == "structure" and first < peak.split < stop]

    def holding(self, split: int) -> list[Peak]:
        """The peaks that a date belongs to: a break first, then the nearest event, and then parts of other events."""
        found = [peak for peak in self._peaks if split in peak.days and (peak.kind != "structure" or self.stands(peak))]
        return sorted(
            found, key=lambda peak: (peak.kind != "structure", not self.stands(peak), abs(peak.split - split))
        )

    def nearest(self, split: int, reach: int) -> Peak | None:
        near = sorted((p for p in self._peaks if abs(p.split - split) <= reach), key=lambda p: abs(p.split - split))
        return next(filter(self.stands, near), None)

    def stands(self, peak: Peak) -> bool:
        if peak not in self._standing:
            self._standing[peak] = self._differs(peak) if peak.kind == "structure" else not self.whole(peak)
        return self._standing[peak]

    def test(self, split: int) -> DateResult:
        """The test of the whole windows around a date."""
        if split not in self._results:
            placed = place(self.prepared.days, [self.prepared.days[split - 1]], self.settings)
            (self._results[split],) = tested(self.prepared, placed, self.settings, self._cache)
        return self._results[split]

    def describe(self, peak: Peak) -> Event:
        assert self.timeline is not None
        days, key = self.prepared.days, f"{self._key} {peak.kind} {peak.split} {peak.asset} {peak.first}"
        if (change := self._cache.get(key)) is None:
            self._cache[key] = change = change_at(self.prepared.values, self.timeline, peak)
        asset = None if peak.asset is None else str(self.prepared.assets[peak.asset])
        words = event_words.told(self.prepared, self.timeline, peak, change)
        rise = change.after / change.before if change.figure in ("volatility", "asset") and change.before > 0 else 1
        sizes = np.fmax([rise, self.timeline.largest_ahead[peak.split]], 1)
        prominence = self.timeline.prominence(peak.split) + float(np.log(sizes).sum())
        back_by = None if change.back is None else days[change.back]
        return Event(peak.kind, days[peak.split - 1], asset, back_by, *words, prominence)

    def row(self, peak: Peak) -> dict[str, Any]:
        """What `events_frame` takes."""
        assert self.timeline is not None
        event, (earliest, latest) = self.describe(peak), peak.interval(self.timeline)
        days, least = self.prepared.days, 1 / (self.settings.scan_draws + 1)
        # An event is beyond noise if any of its parts is. A shock has no bound, and is never a greater event.
        near = (each for each in self._peaks if abs(each.split - peak.split) <= max(self.windows) and each.p_value < 1)
        parts = [each.p_value for each in near if each.kind != "structure" and self.whole(each) is peak]
        bound = np.min([peak.p_value, *parts])
        return vars(event) | {
            "shock": any(self.whole(each) is peak for each in self._shocks_near(peak)),
            "earliest": days[earliest - 1],
            "latest": days[latest - 1],
            "p_value": np.clip(_KINDS_TESTED * bound, least, 1),
            "sentence": f"{event.opening}. {event.story}",
        }

    def _shocks_near(self, peak: Peak) -> list[Peak]:
        near = (each for each in self._peaks if abs(each.split - peak.split) <= max(self.windows))
        return [each for each in near if each.kind == "shock" and not event_words.is_jolt(each)]

    def _differs(self, peak: Peak) -> bool:
        assert self.timeline is not None
        result = self.test(peak.split)
        if not result.tested or too_few_draws(result, self.settings):
            return False
        return difference(result, self.settings, self.timeline.support[peak.split]).component is not None

    def whole(self, peak: Peak) -> Peak | None:
        """The event of a greater kind that a peak is part of, if any. A jolt can be part of any other event."""
        assert self.timeline is not None
        greater = [
            p for p in self._peaks[: self._peaks.index(peak)] if event_words.is_jolt(peak) or p.kind != peak.kind
        ]
        return next((each for each in greater if is_part(peak, each, self.timeline) and self.stands(each)), None)


def events_frame(rows: list[dict[str, Any]], days: pd.DatetimeIndex, alpha: float) -> pd.DataFrame:
    columns = ["date", "earliest", "latest", "kind", "p_value", "asset", "back_by", "prominence", "sentence", "shock"]
    table = pd.DataFrame(rows, columns=columns).astype({"p_value": float}).sort_values("date", ignore_index=True)
    table.insert(7, "counted", ~(table["p_value"] > alpha))
    # A shock is no less real for being part of an event that is only possible.
    doubtful = ~(table["counted"] | table.pop("shock").eq(True))
    order = np.lexsort((-table.pop("prominence").astype(float), doubtful))
    table.insert(8, "rank", order.argsort() + 1)
    return table.astype(_TYPES | dict.fromkeys(_DATES, days.dtype))


def timeline_events(returns: Any, settings: Settings | None = None, *, cache: Cache | None = None) -> pd.DataFrame:
    """`scan(...).events` without the cost of the search, and so with no gradual change."""
    prepared = prepare(returns)
    settings = suited(resolve(settings), prepared)
    with one_blas_thread():
        events = Events(prepared, settings, {} if cache is None else cache)
        return events_frame([events.row(peak) for peak in events.all()], prepared.days, settings.alpha)
