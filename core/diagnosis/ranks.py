"""How each date's change ranks among all dates of its panel. Markets always drift: an event is what stands out."""

from collections.abc import Callable
from functools import cache as memoised
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from core.caching import Cache, fingerprint
from core.diagnosis.dates import DateResult, require_same_panel
from core.diagnosis.diagnosis import Diagnosis
from core.errors import InputError
from core.estimation.factors import choose_factors
from core.estimation.shape import fit_scores
from core.estimation.spectra import principal_axes
from core.inference.asymptotic import TESTS
from core.inference.findings import rank_text
from core.inference.runs import N_AXES, Runs, squared_sines
from core.inputs import Array
from core.preparation import moving_equalised, prepare, rows_in
from core.preparation.coverage import cover
from core.settings import Settings
from core.threads import one_blas_thread

_MOST_DATES = 200
_COLUMNS = ["date", "component", "test", "rank", "n_dates", "text"]


def rank_changes(returns: Any, diagnosis: Diagnosis, *, cache: Cache | None = None) -> pd.DataFrame:
    """For each tested date, component and test, the share of the panel's dates at which the change was smaller.

    What is ranked is the table's own figure: the log ratio of the two shares, or the angle. The other dates are up to
    200, evenly spread, on the assets that a scan would keep and with windows as long as the ranked date's. A large
    change may be owed to a break months away: `Diagnosis.verdicts` says whether the date itself is special.

    Parameters
    ----------
    returns : Panel or DataFrame
        Those that were diagnosed.
    diagnosis : Diagnosis
    cache : dict, optional

    Returns
    -------
    DataFrame
        `date`, `component`, `test`, `rank`, `n_dates` (how many dates were measured) and `text`. A date has no rows
        where the panel leaves too few others to rank it among.

    Examples
    --------
    >>> import eigenbreak as eb
    >>> panel = eb.example_panel()
    >>> ranks = eb.rank_changes(panel, eb.diagnose(panel, "2019-06-28"))
    >>> bool(ranks["rank"][0] > 0.9)
    True
    """
    settings, panel = diagnosis.settings, prepare(returns)
    tested = [result for result in diagnosis.results if result.tested]
    for result in tested:
        require_same_panel(panel, result)
    store: Cache = {} if cache is None else cache

    def kept(name: object, compute: Callable[[], Any]) -> Any:
        """A new date then needs neither the panel's scores again nor, mostly, a new reference."""
        key = f"{digest} {name}"
        if (found := store.get(key)) is None:
            store[key] = found = compute()
        return found

    @memoised
    def fit() -> tuple[Array, Array]:
        return kept("scores", partial(_fit, covered.values, rows_in(settings.windows[0], covered.days), settings))

    def everywhere(before: int, after: int) -> Array:
        last = len(covered.days) - after
        splits = np.unique(np.linspace(before, last, _MOST_DATES).round().astype(int))
        return np.array([_change(*fit(), split, before, after, settings.n_components) for split in splits])

    rows = []
    with one_blas_thread():
        try:
            covered = cover(panel, settings)
            digest = fingerprint("ranks", [covered.values], settings)
            for result in tested:
                if lengths := _lengths(covered.days, result):
                    rows += _rows(result, kept(lengths, partial(everywhere, *lengths)))
        except InputError:
            # Too few assets span the panel. The dates' own results stand without a rank.
            rows = []
    return pd.DataFrame(rows, columns=_COLUMNS).astype({"date": diagnosis.to_frame()["date"].dtype, "rank": float})


def _fit(x: Array, window: int, settings: Settings) -> tuple[Array, Array]:
    x = moving_equalised(x, window) if settings.scale == "correlation" else x
    scores = fit_scores([x], max(choose_factors(x, settings), 1), settings)
    return scores, principal_axes(scores, N_AXES)


def _lengths(days: pd.DatetimeIndex, result: DateResult) -> tuple[int, int] | None:
    """The rows on each side, if the covered period holds nearly all of both windows, and more."""
    ends = [result.days_before[0] - pd.Timedelta(days=1), result.date, result.days_after[-1]]
    first, split, stop = map(int, days.searchsorted(ends, side="right"))
    before, after = split - first, stop - split
    whole = before >= 0.9 * len(result.days_before) and after >= 0.9 * len(result.days_after)
    return (_rounded(before), _rounded(after)) if whole and len(days) - before - after >= min(before, after) else None


def _rounded(rows: int) -> int:
    """Windows within a few percent share their reference."""
    return rows if rows < 100 else round(rows, -1)


def _change(scores: Array, axes: Array, split: int, before: int, after: int, n_components: int) -> Array:
    """(components, 2): |log(λj⁽¹⁾/λj⁽²⁾)| and 1 − cos²."""
    runs = Runs.of(scores[split - before : split + after], np.array([0, before, before + after]), axes)
    sides = runs.spectra(runs.rows, min(n_components, runs.n_axes))
    one, other = sides[:1], sides[1:]
    return np.column_stack([np.abs(np.log(one.leading / other.leading))[0], squared_sines(one, other)[0]])


def _rows(result: DateResult, others: Array) -> list[tuple[object, ...]]:
    """`others` is (dates, components, 2), as from `_change`."""
    assert result.comparison is not None
    before, after = result.comparison.before, result.comparison.after
    rows: list[tuple[object, ...]] = []
    for j in range(min(result.comparison.n_tested, others.shape[1])):
        cosine = before.eigenvectors[:, j] @ after.eigenvectors[:, j]
        own = [abs(np.log(after.shares[j] / before.shares[j])), 1 - cosine**2]
        ranks = zip(TESTS, (others[:, j] < own).mean(axis=0), strict=True)
        rows += [(result.date, j + 1, test, rank, len(others), rank_text(test, rank)) for test, rank in ranks]
    return rows
