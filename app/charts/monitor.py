"""The monitor through time: volatility and its notices, average correlation, and the evidence behind the alarms."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from app.charts import theme
from app.charts.events import day_texts, event_mark, gauge_axes, gauge_lines, in_shown_units
from core.diagnosis import EVENT_NAMES
from core.monitoring import Monitor

_LINE_STYLES = ("solid", "dash", "dot", "dashdot")
# A crisis takes the evidence to many times the threshold, which would flatten all other days.
HIGHEST_SHOWN = 3.0


def monitor_chart(result: Monitor, rows: int | None = None) -> go.Figure:
    """The last `rows` days, or all of them with the components' shares beneath."""
    profile = result.profile if rows is None else result.profile.tail(rows)
    first, last = profile["date"].iloc[[0, -1]]
    margin = max((last - first) / 80, pd.Timedelta(days=1))
    top = 1.1 * min(max(1.15, profile["evidence"].max()), HIGHEST_SHOWN)
    span = day_texts(pd.Series([first - margin / 4, last + margin]))
    lanes = theme.lanes(3 if rows else 4, 0.05)
    volatility_axis, correlation_axis = gauge_axes(lanes[:2], result.measure)
    figure = theme.figure(
        120 * len(lanes) + 20,
        hovermode="x unified",
        hoversubplots="axis",
        shapes=[_band(days) for _, days in profile.groupby("alarm")["date"]],
        xaxis={"type": "date", "anchor": f"y{len(lanes)}", "hoverformat": "%Y-%m-%d", "showgrid": False, "range": span},
        yaxis=volatility_axis,
        yaxis2=correlation_axis,
        yaxis3={"domain": lanes[2], "range": [0, top], "title": {"text": "Evidence"}, "tickformat": ".0%", "nticks": 4},
    )
    figure.add_traces(gauge_lines(profile, ("y", "y2"), result.measure))
    for kind, days in in_shown_units(profile, result.measure).groupby("notice"):
        name = EVENT_NAMES[str(kind)]
        marks = {"marker": event_mark(str(kind), 9), "name": name, "hovertemplate": f"Notice: {name}<extra></extra>"}
        figure.add_scatter(x=day_texts(days["date"]), y=days["volatility"].fillna(0), mode="markers", **marks)
    _draw_evidence(figure, profile, result.alarms)
    if not rows:
        axis = {"domain": lanes[3], "rangemode": "tozero", "title": {"text": "Share"}, "tickformat": ".0%", "nticks": 4}
        figure.update_layout(yaxis4=axis)
        for j, (column, shares) in enumerate(profile.filter(like="share_").dropna(axis=1, how="all").items()):
            line = {"color": theme.NEUTRAL if j else theme.ACCENT, "width": 1.4, "dash": _LINE_STYLES[j % 4]}
            curve = {"name": f"PC{str(column).removeprefix('share_')}", "line": line, "hovertemplate": "%{y:.1%}"}
            figure.add_scatter(x=day_texts(profile["date"]), y=shares.round(4), mode="lines", yaxis="y4", **curve)
    return figure


def _draw_evidence(figure: go.Figure, profile: pd.DataFrame, alarms: pd.DataFrame) -> None:
    dates, evidence = profile["date"], profile["evidence"]
    curve = {"line": {"color": theme.NEUTRAL, "width": 1.4}, "name": "Evidence", "showlegend": False, "yaxis": "y3"}
    hover = {"customdata": evidence.round(4), "hovertemplate": "%{customdata:.0%}"}
    figure.add_scatter(
        x=day_texts(dates), y=evidence.clip(upper=HIGHEST_SHOWN).round(4), mode="lines", **curve, **hover
    )
    quiet = {"mode": "lines", "hoverinfo": "skip", "opacity": 0.45, "yaxis": "y3"}
    ends = day_texts(dates.iloc[[0, -1]])
    figure.add_scatter(x=ends, y=[1, 1], name="Alarm threshold", line={"color": theme.NEUTRAL, "width": 3.5}, **quiet)
    steps = profile[profile["watch_level"].diff().ne(0) | dates.eq(dates.iloc[-1])]
    line = {"color": theme.NEUTRAL, "width": 2, "dash": "dot", "shape": "hv"}
    figure.add_scatter(x=day_texts(steps["date"]), y=steps["watch_level"], name="Watch threshold", line=line, **quiet)
    for test, rung in alarms[alarms["date"] >= dates.iloc[0]].groupby("test"):
        figure.add_scatter(
            x=day_texts(rung["date"]),
            y=rung["evidence"].clip(upper=HIGHEST_SHOWN),
            mode="markers",
            yaxis="y3",
            marker=theme.mark(str(test), size=10),
            name="Alarm: strength" if test == "eigenvalue" else "Alarm: direction",
            text=[f"PC{alarm.component} {alarm.change}" for alarm in rung.itertuples()],
            hovertemplate="Alarm: %{text}<extra></extra>",
        )


def _band(days: pd.Series) -> dict[str, Any]:
    """The days on which one alarm stood."""
    start, end = day_texts(days.iloc[[0, -1]])
    look = {"type": "rect", "layer": "below", "fillcolor": theme.BEFORE_FILL, "line": {"width": 0}}
    return look | {"x0": start, "x1": end, "y0": 0, "y1": 1, "yref": "paper"}
