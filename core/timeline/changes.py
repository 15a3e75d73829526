"""How large an event was, in a figure that a risk desk reads, and whether it lasted."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from core.inputs import Array
from core.preparation import Prepared
from core.timeline import constants
from core.timeline.gauges import rows_a_year, trailing_gauges
from core.timeline.peak import Peak
from core.timeline.persistence import back_by, usual_range
from core.timeline.tapers import Sums
from core.timeline.timeline import Timeline

_FEWEST_ROWS = 6
# A shorter span is quoted only where it shows this much more of the change, and no smaller move is worth quoting.
_CLEARER, _LEAST_MOVE = 1.5, {"correlation": 0.1, "volatility": np.log(1.25)}


@dataclass(frozen=True)
class Change:
    """A figure over `rows_before` rows before an event and `rows_after` after it, and the row by which it was back.

    `figure` is ``"volatility"`` (the median asset's, for one row), ``"correlation"`` (the mean over pairs), ``"asset"``
    (the volatility of the event's asset), or empty where none of them moved. `last` is the last row of an
    asset that ends within the window.
    """

    figure: str = ""
    before: float = np.nan
    after: float = np.nan
    rows_before: int = 0
    rows_after: int = 0
    back: int | None = None
    last: int | None = None


def gauge_rows(windows: tuple[int, int]) -> int:
    return max(round(constants.GAUGE_SPAN * min(windows)), _FEWEST_ROWS)


def volatility_units(prepared: Prepared, first: int, stop: int) -> Array:
    """For each of those rows, what makes a row's volatility a year's. Changes in levels keep their own unit."""
    if prepared.kind == "levels":
        return np.ones(stop - first)
    year = prepared.frequency.per_year
    start = max(first // year - 1, 0) * year
    return np.sqrt(rows_a_year(prepared.days[start:stop], year)[first - start :])


def change_at(x: Array, timeline: Timeline, peak: Peak) -> Change:
    """The event's own figure. For a break or a shock, it is one that left its usual range."""
    (before, after), rows = timeline.windows, gauge_rows(timeline.windows)
    first = max(peak.split - before - rows, 0)
    y, split = x[first : peak.split + after + timeline.rows(constants.LASTING) + rows], peak.split - first
    if peak.asset is not None:
        own = y[:, peak.asset]
        change = _change("asset", _deviations(own, rows), lambda a, b: _deviation(own[a:b]), peak, first, timeline)
        last = first + int(np.flatnonzero(np.isfinite(own))[-1])
        return replace(change, last=last) if last < min(peak.split + after, len(x)) - rows else change
    gauges = dict(zip(("volatility", "correlation"), trailing_gauges(y, rows), strict=True))
    excess = {name: _excess(gauge, split, before, rows) for name, gauge in gauges.items()}
    names = {"structure": ["correlation"], "volatility": ["volatility"]}
    for name in names.get(peak.kind) or sorted(excess, key=excess.__getitem__, reverse=True):

        def over(start: int, stop: int, i: int = list(gauges).index(name)) -> float:
            return float(trailing_gauges(y[start:stop], stop - start)[i][-1])

        change = _change(name, gauges[name], over, peak, first, timeline)
        moved = _size(name, change.before, change.after) >= _LEAST_MOVE[name]
        if peak.kind == "volatility" or (
            moved and (excess[name] > 0 or (peak.kind == "structure" and change.back is None))
        ):
            return change
    if peak.kind == "shock" or peak.likelihood is None:
        return Change(back=peak.split + rows - 1 if peak.split + rows <= len(x) else None)
    # No plain figure shows a turn, but each day's likelihood says which side of it the day resembles.
    ratios, split = peak.likelihood.ratios, peak.split - peak.first
    back = back_by(_means(ratios, rows), split, after, rows, float(ratios[:split].mean()))
    return Change(back=None if back is None else peak.first + back)


def _excess(gauge: Array, split: int, window: int, rows: int) -> float:
    """How far the gauge's first reading after `split` lies outside its usual range, in widths of that range."""
    (low, high), first = usual_range(gauge, split, window), gauge[min(split + rows, len(gauge)) - 1]
    return float(np.nan_to_num(max(first - high, low - first) / (high - low + 1e-300)))


def _change(
    name: str, gauge: Array, over: Callable[[int, int], float], peak: Peak, first: int, timeline: Timeline
) -> Change:
    """Whole windows are quoted, or the rows until the figure was back, unless a quarter of one is much clearer."""
    (before, after), rows = timeline.windows, gauge_rows(timeline.windows)
    split = peak.split - first
    quarter, known = max(timeline.rows(constants.LASTING), rows), len(gauge) - split

    def clearest(spans: list[int], value: Callable[[int], float], other: float) -> tuple[int, float]:
        whole, short = ((span, value(span)) for span in spans)
        return short if _size(name, short[1], other) > _CLEARER * _size(name, whole[1], other) else whole

    soon = over(split, split + min(quarter, known))
    rows_before, old = clearest([min(before, split), min(quarter, split)], lambda n: over(split - n, split), soon)
    # An old jump in the window before must not turn a rise into a fall.
    if (soon - old) * (soon - (recent := over(split - min(quarter, split), split))) < 0:
        rows_before, old = min(quarter, split), recent
    past = gauge[max(split - rows_before + rows - 1, 0) : split]
    back = back_by(gauge, split, after, rows, float(np.nanmean(past)) if np.isfinite(past).any() else old)
    lasted = min(after, known) if back is None else max(back - split - rows + 1, rows)
    # A shock to the whole panel does not answer for a later crisis.
    lasted = min(lasted, quarter) if peak.kind == "shock" and peak.asset is None else lasted
    rows_after, new = clearest([lasted, min(quarter, lasted)], lambda n: over(split, split + n), old)
    return Change(name, old, new, rows_before, rows_after, None if back is None else first + back)


def _size(name: str, one: float, other: float) -> float:
    return abs(one - other) if name == "correlation" else abs(float(np.log((one + 1e-300) / (other + 1e-300))))


def _deviation(series: Array) -> float:
    known = series[np.isfinite(series)]
    return float(known.std(ddof=1)) if len(known) > 1 else np.nan


def _deviations(series: Array, rows: int) -> Array:
    return np.sqrt(np.maximum(_means(np.square(series), rows) - np.square(_means(series, rows)), 0) * rows / (rows - 1))


def _means(series: Array, rows: int) -> Array:
    """Over the `rows` rows that end on each row, where at least half of them are known."""
    known, stops = np.isfinite(series), np.arange(1, len(series) + 1)
    total, count = Sums(np.c_[np.where(known, series, 0), known]).between(np.maximum(stops - rows, 0), stops).T
    return np.where(count >= rows / 2, total / np.maximum(count, 1), np.nan)
