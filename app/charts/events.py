"""What the charts of events through time share: each kind's mark, and the lanes of volatility and correlation."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from app.charts import theme
from core.wording import BASIS_POINTS

# Red circles and blue squares are the two tests', so the kinds have other colours and shapes.
_MARKS = {
    "structure": ("diamond", theme.ACCENT),
    "volatility": ("triangle-up", "#8b5cc7"),
    "asset": ("hexagram", "#c2569a"),
    "shock": ("x", "#b7791f"),
    "gradual": ("pentagon", theme.NEUTRAL),
}


def event_mark(kind: str, size: int = 11, *, filled: bool = True) -> dict[str, Any]:
    symbol, colour = _MARKS[kind]
    line = {"width": 0 if filled else 1.5, "color": colour}
    return {"symbol": symbol + ("" if filled else "-open"), "size": size, "color": colour, "opacity": 1, "line": line}


def gauge_axes(lanes: Sequence[tuple[float, float]], measure: str) -> list[dict[str, Any]]:
    """Those of volatility and of correlation. `measure` is "returns", or the unit of changes in levels."""
    volatility = {"title": {"text": "Volatility"}, "rangemode": "tozero", **_volatility_ticks(measure)}
    correlation = {"title": {"text": "Correlation"}, "rangemode": "tozero", "tickformat": ".1f"}
    return [axis | {"domain": lane, "nticks": 4} for axis, lane in zip((volatility, correlation), lanes, strict=True)]


def gauge_lines(days: pd.DataFrame, axes: Sequence[str], measure: str) -> list[go.Scatter]:
    """`days` has a `date`, a `volatility` and a `correlation`."""
    ticks, days = _volatility_ticks(measure), in_shown_units(days, measure)
    gauges = (
        ("volatility", "Volatility", f"%{{y:{ticks['tickformat']}}}{ticks['ticksuffix']}"),
        ("correlation", "Average correlation", "%{y:.2f}"),
    )
    look = {
        "x": day_texts(days["date"]),
        "mode": "lines",
        "showlegend": False,
        "line": {"color": theme.NEUTRAL, "width": 1.4},
    }
    return [
        go.Scatter(y=days[column].astype("float32"), name=name, hovertemplate=hover, yaxis=axis, **look)
        for (column, name, hover), axis in zip(gauges, axes, strict=True)
    ]


def day_texts(dates: pd.Series) -> list[str]:
    return list(dates.dt.strftime("%Y-%m-%d"))


def in_shown_units(frame: pd.DataFrame, measure: str) -> pd.DataFrame:
    """With the `volatility` of yields in basis points, as the sentences give it."""
    return frame.assign(volatility=frame["volatility"] * BASIS_POINTS.get(measure, 1))


def volatility_format(measure: str) -> tuple[str, str]:
    """For a table: the format, and what follows the figure."""
    return (".1%", "") if measure == "returns" else (".1f", " bp") if measure in BASIS_POINTS else (".4f", "")


def _volatility_ticks(measure: str) -> dict[str, str]:
    return {"tickformat": ".0%" if measure == "returns" else ".3~r", "ticksuffix": volatility_format(measure)[1]}
