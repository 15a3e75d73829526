"""A date in correlations: the pairs to name, with the book's own first, and the matrices to draw."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from core.caching import Cache, fingerprint
from core.diagnosis import DateResult
from core.errors import Caution
from core.inference import findings
from core.inference.clusters import clustered_order, clusters
from core.inference.comparison import Comparison, pairs_of
from core.inference.correlations import robust_correlations, rolling_correlation
from core.inference.pairs import FEW_FOR_COMPONENTS, MOST_TESTED, NO_GROUP
from core.inputs import Indices
from core.preparation import frequency_of, prepare
from core.settings import MIN_ROWS, Settings
from core.threads import one_blas_thread

# Above this many assets, their groups say more than their pairs.
_MANY = 30


@dataclass(frozen=True, eq=False)
class PairHistory:
    """One pair's correlation over the `rows` rows up to each day, and its `figures` in the date's two windows."""

    pair: tuple[str, str]
    rolling: pd.Series
    rows: int
    period: str
    days_before: pd.DatetimeIndex
    days_after: pd.DatetimeIndex
    figures: tuple[float, float]


@dataclass(frozen=True, eq=False)
class CorrelationChange:
    """What a page or a memo says of one date's correlations.

    Attributes
    ----------
    by : str
        What the pairs and the matrices are of: ``"assets"``, ``"groups"`` or ``"clusters"``.
    choices : tuple of str
        What they could be of.
    held, others : DataFrame
        As from `Comparison.correlations`: the pairs of holdings, tested among themselves, and the panel's others.
    before, after : DataFrame
        The two matrices, in one order.
    sections : tuple of str
        Where assets are drawn by group, each row's group.
    history : PairHistory
        Of the book's first pair, or else of the pair of assets that changed most.
    """

    date: pd.Timestamp
    assets: tuple[str, ...]
    settings: Settings
    warnings: tuple[Caution, ...]
    by: str
    choices: tuple[str, ...]
    held: pd.DataFrame
    others: pd.DataFrame
    floor: float
    before: pd.DataFrame
    after: pd.DataFrame
    sections: tuple[str, ...]
    history: PairHistory

    @property
    def in_verdict(self) -> bool:
        """Whether the panel has so few assets that the date's verdict is told in these correlations already."""
        return len(self.assets) <= FEW_FOR_COMPONENTS

    def sentence(self) -> str:
        """The pairs that changed most, the book's own first."""
        noun = "pair" if self.by == "assets" else f"{self.by[:-1]} pair"
        if self.held.empty:
            text = findings.pairs_finding(self.others, self.floor, noun)
        else:
            outside = findings.further_pairs(self.others, "other pair" if self.by == "assets" else noun)
            text = f"{findings.pairs_finding(self.held, self.floor, 'held pair')} {outside}".strip()
        return " ".join([text, *map(str, self.warnings)])


def correlation_change(
    returns: Any,
    result: DateResult,
    groups: Mapping[str, str],
    held: Collection[str] = (),
    by: str | None = None,
    cache: Cache | None = None,
) -> CorrelationChange:
    """Of a date that has two windows. Where `by` is not among the choices, a large panel is told by its groups."""
    comparison, store = result.comparison, {} if cache is None else cache
    assert comparison is not None
    pairs, settings = pairs_of(comparison), comparison.settings
    groups = {asset: groups.get(asset, NO_GROUP) for asset in pairs.names}
    n_assets, n_groups = len(pairs.names), len(set(groups.values()))
    coarse = ["groups"] if 2 <= n_groups < n_assets and n_groups <= MOST_TESTED else []
    if n_assets > MOST_TESTED:
        choices = tuple(coarse or ["clusters"])
    else:
        choices = (*coarse, "assets") if n_assets > _MANY else ("assets", *coarse)
    by = by if by in choices else choices[0]
    own = sorted(set(held) & set(pairs.names))
    own = own if 2 <= len(own) < n_assets else []
    details = ("correlations", pairs.names, pairs.daily, list(groups.values()), own, by, settings.alpha)
    key = fingerprint(details, [pairs.before, pairs.after], settings)
    if (found := store.get(key)) is None:
        with one_blas_thread():
            store[key] = found = _tables(comparison, groups if coarse else {}, own, by)
    return CorrelationChange(
        date=result.date,
        assets=pairs.names,
        settings=settings,
        warnings=tuple(warning for warning in result.warnings if warning.voids),
        by=by,
        choices=choices,
        history=pair_history(returns, result, found[0]),
        **found[1],
    )


def pair_history(returns: Any, result: DateResult, pair: tuple[str, str]) -> PairHistory:
    """Over the whole panel, with a span of a quarter of the shorter window."""
    assert result.comparison is not None
    prepared, days = prepare(returns), (result.days_before, result.days_after)
    rows, both = max(min(map(len, days)) // 4, MIN_ROWS), pairs_of(result.comparison).among(pair)
    series = pd.DataFrame(prepared.values[:, prepared.assets.get_indexer(pair)], prepared.days)
    before, after = (float(robust_correlations(x)[0, 1]) for x in (both.before, both.after))
    return PairHistory(
        pair, rolling_correlation(series, rows), rows, frequency_of(days[0]).unit, *days, (before, after)
    )


def _tables(
    comparison: Comparison, groups: Mapping[str, str], own: list[str], by: str
) -> tuple[tuple[str, str], dict[str, Any]]:
    """The first pair of assets, and the fields of a `CorrelationChange` that take time."""
    pairs = pairs_of(comparison)
    drawn = pairs if by == "assets" else pairs.grouped(groups if by == "groups" else clusters(pairs))
    others = drawn.table.assign(rejected=drawn.table["p_value"] <= comparison.settings.alpha)
    held = comparison.correlations(assets=own) if own else others[:0]
    if by == "assets":
        others = others[~(others["a"].isin(own) & others["b"].isin(own))].reset_index(drop=True)
    order: Indices = clustered_order(drawn)
    sections = [groups[pairs.names[i]] for i in order] if groups and by == "assets" else []
    if sections:
        order, sections = order[np.argsort(sections, kind="stable")], sorted(sections)
    names = [drawn.names[i] for i in order]
    before, after = (pd.DataFrame(robust_correlations(x[:, order]), names, names) for x in (drawn.before, drawn.after))
    # Pairs of assets are tested only if they are shown.
    listed = held if own else others if by == "assets" else replace(pairs, tested=False).table
    first = (listed[listed["rejected"]] if "rejected" in listed and listed["rejected"].any() else listed).iloc[0]
    tables = {"held": held, "others": others, "before": before, "after": after}
    return (first["a"], first["b"]), {**tables, "floor": drawn.test.floor, "sections": tuple(sections)}
