"""From prices to log returns, on one calendar."""

import numpy as np
import pandas as pd

from core.preparation import closed_days, frequency_changes, missing_period_notes
from core.wording import counted, iso, listed
from data.notes import Note

_BLOCK = 100_000


def on_shared_month_ends(values: pd.DataFrame) -> tuple[pd.DataFrame, list[Note]]:
    """Monthly values with one row a month, where some assets end a month on its last trading day and some later."""
    months = values.index.to_numpy().astype("datetime64[M]")
    if not 3 <= len(np.unique(months)) < len(months) or (values.index.day < 24).any():
        return values, []
    if values.groupby(months).count().to_numpy().max() > 1:
        return values, []
    merged = values.groupby(months).last().set_axis(values.index[np.append(months[1:] != months[:-1], True)])
    return merged, [Note("guess", "The assets end some months on different days, and are aligned on the latest.")]


def step_in_days(dates: pd.Index) -> float:
    return float(np.median(np.diff(dates.to_numpy()) / np.timedelta64(1, "D"))) if len(dates) > 1 else 1.0


def days_off(known: np.ndarray, days: pd.DatetimeIndex) -> np.ndarray:
    """The holidays, judged by which cells have values. What an unchanged price means is left to the analyses."""
    return closed_days(np.where(known, np.float32(1), np.float32("nan")), days)


def calendar_notes(days: pd.DatetimeIndex, priced: bool) -> list[Note]:
    """Where the frequency changes, and the periods without a row."""
    effect = " One row spans each such gap." if priced else ""
    notes = [Note("warning", text + effect) for text in missing_period_notes(days)]
    return notes + [
        Note("guess", f"The source's rows are {change.before} up to {iso(change.date)}, and {change.after} after it.")
        for change in frequency_changes(days)[:3]
    ]


def price_returns(prices: pd.DataFrame, *, logs: bool = True) -> tuple[pd.DataFrame, list[Note]]:
    """Log returns of positive prices, or else changes in levels. One that spans a gap in one asset's is missing.

    The holidays of every market are dropped first, so that the next return spans them for all assets alike.
    """
    notes = []
    known = prices.notna().to_numpy()
    if not known.all():
        closed, quoted = days_off(known, prices.index), known.any(axis=1)
        inside = np.logical_or.accumulate(quoted) & np.logical_or.accumulate(quoted[::-1])[::-1]
        if days := tuple(map(iso, prices.index[closed & inside])):
            text = (
                f"Left out {counted(len(days), 'day')} on which most assets, or those of one market, have no price: "
                f"{listed(days, 5)}. The next row spans each, for all assets alike."
            )
            notes.append(Note("dropped", text, None, days))
        prices = prices[~closed]
    returns = pd.DataFrame(_differences(prices.to_numpy(), logs), prices.index[1:], prices.columns, copy=False)
    return returns, notes + calendar_notes(prices.index, priced=True)


def _differences(x: np.ndarray, logs: bool) -> np.ndarray:
    """Block by block, so that the logarithms never take as much memory as the prices."""
    moves = np.empty_like(x[1:], dtype=float)
    by_column = x.flags.f_contiguous
    step = _BLOCK // max(x.shape[not by_column], 1) + 1
    for start in range(0, moves.shape[by_column], step):
        block = np.s_[:, start : start + step] if by_column else np.s_[start : start + step + 1]
        levels = np.log(x[block]) if logs else x[block]
        np.subtract(levels[1:], levels[:-1], out=moves[block] if by_column else moves[start : start + step])
    return moves
