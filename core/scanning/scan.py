"""When did things change? The timeline's events, and a search for the changes that are beyond noise."""

from typing import Any

import numpy as np
import pandas as pd

from core.caching import Cache, fingerprint
from core.diagnosis.events import Events
from core.errors import Caution, InputError, Remedy
from core.inference.cautions import SHORT_RUN, dominant_assets
from core.inputs import Progress, is_daily
from core.preparation import Covered, Prepared, cover, moving_equalised, prepare, rows_in, suited
from core.preparation.cautions import TO_CORRELATION
from core.scanning import regimes
from core.scanning.listing import listing
from core.scanning.result import Scan
from core.scanning.search import Search, search
from core.settings import MIN_ROWS, Settings, resolve
from core.threads import one_blas_thread
from core.timeline import KINDS
from core.timeline.constants import RUNS_IN_WINDOW
from core.wording import counted, listed

# The windows reach the search as counts of rows, and only the tests at its dates use the others.
_UNUSED = ("window", "stop_at_neighbours", "draws", "splits")
# The search's part of the progress bar.
_SEARCHING = 0.3


class NoCommonPeriod(InputError):
    """No two assets cover the whole period, which the search needs."""


def scan(
    returns: Any,
    settings: Settings | None = None,
    *,
    progress: Progress | None = None,
    cache: Cache | None = None,
) -> Scan:
    """List a panel's events and regimes, with p-values that allow for the search.

    Parameters
    ----------
    returns : Panel or DataFrame
        A row for each date and a column for each asset. It may have gaps, listings and delistings.
    settings : Settings, optional
        Breaks less than a fifth of a `window` apart are reported as one.
    progress : callable, optional
        Called with the fraction done and a short text.
    cache : dict, optional
        As for `diagnose`, which can share it. A change of level then needs no new search.

    Returns
    -------
    Scan

    Examples
    --------
    >>> import eigenbreak as eb
    >>> found = eb.scan(eb.example_panel())
    >>> found.events.query("counted and kind != 'shock'")[["date", "kind"]].reset_index(drop=True)
            date        kind
    0 2019-07-09   structure
    1 2021-03-29   structure
    2 2022-12-21  volatility
    """
    prepared, store, report = prepare(returns), {} if cache is None else cache, progress or (lambda *_: None)
    settings = suited(resolve(settings), prepared)
    with one_blas_thread():
        events = None
        try:
            covered, found = search_panel(prepared, settings, store, lambda done, text: report(_SEARCHING * done, text))
        except NoCommonPeriod as error:
            # The timeline takes each stretch's own assets, and so may do without.
            if (events := Events(prepared, settings, store)).timeline is None:
                raise
            caution = Caution(f"Gradual changes were not sought. {error}", error.remedy)
            covered, found = Covered(np.empty(0), prepared.days, (), {}, (str(caution),), (caution,)), None
        report(_SEARCHING, "Ranking the days")
        events = events or Events(prepared, settings, store)
        dates = found.dates(covered.days, settings.alpha) if found else []
        result = listing(dates, events, lambda done, text: report(1 - (1 - _SEARCHING) * (1 - done), text))
        frames = {
            "events": result.events,
            "breaks": result.breaks,
            "regimes": regimes.regimes(prepared, result.events, events.windows, settings.scale),
            "analogues": regimes.analogues(prepared),
            "gauges": regimes.gauges(prepared, events.windows),
            "pvalues": _pvalues(events),
        }
    report(1, "Scanned")
    own = _cautions(covered, found, settings) if found else []
    notes = (*(_notes(found, settings) if found else ()), *covered.notes, *map(str, own))
    return Scan(
        settings,
        covered.assets,
        notes,
        (*covered.warnings, *own),
        prepared.kind,
        covered.left_out,
        covered.days,
        found,
        frames,
        result.sentences,
        result.briefs,
    )


def _pvalues(events: Events) -> pd.DataFrame:
    names, timeline = ("p_timing", "p_volatility", "p_asset", "p_shock"), events.timeline
    ranks = {name: timeline.pvalues[kind][1:] if timeline else np.nan for name, kind in zip(names, KINDS, strict=True)}
    return pd.DataFrame({"date": events.prepared.days, **ranks})


def search_panel(prepared: Prepared, settings: Settings, cache: Cache, progress: Progress) -> tuple[Covered, Search]:
    """A scan without the test of each date found."""
    if settings.scan_draws < (needed := int(np.ceil((1 - 1e-9) / settings.alpha)) - 1):
        raise InputError(
            f"With {settings.scan_draws:,} reorderings no p-value can reach the level {settings.alpha:g}. "
            f"Raise the level, or use at least {needed:,} reorderings.",
            Remedy(f"Use {needed:,} reorderings", {"scan_draws": needed}) if needed <= 10**6 else None,
        )
    try:
        covered = cover(prepared, settings)
    except InputError as error:
        raise NoCommonPeriod(str(error), error.remedy) from None
    x, windows = covered.values, _window_rows(covered.days, settings)
    key = fingerprint(("scan", windows), [x], settings, ignoring=_UNUSED)
    if (found := cache.get(key)) is None:
        if settings.scale == "correlation":
            # The spreads must follow an asset's own volatility closely, or a jump in it would look like a turn.
            x = moving_equalised(x, max(min(windows) // 4, MIN_ROWS))
        cache[key] = found = search(x, windows, settings, progress)
    return covered, found


def _window_rows(days: pd.DatetimeIndex, settings: Settings) -> tuple[int, int]:
    before, after = (rows_in(window, days) for window in settings.windows)
    n = len(days)
    if n < 2 * MIN_ROWS:
        raise InputError(f"Only {counted(n, 'row')} can be scanned, and {2 * MIN_ROWS} are needed. Bring more history.")
    if min(before, after) < MIN_ROWS:
        raise InputError(
            f"A window holds only {counted(min(before, after), 'row')} of this data, and {MIN_ROWS} are needed. "
            f"Use a longer one: from {MIN_ROWS} to {n // 2:,} observations.",
            _windows_of(MIN_ROWS),
        )
    if before + after > n:
        raise InputError(
            f"The series has {n:,} rows, too few for windows of {before:,} before a date and {after:,} after it. "
            f"The longest window that fits is {n // 2} observations: use a shorter one, or bring more history.",
            # The longest would leave one date to look at.
            _windows_of(max(n // 3, MIN_ROWS)),
        )
    return before, after


def _windows_of(rows: int) -> Remedy:
    return Remedy(f"Use windows of {rows:,} observations", {"window": rows})


def _notes(found: Search, settings: Settings) -> list[str]:
    scanned = found.heights.shape[1]
    if found.n_factors == 0:
        return ["Zero factors were found: the assets show no common movement, and only PC1 is scanned."]
    if scanned < settings.n_components:
        return [f"PC{scanned + 1} and later are not scanned: there is room for {counted(scanned, 'factor')} only."]
    return []


def _cautions(covered: Covered, found: Search, settings: Settings) -> list[Caution]:
    cautions = []
    length = round(min(_window_rows(covered.days, settings)) / (settings.runs or RUNS_IN_WINDOW))
    if is_daily(covered.days) and length < SHORT_RUN:
        text = (
            f"This window makes runs of only {counted(length, 'day')}, so a calm or stormy spell may pass for a break "
            "and the p-values may be too small. A longer window is safer."
        )
        cautions.append(Caution(text))
    dominant = {j: dominant_assets([found.shape], covered.assets, j) for j in range(1, found.heights.shape[1] + 1)}
    if settings.scale == "covariance" and any(dominant.values()):
        parts = [f"PC{j} is mostly {listed(names)}" for j, names in dominant.items() if names]
        text = (
            f"Over the whole period, {'; '.join(parts)}. A change in such an asset's own volatility can pass for a "
            "break, or hide one. The correlation scale weighs assets alike."
        )
        cautions.append(Caution(text, TO_CORRELATION))
    return cautions
