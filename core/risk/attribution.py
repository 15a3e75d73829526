"""A portfolio's volatility, taken from before a date to after it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from core.caching import Cache, fingerprint
from core.diagnosis import DateResult, require_same_panel, results_at
from core.errors import InputError
from core.estimation.factors import choose_factors
from core.estimation.shape import fit_shape
from core.inference.comparison import Comparison
from core.inference.matching import SAME_PATTERN
from core.inference.permutation import count_runs
from core.inputs import Array, is_daily
from core.preparation import Prepared, Windows, prepare, samples_at
from core.risk import familiar, steps
from core.risk.book import Book, as_weights, match_holdings
from core.risk.descriptions import as_described, describe
from core.risk.model import WindowModel
from core.risk.result import RiskBridge
from core.risk.words import causes
from core.settings import Settings, resolve
from core.threads import one_blas_thread
from core.wording import iso

_UNUSED = ("window", "stop_at_neighbours", "draws", "scan_draws")
_OWN_UNITS = "Risk is in the assets' own units, so its components are those of the covariances, not the ones tested."


@dataclass(frozen=True, eq=False)
class DateModel:
    """All that is estimated at a date, none of which depends on the weights.

    Attributes
    ----------
    paired : two lists of int
        The positions of the same components in each window.
    """

    assets: tuple[str, ...]
    windows: tuple[WindowModel, WindowModel]
    paired: tuple[list[int], list[int]]


def attribute_risk(
    returns: Any, date: Any, weights: Any = None, settings: Settings | None = None, *, cache: Cache | None = None
) -> RiskBridge:
    """Take a portfolio's volatility from before a date to after it, in five steps.

    With v the assets' mean variance, a portfolio's variance is about v [Σ λj (w'uj)² + (d − Σ λj) r], where r is the
    mean of (w'u)² over the other components. Moving v is the `level`, the λ the `strength`, the exposures the
    `direction` and r the `specific` step, each averaged over all 24 orders. The components discount wild days, and
    what that leaves of the realised change is `extremes`.

    Parameters
    ----------
    returns
        A Panel, or a frame indexed by date with a column for each asset.
    date
        The last day of the window before. Give ``diagnosis[date]`` to use the very windows and fits of a diagnosis.
    weights
        A mapping or Series of fractions, percent or market values, or the result of `read_weights`. For levels
        they are sensitivities. Left out, they are equal.
    settings
        As for `diagnose`. The result is in the assets' own units on either scale.
    cache
        A mapping, such as the dict given to `diagnose`. With it, other weights at the same date need no new fit.

    Returns
    -------
    RiskBridge

    References
    ----------
    Shapley, L. S. (1953). A value for n-person games. Contributions to the Theory of Games II, 307–317.

    Examples
    --------
    >>> import eigenbreak as eb
    >>> panel = eb.example_panel()
    >>> table = eb.attribute_risk(panel, next(iter(panel.dates))).to_frame()
    >>> list(table["part"])
    ['before', 'level', 'strength', 'direction', 'specific', 'extremes', 'after']
    """
    prepared, panel = prepare(returns), as_described(returns)
    names, levels = list(prepared.assets), prepared.kind == "levels"
    weights = None if weights is None else as_weights(weights, names, prepared.kind)
    result, comparison = _tested(prepared, date, resolve(settings), cache)
    settings = comparison.settings
    with one_blas_thread():
        model = _date_model(prepared, result, comparison, {} if cache is None else cache)
        if weights is None:
            book = _equal(model.assets, names)
        else:
            book = match_holdings(weights, names, panel.labels if panel else {}, set(names) - set(model.assets))
        w = np.array([book.held.get(asset, 0.0) for asset in model.assets])
        samples = [window.x for window in model.windows]
        if min((x @ w).std() / (np.abs(w) @ x.std(axis=0)) for x in samples) < 1e-9:
            raise InputError("The holdings cancel exactly, so the portfolio has no risk. Check them for duplicates.")
        periods = familiar.periods_a_year(result.days_before.append(result.days_after))
        parts, exposures = _parts(model, w, periods), _exposures(model, w, panel)
        index = None
        if panel and panel.index is not None and not levels:
            moves = familiar.index_returns(panel.index, prepared.days)
            index = [moves[days].to_numpy() for days in (result.days_before, result.days_after)]
    read = (weights.notes, weights.warnings) if weights else ((), ())
    return RiskBridge(
        date=result.date,
        days_before=result.days_before,
        days_after=result.days_after,
        assets=model.assets,
        settings=settings,
        comparison=comparison,
        weights=weights,
        kind=prepared.kind,
        unit=panel.unit if panel and levels else None,
        periods_a_year=periods,
        notes=(*read[0], *book.notes, *([_OWN_UNITS] if settings.scale != "covariance" else [])),
        warnings=(*(c for c in result.warnings if c.voids), *read[1], *book.warnings),
        _missing=book.missing,
        _parts=parts,
        _causes=causes(
            dict(zip(steps.PARTS, parts["volatility"], strict=True)), samples, exposures, model.assets, levels
        ),
        _figures=familiar.figures(samples, w, index),
        _exposures=exposures,
        _holdings=familiar.contributions(samples, w, model.assets),
    )


def _tested(prepared: Prepared, date: Any, settings: Settings, cache: Cache | None) -> tuple[DateResult, Comparison]:
    if not isinstance(date, DateResult):
        if isinstance(date, Iterable) and not isinstance(date, str):
            raise InputError("Risk is attributed at one date. Give one, like 2020-02-21, and call again for the next.")
        date = results_at(prepared, date, settings, cache=cache)[0]
    if date.comparison is None:
        raise InputError(f"Risk cannot be attributed at {iso(date.date)}. {date.reason}", date.remedy)
    require_same_panel(prepared, date)
    return date, date.comparison


def _date_model(prepared: Prepared, result: DateResult, comparison: Comparison, cache: Cache) -> DateModel:
    first, split = prepared.days.get_indexer([result.days_before[0], result.days_after[0]])
    windows = Windows(result.asked, result.date, first, split, split + len(result.days_after))
    raw = [prepared.values[first:split], prepared.values[split : windows.stop]]
    settings = replace(comparison.settings, scale="covariance")
    key = fingerprint(("risk", list(prepared.assets), is_daily(result.days_before)), raw, settings, ignoring=_UNUSED)
    if (found := cache.get(key)) is None:
        complete = samples_at(prepared, windows, settings)
        samples, shapes = [complete.before, complete.after], [comparison.before, comparison.after]
        if comparison.settings.scale != "covariance" or comparison.assets != complete.assets:
            shapes = [fit_shape(x, choose_factors(x, settings), settings) for x in samples]
        most = max(1, *(shape.n_factors for shape in shapes))
        shorter, longer = sorted(map(len, samples))
        n_runs = dict(zip((shorter, longer), count_runs(shorter, longer, settings, complete.daily), strict=True))
        one, other = (WindowModel.of(x, shape, most, n_runs[len(x)]) for x, shape in zip(samples, shapes, strict=True))
        paired = steps.pair_components(one.eigenvectors[0], other.eigenvectors[0], settings.n_components)
        cache[key] = found = DateModel(complete.assets, (one, other), paired)
    return found


def _equal(assets: tuple[str, ...], names: list[str]) -> Book:
    note = f"Weights are equal among the {len(assets):,} of {len(names):,} assets that have both windows."
    return Book(dict.fromkeys(assets, 1 / len(assets)), {}, (note,) if len(assets) < len(names) else ())


def _parts(model: DateModel, w: Array, periods: int) -> pd.DataFrame:
    one, other = (window.terms(w, kept) for window, kept in zip(model.windows, model.paired, strict=True))
    parts = steps.bridge(one, other, len(w)) * np.sqrt(periods)
    low, high = steps.intervals(parts).T
    return pd.DataFrame({"part": steps.PARTS, "volatility": parts[0, 0], "low": low, "high": high})


def _exposures(model: DateModel, w: Array, panel: Any) -> pd.DataFrame:
    """Loadings are scaled to a mean square of one, so that an exposure to the market reads like a beta."""
    before, after = (window.eigenvectors[0, kept] for window, kept in zip(model.windows, model.paired, strict=True))
    cosines = np.vecdot(before, after)
    aligned = after * np.where(cosines <= -SAME_PATTERN, -1, 1)[:, None]
    columns: dict[str, Any] = {}
    for side, window, kept, u in zip(familiar.SIDES, model.windows, model.paired, (before, aligned), strict=True):
        columns |= {
            f"component_{side}": np.add(kept, 1),
            f"description_{side}": describe(u.T, model.assets, panel),
            f"share_{side}": window.eigenvalues[0, kept] / len(w),
            f"exposure_{side}": u @ w * np.sqrt(len(w)),
        }
    return pd.DataFrame(columns).assign(same_pattern=np.abs(cosines) >= SAME_PATTERN)
