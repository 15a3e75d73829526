"""A scan through time: the evidence for a break, and each component's share."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from app.charts import theme
from app.charts.date_labels import date_labels
from core import Scan

_LANE_PIXELS = 125
_LINE_STYLES = ("solid", "dash", "dot", "dashdot")


def evidence_chart(scan: Scan) -> go.Figure:
    """One lane for each component. A curve above the level line is significant after allowing for the search."""
    profile, breaks = scan.profile, scan.breaks.sort_values("date")
    components = sorted(profile["component"].unique())
    span = (profile["date"].min(), profile["date"].max())
    annotations, head = date_labels({date: f"{date:%Y-%m-%d}" for date in breaks["date"]}, span)
    plot = _LANE_PIXELS * max(2, len(components))
    figure = theme.figure(
        plot + max(head, 28) + 70,
        margin={"t": max(head, 28), "b": 70},
        legend={"y": -30 / plot, "yanchor": "top"},
        hovermode="x unified",
        annotations=annotations,
        shapes=[shape for row in breaks.itertuples() for shape in _break_shapes(row)],
        xaxis={"type": "date", "anchor": _axis(len(components) - 1), "hoverformat": "%Y-%m-%d", "showgrid": False},
    )
    top = 1.12 * max(1.2, profile["evidence"].max())
    for i, (component, domain) in enumerate(zip(components, theme.lanes(len(components), 0.05), strict=True)):
        axis = {"domain": domain, "range": [0, top], "title": {"text": f"PC{component} evidence"}, "nticks": 4}
        figure.update_layout({_axis(i).replace("y", "yaxis"): axis})
        lane = {"yaxis": _axis(i), "showlegend": i == 0}
        for test, name in theme.NAMES.items():
            rows = profile[(profile["component"] == component) & (profile["test"] == test)]
            line = {"color": theme.COLOURS[test], "width": 1.6, "dash": theme.DASHES[test]}
            curve = {"name": name, "legendgroup": test, "line": line, "hovertemplate": "%{y:.2f}"}
            figure.add_scatter(x=_days(rows), y=rows["evidence"], mode="lines", **curve, **lane)
            rows = breaks[(breaks["component"] == component) & (breaks["test"] == test)]
            peaks = {"marker": theme.mark(test, size=10), "legendgroup": test, "hoverinfo": "skip", "showlegend": False}
            figure.add_scatter(x=_days(rows), y=rows["evidence"], mode="markers", yaxis=_axis(i), **peaks)
        level = {"name": f"Significant at {100 * scan.settings.alpha:g}% above this line", "legendgroup": "level"}
        # Broad and pale, so that it differs from the curves in grey too.
        line = {"color": theme.NEUTRAL, "width": 3.5}
        figure.add_scatter(x=span, y=[1, 1], mode="lines", line=line, opacity=0.35, hoverinfo="skip", **level, **lane)
    return figure


def shares_chart(scan: Scan) -> go.Figure:
    """Each component's share of total variation in the window that ends on each date."""
    profile = scan.profile[scan.profile["test"] == "eigenvalue"]
    figure = theme.figure(
        320,
        hovermode="x unified",
        showlegend=True,
        shapes=[_break_shapes(row)[1] for row in scan.breaks.itertuples()],
        xaxis={"type": "date", "hoverformat": "%Y-%m-%d", "showgrid": False, "ticklabelstandoff": 8},
        yaxis={"tickformat": ".0%", "rangemode": "tozero", "title": {"text": "Share in the window to that date"}},
    )
    for component, rows in profile.groupby("component"):
        style = _LINE_STYLES[(component - 1) % len(_LINE_STYLES)]
        line = {"color": theme.ACCENT if component == 1 else theme.NEUTRAL, "width": 1.8, "dash": style}
        curve = {"name": f"PC{component}", "line": line, "hovertemplate": "%{y:.1%}"}
        figure.add_scatter(x=_days(rows), y=rows["share_before"], mode="lines", **curve)
    return figure


def _axis(position: int) -> str:
    return f"y{position + 1}" if position else "y"


def _days(rows: pd.DataFrame) -> list[str]:
    return [f"{date:%Y-%m-%d}" for date in rows["date"]]


def _break_shapes(row: Any) -> list[dict[str, Any]]:
    """The range in which a break may lie, and a line at its likeliest date."""
    common = {"y0": 0, "y1": 1, "yref": "paper", "layer": "below"}
    band = {"type": "rect", "x0": row.earliest, "x1": row.latest, "fillcolor": theme.BEFORE_FILL, "line": {"width": 0}}
    line = {"type": "line", "x0": row.date, "x1": row.date, "line": {"color": theme.NEUTRAL, "width": 1, "dash": "dot"}}
    return [common | band, common | line]
