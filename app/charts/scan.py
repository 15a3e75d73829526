"""A scan through time: the evidence for a break, and each component's share."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from app.charts import theme
from app.charts.date_labels import PHONE_PIXELS, date_labels
from core import Scan
from core.diagnosis import VERDICT_NAMES
from core.wording import iso

_PLOT_PIXELS, _LEGEND_PIXELS = 230, 70
_MOST_LABELS = 8
_LINE_STYLES = ("solid", "dash", "dot", "dashdot")


def evidence_chart(scan: Scan) -> go.Figure:
    """Each test's evidence in its strongest component. Above the level line it is significant, search allowed for."""
    profile, found = scan.profile, scan.breaks
    breaks = found[found["verdict"] == "break"]
    dates = pd.concat([profile["date"], found["date"]])
    span = (dates.min(), dates.max())
    labels = {date: iso(date) for date in sorted(breaks["date"][:_MOST_LABELS])}
    annotations, head = date_labels(labels, span, PHONE_PIXELS)
    figure = theme.figure(
        _PLOT_PIXELS + max(head, 16) + _LEGEND_PIXELS,
        margin={"t": max(head, 16), "b": _LEGEND_PIXELS},
        legend={"y": -30 / _PLOT_PIXELS, "yanchor": "top"},
        hovermode="x unified",
        annotations=annotations,
        shapes=[shape for row in breaks.itertuples() for shape in _break_shapes(row)],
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
        figure.add_scatter(x=_days(rows), y=rows["evidence"], mode=mode, **curve)
    # Broad and pale, so that it differs from the curves in grey too.
    level = {"name": f"{100 * scan.settings.alpha:g}% level", "line": {"color": theme.NEUTRAL, "width": 3.5}}
    figure.add_scatter(x=span, y=[1, 1], mode="lines", opacity=0.35, hoverinfo="skip", **level)
    for name, symbol, rows in (("Break", "diamond", breaks), ("Other date", "diamond-open", found.drop(breaks.index))):
        if len(rows):
            texts = [f"{iso(row.date)}: {VERDICT_NAMES[row.verdict]}" for row in rows.itertuples()]
            marks = {"marker": {"symbol": symbol, "size": 11, "color": theme.ACCENT}, "hoverinfo": "text"}
            figure.add_scatter(x=_days(rows), y=rows["evidence"], mode="markers", name=name, hovertext=texts, **marks)
    return figure


def shares_chart(scan: Scan) -> go.Figure:
    """Each component's share of total variation in the window that ends on each date, up to the data's last day."""
    found = scan.breaks
    figure = theme.figure(
        320,
        hovermode="x unified",
        showlegend=True,
        shapes=[_break_shapes(row)[1] for row in found[found["verdict"] == "break"].itertuples()],
        xaxis={"type": "date", "hoverformat": "%Y-%m-%d", "showgrid": False, "ticklabelstandoff": 8},
        yaxis={"tickformat": ".0%", "rangemode": "tozero", "title": {"text": "Share of total variation"}},
    )
    for component, rows in scan.shares.groupby("component"):
        style = _LINE_STYLES[(component - 1) % len(_LINE_STYLES)]
        line = {"color": theme.ACCENT if component == 1 else theme.NEUTRAL, "width": 1.8, "dash": style}
        curve = {"name": f"PC{component}", "line": line, "hovertemplate": "about %{y:.0%}"}
        figure.add_scatter(x=_days(rows), y=rows["share"], mode="lines", **curve)
    return figure


def _days(rows: pd.DataFrame) -> list[str]:
    return [iso(date) for date in rows["date"]]


def _break_shapes(row: Any) -> list[dict[str, Any]]:
    """The range in which a break may lie, and a line at its likeliest date."""
    common = {"y0": 0, "y1": 1, "yref": "paper", "layer": "below"}
    band = {"type": "rect", "x0": row.earliest, "x1": row.latest, "fillcolor": theme.BEFORE_FILL, "line": {"width": 0}}
    line = {"type": "line", "x0": row.date, "x1": row.date, "line": {"color": theme.NEUTRAL, "width": 1, "dash": "dot"}}
    return [common | band, common | line]
