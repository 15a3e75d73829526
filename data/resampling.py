"""From daily moves to weekly or monthly ones."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.preparation import frequency_changes
from core.wording import counted, iso, listed
from data.errors import DataError
from data.notes import Note
from data.returns import days_off, step_in_days

# Each frequency's period in pandas, its name, and the most days between rows that can be brought to it.
_PERIODS = {"weekly": ("W-FRI", "week", 10), "monthly": ("M", "month", 45)}
# An older price than this does not stand for the end of a period.
_STALE = np.timedelta64(6, "D")
# An asset that is blank on more of its days than this is thinly traded, and a blank is a day without a trade.
_THIN = 0.2


@dataclass(frozen=True)
class Resampled:
    """The `moves` of each whole period, dated by its last row, and the `closes` of the assets that have prices."""

    moves: pd.DataFrame
    closes: pd.DataFrame | None
    periods: pd.Series  # for each row that was used, the date of its period
    note: Note


def resampled(moves: pd.DataFrame, prices: pd.DataFrame | None, frequency: str, logs: bool) -> Resampled | None:
    """None if there is one row a period already. `logs` says that the moves are those of the prices' logarithms."""
    if frequency not in _PERIODS:
        raise DataError(f"A panel cannot be resampled to {frequency!r}. Choose weekly or monthly.")
    code, noun, longest = _PERIODS[frequency]
    days, step = moves.index, step_in_days(moves.index)
    if step > longest:
        raise DataError(f"The dates are {step:.0f} days apart, so they cannot be made {frequency}. Do not resample.")
    changes = frequency_changes(days)
    if step > longest / 2 and not changes:
        return None
    head, tail = (days[days <= changes[0].date], days[days > changes[-1].date]) if changes else (days, days)
    # Prices lost their holidays before they were differenced.
    all_priced = prices is not None and prices.shape[1] == moves.shape[1]
    closed = np.zeros(len(days), dtype=bool) if all_priced else days_off(moves.notna().to_numpy(), days)
    closed &= not closed.all()
    periods = days[~closed].to_period(code)
    last_rows = np.flatnonzero(~closed)[np.append(periods[1:] != periods[:-1], True)]
    path, lost = _paths(moves, prices, closed, logs)
    whole = np.ones(len(last_rows), dtype=bool)
    whole[0] = _starts_whole(head, periods[0], prices, step_in_days(head))
    rows = _closing_rows(path, days, last_rows, whole[0])
    ends, losses = (np.take_along_axis(x, np.maximum(rows, 0), axis=0) for x in (path, lost.cumsum(axis=0)))
    sums = np.diff(np.where(rows >= 0, ends, np.nan), axis=0)
    sums[np.diff(losses, axis=0) > 0] = np.nan

    whole[-1] &= _nearly_reaches(days[-1], periods[-1].end_time.normalize(), tail, step_in_days(tail), noun)
    kept = whole & ~np.isnan(sums).all(axis=1)
    if not kept.any():
        raise DataError(f"The data, {iso(days[0])} to {iso(days[-1])}, holds no whole {noun}. Do not resample.")
    dates = days[last_rows]
    text = f"Resampled to {counted(int(kept.sum()), noun)}, each dated by its last day in the data."
    if not whole.all():
        text += f" Left out the part {noun}{'s' * int((~whole).sum() > 1)} to {listed(dates[~whole])}."
    closes = None
    if prices is not None:
        quoted = prices.reindex(days).to_numpy()
        at = rows[1:, moves.columns.get_indexer(prices.columns)]
        closes = np.where(at > 0, np.take_along_axis(quoted, np.maximum(at - 1, 0), axis=0), np.nan)
        closes = pd.DataFrame(closes, dates, prices.columns)
    of_row = np.searchsorted(last_rows, np.arange(last_rows[-1] + 1))
    return Resampled(
        pd.DataFrame(sums, dates, moves.columns)[kept],
        closes,
        pd.Series(dates[of_row], days[: len(of_row)])[kept[of_row]],
        Note("dropped", text),
    )


def _paths(
    moves: pd.DataFrame, prices: pd.DataFrame | None, closed: np.ndarray, logs: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Each asset's level, NaN where it has none, and the cells whose move is unknown. Row 0 is before the first move.

    Prices bridge a gap. Moves alone do so only where the asset did not trade, so that its next move spans the gap.
    """
    x = moves.to_numpy(dtype=float)
    blank = ~np.isfinite(x)
    path = np.vstack([np.full(x.shape[1], np.nan), np.where(blank, np.nan, np.where(blank, 0, x).cumsum(axis=0))])
    first, last = blank.argmin(axis=0), len(x) - blank[::-1].argmin(axis=0)
    path[first, np.arange(x.shape[1])] = 0
    row = np.arange(len(x))[:, None]
    lost = blank & (row >= first) & (row < last)
    thin = (lost.sum(axis=0) > _THIN * (last - first)) & (_spells(lost) > lost.sum(axis=0) / 5)
    lost &= ~closed[:, None] & ~thin
    if prices is not None:
        columns = moves.columns.get_indexer(prices.columns)
        earlier = prices[prices.index < moves.index[0]].tail(1)
        levels = np.vstack([earlier if len(earlier) else np.full(len(columns), np.nan), prices.reindex(moves.index)])
        levels = np.log(levels) if logs else levels
        # The row before may be another market's holiday, which the first move spans.
        levels[0] = np.where(blank[0, columns], levels[0], levels[1] - x[0, columns])
        path[:, columns] = levels
        # Between two prices, a move is missing only if it was left out.
        quoted = ~np.isnan(path[:, columns])
        lost[:, columns] = blank[:, columns] & quoted[1:] & quoted[:-1]
    return path, np.vstack([np.zeros(x.shape[1], dtype=bool), lost])


def _spells(flags: np.ndarray) -> np.ndarray:
    return (flags[1:] & ~flags[:-1]).sum(axis=0)


def _closing_rows(path: np.ndarray, days: pd.DatetimeIndex, last_rows: np.ndarray, starts_whole: bool) -> np.ndarray:
    """For the start and for each period's end, the row of `path` that holds each asset's close, or -1."""
    known = ~np.isnan(path)
    latest = np.maximum.accumulate(np.where(known, np.arange(len(path))[:, None], -1), axis=0)
    ends = last_rows + 1
    rows, dates = latest[ends], days.to_numpy()
    quoted = dates[np.maximum(rows - 1, 0)]
    fresh = rows > np.append(0 if starts_whole else -1, ends[:-1])[:, None]
    fresh &= dates[last_rows, None] - quoted <= _STALE
    # The period in which an asset ends is only part of one.
    fresh &= (latest[-1] >= ends[:, None]) | (dates[-1] - quoted <= _STALE)
    return np.vstack([latest[0], np.where(fresh, rows, -1)])


def _starts_whole(days: pd.DatetimeIndex, period: pd.Period, prices: pd.DataFrame | None, step: float) -> bool:
    if prices is not None and len(earlier := prices.index[prices.index < days[0]]):
        return bool(earlier[-1] < period.start_time)
    return _nearly_reaches(period.start_time, days[0], days, step, "month" if period.freqstr == "M" else "week")


def _nearly_reaches(start: pd.Timestamp, end: pd.Timestamp, days: pd.DatetimeIndex, step: float, noun: str) -> bool:
    """Whether no row is lacking between a period's edge and the data's. A month may start or end with a holiday."""
    if step > 4:
        return bool((end - start).days < step)
    traded = np.bincount(days.day_of_week, minlength=7) > len(days) / 20
    inside = pd.date_range(start, end).difference(days)
    return int(traded[inside.day_of_week].sum()) <= (noun == "month")
