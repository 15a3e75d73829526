"""Both tests on the two windows of each date."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from core.caching import Cache, fingerprint
from core.errors import Caution, InputError
from core.inference.comparison import Comparison, compare_samples
from core.inference.table import Row, blank_rows, sentences, to_table
from core.inputs import Array, is_daily
from core.preparation import Prepared, gaps, prepare
from core.preparation.windows import Windows, as_dates, place
from core.settings import Settings, resolve
from core.threads import one_blas_thread, thread_map
from core.wording import iso

_Fit = tuple[Comparison | None, str, dict[str, str], dict[str, int]]


@dataclass(frozen=True, eq=False)
class DateResult:
    """One date of a diagnosis.

    Attributes
    ----------
    date : Timestamp
        The last day of the window before.
    asked : tuple of Timestamp
        The dates given that fell on it.
    days_before, days_after : DatetimeIndex
    comparison : Comparison or None
        None where the date could not be tested, and `reason` says why.
    left_out_assets : dict
        For each asset left out, ``"missing"`` or ``"constant"``.
    left_out_days : DatetimeIndex
        Holidays inside the windows.
    filled : dict
        How many returns were filled in, for each asset that had holes.
    notes : tuple of str
        All of this in sentences, with what to be careful of.
    warnings : tuple of Caution
        What must be read beside the result, such as a window that a neighbouring date cut short.
    """

    date: pd.Timestamp
    asked: tuple[pd.Timestamp, ...] = field(repr=False)
    days_before: pd.DatetimeIndex = field(repr=False)
    days_after: pd.DatetimeIndex = field(repr=False)
    comparison: Comparison | None = field(repr=False)
    reason: str
    left_out_assets: dict[str, str] = field(repr=False)
    left_out_days: pd.DatetimeIndex = field(repr=False)
    filled: dict[str, int] = field(repr=False)
    notes: tuple[str, ...]
    warnings: tuple[Caution, ...] = field(default=(), repr=False)
    _sums: tuple[float, ...] = field(default=(), repr=False)

    @property
    def tested(self) -> bool:
        return bool(self.comparison and self.comparison.n_tested)

    def _rows(self, settings: Settings) -> list[Row]:
        if self.comparison is None:
            sizes = {"n_before": len(self.days_before), "n_after": len(self.days_after)}
            return blank_rows(settings, sentences(self.reason, *self.notes), date=self.date, **sizes)
        rows = self.comparison._rows
        extra = [note for note in self.notes if note not in self.comparison.notes]
        return [{**row, "date": self.date, "note": sentences(row["note"], *extra)} for row in rows]


def results_at(
    returns: Any, dates: Any, settings: Settings | None = None, *, cache: Cache | None = None
) -> tuple[DateResult, ...]:
    """`diagnose(...).results`, without the cost of the verdicts."""
    settings, prepared = resolve(settings), prepare(returns)
    with one_blas_thread():
        return tuple(tested(prepared, place(prepared.days, as_dates(dates), settings), settings, cache))


def table_at(returns: Any, dates: Any, settings: Settings | None = None, *, cache: Cache | None = None) -> pd.DataFrame:
    """`diagnose(...).to_frame()`, without the cost of the verdicts."""
    return table_of(results_at(returns, dates, settings, cache=cache), resolve(settings))


def table_of(results: Sequence[DateResult], settings: Settings) -> pd.DataFrame:
    return to_table([row for result in results for row in result._rows(settings)], settings, leading=("date",))


def tested(
    prepared: Prepared, placed: Sequence[Windows], settings: Settings, cache: Cache | None
) -> Iterator[DateResult]:
    values, days = prepared.values, prepared.days
    store: Cache = {} if cache is None else cache

    def test(windows: Windows) -> DateResult:
        if windows.reason:
            return _result(windows, (None, windows.reason, {}, {}), prepared, settings)
        before, after = values[windows.first : windows.split], values[windows.split : windows.stop]
        daily = is_daily(days[windows.first : windows.stop])
        key = fingerprint((list(prepared.assets), daily, settings.draws), [before, after], settings)
        if (found := store.get(key)) is None:
            store[key] = found = _fit(before, after, prepared.assets, daily, settings)
        return _result(windows, found, prepared, settings)

    return thread_map(test, placed)


def require_same_panel(prepared: Prepared, result: DateResult) -> None:
    """Refuse returns that are not those which the date was tested on. More days or assets do no harm."""
    assert result.comparison is not None
    rows = prepared.days.get_indexer(result.days_before.append(result.days_after))
    columns = prepared.assets.get_indexer(result.comparison.assets)
    if min(rows.min(), columns.min()) < 0 or not np.allclose(_sums(prepared.values[rows], columns), result._sums):
        raise InputError(
            f"These are not the returns that {iso(result.date)} was tested on. Pass the panel that was diagnosed."
        )


def _sums(x: Array, columns: np.ndarray) -> tuple[float, ...]:
    return tuple(np.abs(x).sum(axis=0, where=np.isfinite(x))[columns].tolist())


def samples_of(panel: pd.DataFrame, result: DateResult) -> gaps.Samples:
    """The two windows that a date was tested on."""
    before, after = (panel.loc[days].to_numpy() for days in (result.days_before, result.days_after))
    return gaps.complete(before, after, panel.columns)


def _fit(before: Array, after: Array, names: pd.Index, daily: bool, settings: Settings) -> _Fit:
    try:
        samples = gaps.complete(before, after, names)
        comparison = compare_samples(samples.before, samples.after, samples.assets, settings, daily=daily)
    except InputError as error:
        return None, str(error), {}, {}
    return comparison, comparison.subspace.note, samples.left_out, samples.filled


def _result(windows: Windows, fit: _Fit, prepared: Prepared, settings: Settings) -> DateResult:
    days, closed = prepared.days, prepared.closed
    comparison, reason, left_out, filled = fit
    first, stop = windows.first, windows.stop
    if first < stop:
        # Holidays next to either end belong to the window too: a flat spell there is what shortened it.
        closed = closed[closed > days[first - 1]] if first else closed
        closed = closed[closed < days[stop]] if stop < len(days) else closed
    else:
        closed = closed[:0]
    notes = (*windows.notes, *gaps.holiday_notes(closed), *gaps.left_out_notes(left_out), *gaps.filled_notes(filled))
    return DateResult(
        date=windows.date,
        asked=windows.asked,
        days_before=days[first : windows.split],
        days_after=days[windows.split : stop],
        comparison=comparison and replace(comparison, settings=settings),
        reason=reason,
        left_out_assets=dict(left_out),
        left_out_days=closed,
        filled=dict(filled),
        notes=notes + (comparison.notes if comparison else ()),
        _sums=_sums(prepared.values[first:stop], prepared.assets.get_indexer(comparison.assets)) if comparison else (),
    )
