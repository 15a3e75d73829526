"""A scan through time: its events and regimes, the search's evidence, and each component's share."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from app.charts import theme
from app.charts.events import day_texts, event_mark, gauge_axes, gauge_lines
from core import Scan
from core.diagnosis import EVENT_NAMES
from core.wording import iso

_LINE_STYLES = ("solid", "dash", "dot", "dashdot")
# An index that grows more than this would hide its early years on a linear axis.
_LOG_RATIO = 15
# More points than this draw no more detail, and slow the page.
_MOST_POINTS = 5000
_LARGE_MARKS = 15


def timeline_chart(scan: Scan, index: pd.Series | None, measure: str) -> go.Figure:
    """The `index` with regimes shaded and events marked, over volatility and average correlation.

    Without an index the events are marked on the volatility. `measure` is "returns", or the unit of changes in levels.
    """
    gauges, events = scan.gauges, scan.events
    index = None if index is None or index.dropna().empty else index.dropna()
    lanes = [(0.53, 1.0), (0.0, 0.46)] if index is None else [(0.26, 0.47), (0.0, 0.21)]
    first, last = gauges["date"].iloc[[0, -1]]
    margin = (last - first) / 100
    volatility_axis, correlation_axis = gauge_axes(lanes, measure)
    figure = theme.figure(
        440,
        showlegend=True,
        hovermode="closest",
        shapes=[_shade(row) for row in scan.regimes.iloc[1::2].itertuples()],
        xaxis={
            "type": "date",
            "anchor": "y2",
            "hoverformat": "%Y-%m-%d",
            "showgrid": False,
            "range": [first - margin, last + margin],
        },
        yaxis=volatility_axis,
        yaxis2=correlation_axis,
    )
    figure.add_traces(gauge_lines(gauges.iloc[:: -(-len(gauges) // _MOST_POINTS)], ("y", "y2"), measure))
    heights, axis = gauges.set_index("date")["volatility"].bfill().dropna(), "y"
    if index is not None:
        heights, axis = index, "y3"
        _draw_index(figure, index, compounds=measure == "returns")
    for kind, name in EVENT_NAMES.items():
        for firm, rows in events[events["kind"] == kind].groupby("counted"):
            marker = event_mark(kind, filled=bool(firm)) | {
                "size": [12 if rank <= _LARGE_MARKS else 8 for rank in rows["rank"]]
            }
            figure.add_scatter(
                x=day_texts(rows["date"]),
                y=heights.reindex(rows["date"], method="nearest"),
                yaxis=axis,
                mode="markers",
                marker=marker,
                name=name if firm else f"{name}, possible",
                text=[_hover(row) for row in rows.itertuples()],
                hovertemplate="%{text}<extra></extra>",
            )
    return figure


def evidence_chart(scan: Scan) -> go.Figure:
    """Each test's evidence in its strongest component. Above the level line it is significant, search allowed for."""
    profile = scan.profile
    figure = theme.figure(
        280,
        hovermode="x unified",
        xaxis={"type": "date", "hoverformat": "%Y-%m-%d", "showgrid": False},
        yaxis={"range": [0, 1.12 * max(1.2, profile["evidence"].max())], "title": {"text": "Evidence"}, "nticks": 5},
    )
    strongest = profile.loc[profile.groupby(["date", "test"])["evidence"].idxmax()]
    for test, name in theme.NAMES.items():
        rows = strongest[strongest["test"] == test]
        line = {"color": theme.COLOURS[test], "width": 1.6, "dash": theme.DASHES[test]}
        # A panel of just two windows has one boundary, which a line would not show.
        mode = "lines" if len(rows) > 1 else "markers"
        curve = {"name": name, "line": line, "marker": theme.mark(test), "hovertemplate": "%{y:.2f}"}
        figure.add_scatter(x=day_texts(rows["date"]), y=rows["evidence"], mode=mode, **curve)
    # Broad and pale, so that it differs from the curves in grey too.
    level = {"name": f"{100 * scan.settings.alpha:g}% level", "line": {"color": theme.NEUTRAL, "width": 3.5}}
    span = [profile["date"].min(), profile["date"].max()]
    figure.add_scatter(x=span, y=[1, 1], mode="lines", opacity=0.35, hoverinfo="skip", **level)
    return figure


def shares_chart(scan: Scan) -> go.Figure:
    """Each component's share of total variation in the window that ends on each date, up to the data's last day."""
    figure = theme.figure(
        280,
        hovermode="x unified",
        showlegend=True,
        xaxis={"type": "date", "hoverformat": "%Y-%m-%d", "showgrid": False, "ticklabelstandoff": 8},
        yaxis={"tickformat": ".0%", "rangemode": "tozero", "title": {"text": "Share of total variation"}},
    )
    for component, rows in scan.shares.groupby("component"):
        style = _LINE_STYLES[(component - 1) % len(_LINE_STYLES)]
        line = {"color": theme.ACCENT if component == 1 else theme.NEUTRAL, "width": 1.8, "dash": style}
        curve = {"name": f"PC{component}", "line": line, "hovertemplate": "about %{y:.0%}"}
        figure.add_scatter(x=day_texts(rows["date"]), y=rows["share"], mode="lines", **curve)
    return figure


def _draw_index(figure: go.Figure, index: pd.Series, *, compounds: bool) -> None:
    axis: dict[str, Any] = {
        "domain": [0.53, 1],
        "title": {"text": theme.escape(index.name or "Index", 24)},
        "nticks": 5,
    }
    if compounds and 0 < _LOG_RATIO * index.min() < index.max():
        axis |= {
            "type": "log",
            "dtick": "D2" if index.max() < 100 * index.min() else None,
            "minorloglabels": "complete",
        }
    shown = index.iloc[:: -(-len(index) // _MOST_POINTS)]
    look = {"line": {"color": theme.NEUTRAL, "width": 1.4}, "hovertemplate": "%{x}: %{y:,.2f}<extra></extra>"}
    figure.update_layout(yaxis3=axis)
    figure.add_scatter(
        x=day_texts(shown.index.to_series()), y=shown, yaxis="y3", mode="lines", showlegend=False, **look
    )


def _hover(row: Any) -> str:
    asset = "" if pd.isna(row.asset) else f", {theme.escape(row.asset, 40)}"
    return f"{iso(row.date)}: {EVENT_NAMES[row.kind]}{asset}"


def _shade(regime: Any) -> dict[str, Any]:
    look = {"type": "rect", "layer": "below", "fillcolor": theme.BEFORE_FILL, "line": {"width": 0}}
    return look | {"x0": regime.start, "x1": regime.end, "y0": 0, "y1": 1, "yref": "paper"}
