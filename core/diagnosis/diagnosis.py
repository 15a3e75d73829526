"""Both tests at each of the analyst's dates."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd

from core.caching import Cache, fingerprint
from core.errors import InputError
from core.inference import findings
from core.inference.comparison import Comparison, compare_samples
from core.inference.table import Row, blank_rows, sentences, to_table
from core.inputs import Array, Progress, is_daily
from core.preparation import gaps, prepare
from core.preparation.windows import Windows, as_date, as_dates, place
from core.settings import Settings, resolve
from core.threads import one_blas_thread, thread_map
from core.wording import iso, listed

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

    def _rows(self, settings: Settings) -> list[Row]:
        if self.comparison is None:
            sizes = {"n_before": len(self.days_before), "n_after": len(self.days_after)}
            return blank_rows(settings, sentences(self.reason, *self.notes), date=self.date, **sizes)
        rows = self.comparison._rows
        extra = [note for note in self.notes if note not in self.comparison.notes]
        return [{**row, "date": self.date, "note": sentences(row["note"], *extra)} for row in rows]


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """The result of `diagnose`. `results` has one entry for each date, in order; `diagnosis[date]` finds one."""

    results: tuple[DateResult, ...]
    settings: Settings

    def __getitem__(self, date: Any) -> DateResult:
        day = as_date(date)
        for result in self.results:
            if day == result.date or day in result.asked:
                return result
        raise InputError(f"{iso(day)} was not diagnosed. Choose from {listed(r.date for r in self.results)}.")

    def to_frame(self) -> pd.DataFrame:
        """One row for each date, component and test."""
        return self._table.copy()

    def subspace(self) -> pd.DataFrame:
        """For each tested date, the permutation test that its first `n_components` span the same space."""
        rows = [
            (result.date, c.n_tested, c.subspace.statistic, c.subspace.pvalue, c._rows[0]["p_floor"])
            for result in self.results
            if (c := result.comparison) and c.n_tested
        ]
        table = pd.DataFrame(rows, columns=["date", "n_components", "statistic", "p_permutation", "p_floor"])
        return table.assign(rejected=table["p_permutation"] <= self.settings.alpha)

    def sentences(self) -> dict[pd.Timestamp, str]:
        """One plain sentence for each date."""
        texts = {}
        for result, (_, rows) in zip(self.results, self._table.groupby("date"), strict=True):
            if result.comparison and result.comparison.n_tested:
                texts[result.date] = f"On {iso(result.date)} {findings.finding(rows, self.settings)}"
            else:
                texts[result.date] = f"{iso(result.date)} cannot be tested. {result.reason}"
        return texts

    def disagreements(self) -> dict[pd.Timestamp, str]:
        """For the dates at which the paper's p-value and the permutation one disagree, why."""
        alone = findings.disagreements(self._table, self.settings)
        return {
            date: text for date, rows in self._table.groupby("date") if (text := findings.disagreement(rows, alone))
        }

    @cached_property
    def _table(self) -> pd.DataFrame:
        rows = [row for result in self.results for row in result._rows(self.settings)]
        return to_table(rows, self.settings, leading=("date",))


def diagnose(
    returns: pd.DataFrame,
    dates: Any,
    settings: Settings | None = None,
    *,
    progress: Progress | None = None,
    cache: Cache | None = None,
) -> Diagnosis:
    """Test for a break at each date. One that cannot be tested gets its reason, and the others still run.

    Parameters
    ----------
    returns
        Indexed by date, with a column for each asset. It may have gaps.
    dates
        Each is the last day of its window before.
    progress
        Called with the fraction done and a short text.
    cache
        A mapping, such as a dict, that keeps each date's fit between calls under a digest of its windows and
        settings. The level, the correction and the deciding p-value can then change without a new fit.
    """
    settings, prepared = resolve(settings), prepare(returns)
    values, days = prepared.values, prepared.days
    placed = place(days, as_dates(dates), settings)
    store: Cache = {} if cache is None else cache

    def fit(windows: Windows) -> _Fit:
        if windows.reason:
            return None, windows.reason, {}, {}
        before, after = values[windows.first : windows.split], values[windows.split : windows.stop]
        daily = is_daily(days[windows.first : windows.stop])
        key = fingerprint((list(prepared.assets), daily, settings.draws), [before, after], settings)
        if (found := store.get(key)) is None:
            store[key] = found = _fit(before, after, prepared.assets, daily, settings)
        return found

    results: list[DateResult] = []
    with one_blas_thread():
        for windows, found in zip(placed, thread_map(fit, placed), strict=True):
            results.append(_result(windows, found, days, prepared.closed, settings))
            if progress:
                progress(len(results) / len(placed), f"Tested {iso(windows.date)}")
    return Diagnosis(tuple(results), settings)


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


def _result(
    windows: Windows, fit: _Fit, days: pd.DatetimeIndex, closed: pd.DatetimeIndex, settings: Settings
) -> DateResult:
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
    )
