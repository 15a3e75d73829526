"""A few words for a component, from its loadings."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from core.inference.comparison import Comparison
from core.inference.matching import SAME_PATTERN
from core.inputs import Array
from core.risk.currencies import are_currencies
from core.settings import one_of
from core.symbols import maturity_years
from core.wording import joined, shortened

NO_PATTERN, MARKET, ALL_SERIES, LEVEL = "no simple pattern", "the market", "all series together", "level"
ALL_CURRENCIES = "all currencies together"
COMMON = (MARKET, ALL_SERIES, ALL_CURRENCIES, LEVEL)

# Each is a part of the component's squared loadings, which add up to one.
_BROAD, _AGAINST_THE_CROWD = 0.5, 0.03
_ONE_ASSET, _ONE_MATURITY, _FEW_ASSETS = 0.6, 0.75, 0.7
_NAMED_GROUP, _ALL_NAMED_GROUPS = 0.06, 1 / 3
_LOBE = 0.02


def describe_components(comparison: Comparison, panel: Any = None, side: str = "before") -> dict[int, str]:
    """A short description of each factor on one side of a date.

    Parameters
    ----------
    comparison
        From `compare`, or one date of `diagnose`.
    panel
        The Panel, for its groups and its kind.
    side
        ``"before"`` or ``"after"``.

    Returns
    -------
    dict
        By component, counted from 1: "the market", "Energy against Utilities", "mostly BTC", on a curve "level",
        "slope" or "curvature", and "no simple pattern" where nothing short is true.

    Examples
    --------
    >>> import eigenbreak as eb
    >>> panel = eb.example_panel()
    >>> result = eb.diagnose(panel, list(panel.dates)[:1]).results[0]
    >>> eb.describe_components(result.comparison, panel)[1]
    'the market'
    """
    before = comparison.before.eigenvectors
    vectors = before if one_of("side", side, ("before", "after")) == "before" else comparison.after.eigenvectors
    # As in the table of movers, a component that is the same pattern as before keeps its sign.
    signs = [-1 if j < before.shape[1] and before[:, j] @ u <= -SAME_PATTERN else 1 for j, u in enumerate(vectors.T)]
    return dict(enumerate(describe(vectors * signs, comparison.assets, as_described(panel)), start=1))


def as_described(returns: Any) -> Any:
    """A Panel, which has groups, labels and an index. For a bare frame, None."""
    return returns if isinstance(getattr(returns, "groups", None), Mapping) else None


def describe(vectors: Array, assets: Sequence[str], panel: Any) -> list[str]:
    """One description for each unit column of `vectors`. What stands before "against" has positive loadings."""
    groups, levels = (panel.groups, panel.kind == "levels") if panel else ({}, False)
    order = _along_curve(assets, levels)
    common = ALL_SERIES if levels else ALL_CURRENCIES if are_currencies(assets) else MARKET
    return [
        (_on_curve(u[order], [assets[i] for i in order]) if order else "")
        or _by_one_asset(u, assets, _ONE_ASSET)
        or _by_the_crowd(u, assets, common)
        or _by_few_assets(u, assets)
        or (_by_groups(u, assets, groups) if groups else "")
        or NO_PATTERN
        for u in vectors.T
    ]


def _along_curve(assets: Sequence[str], levels: bool) -> list[int]:
    """The assets in order of maturity, if they are the points of one curve."""
    years = [maturity_years(name) for name in assets]
    if levels and all(name.replace(".", "", 1).isdecimal() for name in assets):
        years = [float(name) for name in assets]
    known = {term: i for i, term in enumerate(years) if term is not None}
    return [known[term] for term in sorted(known)] if len(known) == len(assets) >= 3 else []


def _on_curve(u: Array, names: Sequence[str]) -> str:
    """Level, slope and curvature change sign never, once and twice, leaving aside stretches near zero."""
    lobes = np.split(u, np.flatnonzero(np.diff(u > 0)) + 1)
    changes = np.count_nonzero(np.diff([lobe.sum() > 0 for lobe in lobes if lobe @ lobe >= _LOBE]))
    if len(u) > 3 and (single := _by_one_asset(u, names, _ONE_MATURITY)):
        return single
    if changes:
        return {1: "slope", 2: "curvature"}.get(int(changes), NO_PATTERN)
    if u.sum() ** 2 / len(u) >= _BROAD:
        return LEVEL
    centre = u**2 @ np.linspace(0, 1, len(u))
    return "the short end" if centre < 1 / 3 else "the long end" if centre > 2 / 3 else "the middle of the curve"


def _by_the_crowd(u: Array, assets: Sequence[str], common: str) -> str:
    """Most assets move together, and at most two move against them."""
    opposed = np.where(u * u.sum() < 0, u**2, 0)
    named = [i for i in np.argsort(-opposed)[:2] if opposed[i] > _AGAINST_THE_CROWD]
    if u.sum() ** 2 / len(u) < _BROAD or opposed.sum() - opposed[named].sum() > _AGAINST_THE_CROWD:
        return ""
    return " against ".join(filter(None, [common, _names([assets[i] for i in named])][:: 1 if u.sum() > 0 else -1]))


def _by_one_asset(u: Array, assets: Sequence[str], least: float) -> str:
    second, first = np.argsort(u**2)[-2:]
    alone = u[first] ** 2 >= least and u[first] ** 2 >= 3 * u[second] ** 2
    return f"mostly {shortened(assets[first], 30)}" if alone else ""


def _by_few_assets(u: Array, assets: Sequence[str]) -> str:
    top = np.argsort(-(u**2))[:3]
    enough = np.flatnonzero(np.cumsum(u[top] ** 2) >= _FEW_ASSETS)
    if not len(enough):
        return ""
    named = top[: max(enough[0] + 1, 2)]
    long, short = (_names([assets[i] for i in named if sign * u[i] > 0]) for sign in (1, -1))
    return f"{long} against {short}" if long and short else f"mostly {long or short}"


def _by_groups(u: Array, assets: Sequence[str], groups: Mapping[str, str]) -> str:
    """Up to two groups a side. A group of n with mean loading m accounts for n m² of the squared loadings."""
    labels = pd.Series([groups.get(asset) for asset in assets], dtype=object)
    table = pd.Series(u).groupby(labels).agg(["mean", "size"])
    parts = (table["size"] * table["mean"] ** 2)[table["size"] > 1]
    parts = parts[parts >= max(_NAMED_GROUP, np.max(parts.to_numpy(), initial=0) / 5)]
    long, short = (list(parts[sign * table["mean"][parts.index] > 0].nlargest(2).index) for sign in (1, -1))
    if parts[long + short].sum() < _ALL_NAMED_GROUPS:
        return ""
    if long and short:
        return f"{_names(long)} against {_names(short)}"
    rest = u[~labels.isin(long + short).to_numpy()] * (1 if long else -1)
    if rest.sum() < 0 and rest.sum() ** 2 / len(rest) >= _NAMED_GROUP / 2:
        return f"{_names(long) or 'the rest'} against {_names(short) or 'the rest'}"
    return f"led by {_names(long or short)}"


def _names(names: Sequence[str]) -> str:
    return joined([shortened(str(name), 30) for name in names])
