"""Notices: a shock, or a rise in the volatility of most assets or of one, told on the day that it shows."""

from dataclasses import dataclass

import numpy as np

from core.inputs import Array, Indices
from core.monitoring.spans import Spans
from core.monitoring.thresholds import episode_threshold
from core.monitoring.volatility import Rise, rises, volatility_ratios
from core.timeline import back_by, day_parts, day_sizes, trailing_gauges, usual_range
from core.timeline.constants import CARRYING_PART, MEMORY_YEARS, NAMED_PART, NOTICES_PER_YEAR, RELEARN

KINDS = ("shock", "volatility", "asset")
_NAMED = 3


@dataclass(frozen=True)
class Notice:
    """Given on `row`, of the `rows` rows that end there.

    Attributes
    ----------
    size
        How many times their usual size the moves were.
    since
        The last earlier row with as much evidence of this kind, or −1.
    parts, named
        Each asset's part in it, and the columns of the few that drove it.
    moves, median
        Those assets' returns over those rows, and the median asset's.
    own_since
        The last earlier row on which the first of them moved as far as on `row`, or −1.
    """

    row: int
    kind: str
    rows: int
    size: float
    since: int
    parts: Array
    named: Indices
    moves: Array
    median: float
    own_since: int

    @property
    def carrier(self) -> int:
        """The column of the one asset that it is about, or −1."""
        return int(self.named[0]) if len(self.named) == 1 and self.parts.max() > CARRYING_PART else -1


@dataclass(frozen=True)
class Episode:
    """Notices that follow one another.

    `outcome` is hindsight: "passed" by the row `eased_by`, "lasted" for over a window, or "open" while it is too soon.
    """

    notices: tuple[Notice, ...]
    outcome: str
    eased_by: int


@dataclass(frozen=True)
class Notices:
    """The episodes, and each day's `trailing_gauges` over a month."""

    episodes: tuple[Episode, ...]
    volatility: Array
    correlation: Array


def find_notices(x: Array, years: Array, judged: np.ndarray, spans: Spans, scale: str) -> Notices:
    """Those of the rows of x, (n, d), that are `judged`. `years` is the part of a year that each row is."""
    n, sizes = len(x), day_sizes(x, spans.usual, scale)
    shocks = Rise(np.nan_to_num(sizes), np.ones(n, dtype=np.intp), np.full(n, -1))
    notices = []
    for kind, rise, budget in zip(KINDS, (shocks, *rises(x, spans, scale)), NOTICES_PER_YEAR, strict=True):
        # Monthly rows are too few for two a year of them to be unusual.
        allowed = budget * np.minimum(years, 1 / 18)
        # Each shock is told. A rise shows for weeks, and is told when it first does.
        gap, last = spans.notice if kind == "shock" else spans.month, dict[int, int]()
        for row in np.flatnonzero(rise.evidence >= _thresholds(rise.evidence, sizes, spans, gap, allowed)).tolist():
            column = int(rise.column[row])
            if judged[row] and (kind == "shock" or row - last.get(column, -n) > gap):
                notices.append(_notice(x, spans, scale, kind, rise, row))
            last[column] = row
    gauges = trailing_gauges(x, spans.month)
    episodes, eased = [], -1
    for run in _runs(sorted(notices, key=lambda notice: notice.row), spans):
        outcome, row = _outcome(run, x, gauges, spans)
        # The window before a late episode of a crisis holds the crisis, so it would seem to ease before the first.
        if outcome == "passed" and _carrier(run) < 0:
            row = eased = max(row, eased)
        episodes.append(Episode(tuple(run), outcome, row))
    return Notices(tuple(episodes), *gauges)


def _thresholds(evidence: Array, sizes: Array, spans: Spans, gap: int, allowed: Array) -> Array:
    """For each day, the threshold at which the years before it would have had the episodes `allowed` on their rows."""
    thresholds, measured = np.full(len(evidence), np.inf), np.flatnonzero(np.isfinite(sizes))
    seen = max(int(np.searchsorted(measured, spans.needed - 1)), spans.baseline // 2)
    while seen < len(measured):
        past = measured[:seen][-max(MEMORY_YEARS * spans.per_year, 3 * spans.baseline) :]
        step = max(round(RELEARN * len(past)), 1)
        thresholds[measured[seen : seen + step]] = episode_threshold(evidence[past], gap, allowed[past].sum())
        seen += step
    return thresholds


def _notice(x: Array, spans: Spans, scale: str, kind: str, rise: Rise, row: int) -> Notice:
    rows = int(rise.rows[row])
    if kind == "shock":
        parts, size = day_parts(x, row, spans.usual, scale), np.sqrt(rise.evidence[row])
    else:
        ratios = volatility_ratios(x, row, rows, spans.usual)
        if kind == "volatility":
            parts, size = np.nan_to_num(ratios) / np.nansum(ratios), np.nanmedian(ratios)
        else:
            parts, size = np.where(np.arange(len(ratios)) == rise.column[row], 1.0, 0.0), ratios[rise.column[row]]
    order = np.argsort(-parts, kind="stable")[:_NAMED]
    named = order[parts[order] >= NAMED_PART * parts[order[0]]]
    latest = x[row + 1 - rows : row + 1]
    moves = np.nansum(latest, axis=0)
    median = np.median(moves[np.isfinite(latest).any(axis=0)])
    since, own_since = (_last_as_large(each[: row + 1]) for each in (rise.evidence, np.abs(x[:, order[0]])))
    return Notice(row, kind, rows, float(size), since, parts, named, moves[named], float(median), own_since)


def _last_as_large(series: Array) -> int:
    return int(np.flatnonzero(series[:-1] >= series[-1]).max(initial=-1))


def _runs(notices: list[Notice], spans: Spans) -> list[list[Notice]]:
    """An episode of one asset takes in only that asset's notices, so that it cannot hide the start of a wider one."""
    episodes: list[list[Notice]] = []
    carried: dict[int, int] = {}
    for notice in notices:
        told = notice.carrier in carried and notice.row - carried[notice.carrier] <= spans.month
        if notice.kind == "asset" and told:
            continue
        carried[notice.carrier], last = notice.row, episodes[-1] if episodes else []
        follows = last and notice.row - last[-1].row <= spans.notice
        if follows and (last[0].kind != "asset" or last[0].carrier == notice.carrier):
            last.append(notice)
        else:
            episodes.append([notice])
    return episodes


def _carrier(notices: list[Notice]) -> int:
    carriers = {notice.carrier for notice in notices}
    return carriers.pop() if len(carriers) == 1 else -1


def _outcome(notices: list[Notice], x: Array, gauges: tuple[Array, Array], spans: Spans) -> tuple[str, int]:
    """It has passed once volatility and correlation, or its one asset's volatility, are back in their usual range."""
    onset, last = notices[0].row + 1 - notices[0].rows, notices[-1].row
    first, stop = max(onset - spans.baseline - spans.month, 0), onset + spans.baseline + spans.month
    figures = [gauge[first:stop] for gauge in gauges]
    if (column := _carrier(notices)) >= 0:
        figures = [trailing_gauges(x[first:stop, [column, column]], spans.month)[0]]
    split, backs = onset - first, []
    for figure in figures:
        # A notice is of a rise, so a figure that falls is back. None is while the notices go on.
        risen = np.r_[figure[:split], np.maximum(figure[split:], usual_range(figure, split, spans.baseline)[0])]
        risen[split : last + 1 - first] = np.inf
        backs.append(back_by(risen, split, spans.baseline, spans.month))
    if len(rows := [back for back in backs if back is not None]) == len(backs):
        return "passed", first + max(rows)
    return "lasted" if stop <= len(x) and np.isfinite(figures[0][-1]) else "open", -1
