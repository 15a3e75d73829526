"""The periods between lasting changes, and the past quarters whose correlations are most like the last one's."""

from itertools import pairwise

import numpy as np
import pandas as pd

from core.inputs import Array
from core.preparation import Prepared
from core.timeline import constants, trailing_gauges
from core.timeline.changes import gauge_rows, volatility_units
from core.timeline.scores import Scores, Stretch

_ANALOGUES, _FEWEST_ROWS = 3, 12
# A regime is unusual when its volatility is this many times the panel's median, or its correlation this far from it.
_STORMY, _TIGHT = 1.25, 0.07


def gauges(prepared: Prepared, windows: tuple[int, int]) -> pd.DataFrame:
    volatility, correlation = trailing_gauges(prepared.values, gauge_rows(windows))
    return pd.DataFrame(
        {
            "date": prepared.days,
            "volatility": volatility * volatility_units(prepared, 0, len(volatility)),
            "correlation": correlation,
        }
    )


def regimes(prepared: Prepared, events: pd.DataFrame, windows: tuple[int, int], scale: str) -> pd.DataFrame:
    """Each starts after a counted break, gradual change, or shift in volatility that stayed a quarter of a window."""
    x, days = prepared.values, prepared.days
    common = events[events["counted"] & events["kind"].isin(["structure", "volatility", "gradual"])].sort_values("rank")
    starts, backs = (days.get_indexer(common[name]) + 1 for name in ("date", "back_by"))
    edges = [0, len(x)]
    for kind, split, back in zip(common["kind"], starts, backs, strict=True):
        lasting = kind != "volatility" or not back or back - split >= constants.LASTING * windows[1]
        if lasting and min(abs(split - edge) for edge in edges) >= gauge_rows(windows):
            edges.append(int(split))
    rows = [
        (days[first], days[stop - 1], *_figures(prepared, first, stop), _share(x[first:stop], scale, min(windows)))
        for first, stop in pairwise(sorted(edges))
    ]
    table = pd.DataFrame(rows, columns=["start", "end", "volatility", "correlation", "share"])
    usual = table.loc[table.index.repeat(np.diff(sorted(edges))), ["volatility", "correlation"]].median()
    words = [_description(row.volatility, row.correlation, usual) for row in table.itertuples()]
    return table.assign(description=words if len(table) > 1 else "No lasting change")


def analogues(prepared: Prepared) -> pd.DataFrame:
    """Quarters that overlap neither the last one nor each other, nearest first."""
    x, days, rows = prepared.values, prepared.days, max(round(prepared.frequency.per_year / 4), _FEWEST_ROWS)
    last = _standardised(x[-rows:])
    stops = range(len(x) - rows, rows - 1, -max(rows // 3, 1))
    distances = {stop: _distance(_standardised(x[stop - rows : stop]), last) for stop in stops}
    chosen: list[int] = []
    for stop in sorted((stop for stop in distances if np.isfinite(distances[stop])), key=distances.__getitem__):
        if len(chosen) < _ANALOGUES and all(abs(stop - other) >= rows for other in chosen):
            chosen.append(stop)
    found = [(days[at - rows], days[at - 1], distances[at], *_figures(prepared, at - rows, at)) for at in chosen]
    return pd.DataFrame(found, columns=["start", "end", "distance", "volatility", "correlation"])


def _figures(prepared: Prepared, first: int, stop: int) -> tuple[float, float]:
    volatility, correlation = trailing_gauges(prepared.values[first:stop], stop - first)
    return volatility[-1] * volatility_units(prepared, first, stop).mean(), correlation[-1]


def _share(x: Array, scale: str, window: int) -> float:
    if (y := Stretch.of(x).on_scale(scale, window)).shape[1] < 2:
        return np.nan
    scores = Scores.of(y, 1)
    squares = np.square(scores.factors).sum(axis=0)
    return float(squares[0] / (squares.sum() + scores.rest.sum()))


def _description(volatility: float, correlation: float, usual: pd.Series) -> str:
    if np.isnan(volatility):
        return "Too few assets cover it"
    ratio, gap = volatility / usual["volatility"], correlation - usual["correlation"]
    size = "Higher" if ratio > _STORMY else "Lower" if ratio < 1 / _STORMY else "Usual"
    return f"{size} volatility, {'higher' if gap > _TIGHT else 'lower' if gap < -_TIGHT else 'usual'} correlation"


def _standardised(x: Array) -> Array:
    """Columns of unit length about their means. An asset that lacks a tenth of the rows, or is constant, is NaN."""
    known = np.isfinite(x)
    y = np.where(known, x, 0)
    y = (y - y.sum(axis=0) / np.maximum(known.sum(axis=0), 1)) * known
    length = np.linalg.norm(y, axis=0)
    return y / np.where((known.mean(axis=0) >= 0.9) & (length > 1e-9 * np.abs(y).max()), length, np.nan)


def _distance(one: Array, other: Array) -> float:
    """The root mean square difference of the pairs' correlations, from products of days, and not of assets."""
    shared = np.isfinite(one[0] + other[0])
    if (d := int(shared.sum())) < max(2, np.isfinite(other[0]).sum() / 2):
        return np.nan
    a, b = one[:, shared], other[:, shared]
    squares = np.square(a @ a.T).sum() + np.square(b @ b.T).sum() - 2 * np.square(a @ b.T).sum()
    return float(np.sqrt(max(squares, 0) / (d * (d - 1))))
