"""A portfolio's volatility, taken from before a date to after it."""

import warnings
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
from core.preparation import Prepared, Windows, frequency_of, prepare, samples_at
from core.preparation.gaps import fill
from core.risk import by_holdings, figures, steps, words
from core.risk.book import Book, as_weights, match_holdings
from core.risk.descriptions import as_described, describe
from core.risk.model import WindowModel
from core.risk.result import Moves, RiskBridge
from core.risk.wild_days import split_doubts, tamed, wild_days
from core.settings import Settings, resolve
from core.threads import one_blas_thread
from core.wording import iso

_UNUSED = ("window", "stop_at_neighbours", "draws", "scan_draws")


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
    """Take a portfolio's volatility from before a date to after it, by its holdings and by the panel's components.

    `by_holdings()` moves the holdings' volatilities, and their correlations, and needs no other asset. `to_frame()`
    moves the panel's mean variance, its components' shares, the exposures to them and the specific risk; they discount
    wild days, and what that leaves of the realised change is `extremes`. Each step is averaged over all orders.

    Parameters
    ----------
    returns
        A Panel, or a frame indexed by date with a column for each asset.
    date
        The last day of the window before. Give ``diagnosis[date]`` to use the very windows and fits of a diagnosis.
    weights
        A mapping or Series of fractions, percent or market values, or the result of `read_weights`. For levels
        they are sensitivities. Left out, they are equal, and the settings may then stand in their place.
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
    >>> bridge = eb.attribute_risk(panel, next(iter(panel.dates)))
    >>> list(bridge.by_holdings()["part"])
    ['before', 'volatilities', 'correlations', 'after']
    >>> list(bridge.to_frame()["part"])
    ['before', 'level', 'strength', 'direction', 'specific', 'extremes', 'after']
    """
    if isinstance(weights, Settings):
        if isinstance(settings, Settings):
            raise InputError("The settings are given twice. Give the weights third, and the settings fourth.")
        weights, settings = settings, weights
    bridge = risk_bridge(returns, date, weights, settings, cache)
    if bridge.shortfall:
        warnings.warn(bridge.shortfall, UserWarning, stacklevel=2)
    return bridge


def risk_bridge(returns: Any, date: Any, weights: Any, settings: Settings | None, cache: Cache | None) -> RiskBridge:
    """`attribute_risk` with no Python warning, for a caller that shows the `shortfall` itself."""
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
        sides = result.days_before, result.days_after
        days = sides[0].append(sides[1])
        frequency, held = frequency_of(days), [asset for asset in model.assets if asset in book.held]
        first = prepared.days.get_loc(days[0])
        moves = pd.DataFrame(prepared.values[first : first + len(days)], days, prepared.assets, copy=False)
        own, own_w = [_filled(x) for x in np.split(moves[held].to_numpy(), [len(sides[0])])], w[w != 0]
        index = None
        if panel and panel.index is not None and not levels:
            index = figures.index_returns(panel.index, prepared.days)[days]
        components, exposures = _by_components(model, w, frequency.per_year), _exposures(model, w, panel)
        parts, holdings = _by_holdings(model, own, own_w, held, frequency.per_year)
        sizes = dict(pd.concat([parts, components])[["part", "volatility"]].to_numpy())
        causes = words.holdings_causes(own, holdings, sizes, levels)
        causes |= words.component_causes(sizes, list(map(tamed, samples)), exposures, model.assets, levels)
        suspects = panel.suspects if panel else None
        wild = wild_days(own, own_w, sides, held, levels, suspects)
        report = figures.figures(samples, w, None if index is None else np.split(index.to_numpy(), [len(sides[0])]))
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
        periods_a_year=frequency.per_year,
        notes=(*read[0], *book.notes),
        warnings=(*(c for c in result.warnings if c.voids), *read[1], *book.warnings),
        shortfall=book.shortfall,
        _period=frequency.unit,
        _missing=book.missing,
        _by_holdings=parts,
        _by_components=components,
        _causes=causes,
        _wild=wild,
        _split_doubts=() if wild else tuple(split_doubts(own, own_w, sides, held, suspects)),
        _figures=report,
        _decay_breaches=figures.decay_breaches(*(x @ w for x in samples)),
        _exposures=exposures,
        _holdings=holdings.sort_values("change", ascending=False, kind="stable", ignore_index=True),
        _moves=Moves(pd.Series(np.vstack(own) @ own_w, days), moves, index, panel.labels if panel else {}),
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


def _filled(x: Array) -> Array:
    """The holdings' holes are filled from the other holdings, so that no asset outside the book has a say."""
    return fill(x) if x.shape[1] > 1 else np.where(np.isnan(x), np.nanmean(x), x)


def _by_holdings(
    model: DateModel, samples: list[Array], w: Array, held: list[str], periods: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The bridge, and a row for each holding, annualised."""
    centred = [x - x.mean(axis=0) for x in samples]
    parts = by_holdings.bridge(centred, w, [window.n_runs for window in model.windows])
    parts[["volatility", "low", "high"]] *= np.sqrt(periods)
    return parts, figures.contributions(centred, w, held).join(by_holdings.drivers(centred, w) * np.sqrt(periods))


def _by_components(model: DateModel, w: Array, periods: int) -> pd.DataFrame:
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
    for side, window, kept, u in zip(figures.SIDES, model.windows, model.paired, (before, aligned), strict=True):
        columns |= {
            f"component_{side}": np.add(kept, 1),
            f"description_{side}": describe(u.T, model.assets, panel),
            f"share_{side}": np.minimum(window.eigenvalues[0, kept] / len(w), 1),
            f"exposure_{side}": u @ w * np.sqrt(len(w)),
        }
    return pd.DataFrame(columns).assign(same_pattern=np.abs(cosines) >= SAME_PATTERN)
