"""Is something breaking now?"""

from dataclasses import fields, replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from core.caching import Cache, fingerprint
from core.errors import InputError
from core.inputs import Progress
from core.monitoring.cautions import cautions, check_history, check_watched, notes
from core.monitoring.notices import find_notices
from core.monitoring.replay import replay
from core.monitoring.result import Monitor
from core.monitoring.spans import Spans
from core.preparation import Prepared, as_date, is_monthly, prepare
from core.preparation.prepared import SPARSE_WINDOW
from core.settings import MIN_ROWS, Settings, resolve
from core.threads import one_blas_thread
from core.timeline.gauges import rows_a_year
from core.wording import counted

ALARMS_PER_YEAR = 0.5
BUDGET_RANGE = (0.01, 12.0)
_UNUSED = {field.name for field in fields(Settings)} - {"n_components", "scale"}


def monitor(
    returns: Any,
    settings: Settings | None = None,
    *,
    alarms_per_year: float = ALARMS_PER_YEAR,
    as_of: Any = None,
    progress: Progress | None = None,
    cache: Cache | None = None,
) -> Monitor:
    """Replay the panel day by day, with a notice of each shock and an alarm at each lasting change of structure.

    What is said of a day rests on that day and earlier ones alone. The thresholds are learned from the panel's own
    past, so ordinary drift passes neither.

    Parameters
    ----------
    returns : Panel or DataFrame
        At least one and a half windows of them. Assets may list and delist.
    settings
        Three are used: `window` is the baseline that the latest days are compared with, and `n_components` and
        `scale` are as in `diagnose`.
    alarms_per_year
        The budget: how often an alarm may ring while the panel behaves as it has before. Notices have their own, of
        about two episodes a year.
    as_of
        A past day to stop at.
    progress, cache
        As in `diagnose`.

    Returns
    -------
    Monitor
        Its `status` is that of the last day, and `alarms` and `notices` have a row for each alarm and episode.

    References
    ----------
    The likelihood ratios are joined by the mixture rule of Xie and Siegmund (2013), "Sequential multi-sensor
    change-point detection", Annals of Statistics 41. The rate of alarms rests on simulation, not on theory.

    Examples
    --------
    >>> import eigenbreak as eb
    >>> import numpy as np, pandas as pd
    >>> rng = np.random.default_rng(0)
    >>> market = rng.normal(size=(1020, 1)) * np.r_[np.ones(1000), np.full(20, 3)][:, None]
    >>> returns = pd.DataFrame(market + rng.normal(size=(1020, 20)), pd.bdate_range("2020-01-01", periods=1020))
    >>> result = eb.monitor(returns)
    >>> result.status
    'alarm'
    >>> print(*result.alarms[["component", "change"]].iloc[-1])
    1 strengthened
    """
    settings, budget = resolve(settings), _budget(alarms_per_year)
    panel = prepare(returns, past_only=True)
    day = None if as_of is None else as_date(as_of, monthly=is_monthly(panel.days))
    n = len(panel.days) if day is None else int(panel.days.searchsorted(day, side="right"))
    _check_rows(panel.days)
    spans = Spans(panel.frequency.rows_in(settings.windows[0]), panel.frequency.per_year, panel.frequency.unit)
    if spans.baseline < MIN_ROWS and settings.window == Settings.window:
        settings, spans = replace(settings, window=SPARSE_WINDOW), replace(spans, baseline=SPARSE_WINDOW)
    check_history(panel.days, n, spans)
    panel = panel if day is None else _up_to(panel, day, n)
    years = 1 / rows_a_year(panel.days, spans.per_year)
    store: Cache = {} if cache is None else cache
    alarms_key, notices_key = (
        fingerprint((*name, spans), [panel.values, years], settings, ignoring=_UNUSED)
        for name in (("monitor", budget), ("notices",))
    )
    with one_blas_thread():
        if (found := store.get(alarms_key)) is None:
            store[alarms_key] = found = replay(
                panel.values, years, spans, settings, budget, progress or (lambda *_: None)
            )
        check_watched(panel, spans, found)
        if (noticed := store.get(notices_key)) is None:
            store[notices_key] = noticed = find_notices(
                panel.values, years, np.isfinite(found.evidence), spans, settings.scale
            )
        by_text = {each.text: each for each in (*panel.warnings, *cautions(panel, spans, found, settings, budget))}
    told = (*notes(panel, spans, found, settings), *by_text)
    measure = "returns" if panel.kind == "returns" else getattr(returns, "unit", None) or "changes"
    return Monitor(settings, budget, day, tuple(by_text.values()), told, measure, panel, spans, found, noticed)


def _budget(value: Any) -> float:
    low, high = BUDGET_RANGE
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) <= high:
        raise InputError(
            f"The budget of alarms a year must be a number from {low:g} to {high:g}, not {value!r}. "
            "For one alarm in two years, give 0.5."
        )
    return float(value)


def _check_rows(days: pd.DatetimeIndex) -> None:
    if len(days) < MIN_ROWS:
        raise InputError(
            f"There are {counted(len(days), 'row')} with moves, and the monitor needs one and a half windows. "
            "Bring more history."
        )


def _up_to(panel: Prepared, day: pd.Timestamp, n: int) -> Prepared:
    closed, carried = (days[days <= day] for days in (panel.closed, panel.carried))
    rows = {name: getattr(panel, name)[:n] for name in ("values", "days", "padded", "quoted")}
    return replace(panel, closed=closed, carried=carried, **rows)
