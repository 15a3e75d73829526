"""Both tests on the two windows of each date."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from core.caching import Cache, fingerprint
from core.errors import Caution, InputError, Remedy
from core.inference.comparison import Comparison
from core.inference.table import Row, blank_rows, sentences, to_table
from core.inference.two_sample import compare_samples
from core.inputs import Array
from core.preparation import Prepared, Samples, Windows, as_dates, is_monthly, place, prepare, samples_at, suited
from core.settings import Settings, resolve
from core.threads import one_blas_thread, thread_map
from core.wording import iso

# The windows reach a fit as its samples, and the scan has no part in it.
_UNUSED = ("window", "stop_at_neighbours", "scan_draws")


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
        For each asset left out, ``"missing"``, ``"constant"`` or, on the correlation scale, ``"pegged"``.
    left_out_days : DatetimeIndex
        Holidays inside the windows.
    filled : dict
        How many returns were filled in, for each asset that had holes.
    notes : tuple of str
        All of this in sentences, with what to be careful of.
    warnings : tuple of Caution
        What must be read beside the result, such as a window that a neighbouring date cut short.
    remedy : Remedy or None
        What would let an untested date be tested.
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
    remedy: Remedy | None = field(default=None, repr=False)
    _sums: tuple[float, ...] = field(default=(), repr=False)
    _left_out: dict[str, str] = field(default_factory=dict, repr=False)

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


def why_left_out(result: DateResult) -> dict[str, str]:
    """`left_out_assets`, with "padded" for those that count as missing because their values do not change."""
    return dict(result._left_out)


def small_print(result: DateResult) -> list[str]:
    """All that a date's notes, warnings and rows say, each once, without the reason for an untested date."""
    texts = [*result.notes, *map(str, result.warnings), *(result.comparison._asides if result.comparison else ())]
    return [text for text in dict.fromkeys(texts) if text and text != result.reason]


def results_at(
    returns: Any, dates: Any, settings: Settings | None = None, *, cache: Cache | None = None
) -> tuple[DateResult, ...]:
    """`diagnose(...).results`, without the cost of the verdicts."""
    prepared = prepare(returns)
    settings, asked = suited(resolve(settings), prepared), as_dates(dates, monthly=is_monthly(prepared.days))
    with one_blas_thread():
        return tuple(tested(prepared, place(prepared.days, asked, settings), settings, cache))


def table_at(returns: Any, dates: Any, settings: Settings | None = None, *, cache: Cache | None = None) -> pd.DataFrame:
    """`diagnose(...).to_frame()`, without the cost of the verdicts."""
    return table_of(results_at(returns, dates, settings, cache=cache), resolve(settings))


def table_of(results: Sequence[DateResult], settings: Settings) -> pd.DataFrame:
    return to_table([row for result in results for row in result._rows(settings)], settings, leading=("date",))


def tested(
    prepared: Prepared, placed: Sequence[Windows], settings: Settings, cache: Cache | None
) -> Iterator[DateResult]:
    return thread_map(partial(_test, prepared, settings, {} if cache is None else cache), placed)


def samples_of(returns: Any, result: DateResult) -> Samples:
    """The two windows that a date was tested on, in the assets' own units."""
    assert result.comparison is not None
    prepared = prepare(returns)
    require_same_panel(prepared, result)
    first, split, stop = prepared.days.get_indexer([result.days_before[0], *result.days_after[[0, -1]]])
    return samples_at(prepared, Windows(result.asked, result.date, first, split, stop + 1), result.comparison.settings)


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


def _test(prepared: Prepared, settings: Settings, cache: Cache, windows: Windows) -> DateResult:
    first, split, stop = windows.first, windows.split, windows.stop
    samples = samples_at(prepared, windows, settings)
    result = DateResult(
        date=windows.date,
        asked=windows.asked,
        days_before=prepared.days[first:split],
        days_after=prepared.days[split:stop],
        comparison=None,
        reason=samples.reason,
        left_out_assets={asset: why.replace("padded", "missing") for asset, why in samples.left_out.items()},
        left_out_days=samples.closed,
        filled=samples.filled,
        notes=samples.notes,
        warnings=samples.warnings,
        remedy=samples.remedy,
        _left_out=samples.left_out,
    )
    if samples.reason:
        return result
    key = fingerprint((samples.assets, samples.daily), [samples.before, samples.after], settings, ignoring=_UNUSED)
    if (found := cache.get(key)) is None:
        try:
            found = compare_samples(samples.before, samples.after, samples.assets, settings, daily=samples.daily)
        except InputError as error:
            return replace(result, reason=str(error), remedy=error.remedy)
        cache[key] = found
    # The very object is kept where it can be, with the rows that it has worked out.
    comparison = found if found.settings == settings else replace(found, settings=settings)
    return replace(
        result,
        comparison=comparison,
        reason=comparison.subspace.note,
        notes=tuple(dict.fromkeys(result.notes + comparison.notes)),
        warnings=tuple({each.text: each for each in result.warnings + comparison.warnings}.values()),
        remedy=comparison.remedy,
        _sums=_sums(prepared.values[first:stop], prepared.assets.get_indexer(comparison.assets)),
    )
