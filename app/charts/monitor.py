"""The monitor through time: its evidence, the components' shares, and two measures that risk desks know."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from app.charts import theme
from core.monitoring import Monitor

_LINE_STYLES = ("solid", "dash", "dot", "dashdot")
_GAUGES = {
    "absorption_ratio": ("Absorption ratio", "#b7791f", "solid"),
    "average_correlation": ("Average correlation", "#8b5cc7", "dash"),
}
_LANES = {"y": (0.62, 0.95), "y2": (0.3, 0.53), "y3": (0.0, 0.21)}
# A crisis takes the evidence to many times the level, which would flatten all other days.
HIGHEST_SHOWN = 3.0


def monitor_chart(result: Monitor, rows: int | None = None) -> go.Figure:
    """The last `rows` days, or all of them."""
    profile = result.profile if rows is None else result.profile.tail(rows)
    first, last = profile["date"].iloc[[0, -1]]
    margin = max((last - first) / 80, pd.Timedelta(days=1))
    top = 1.1 * min(max(1.15, profile["evidence"].max()), HIGHEST_SHOWN)
    span = _days(pd.Series([first - margin / 4, last + margin]))
    figure = theme.figure(
        520,
        margin={"t": 10},
        hovermode="x unified",
        hoversubplots="axis",
        shapes=[_band(days) for _, days in profile.groupby("alarm")["date"]],
        xaxis={"type": "date", "anchor": "y3", "hoverformat": "%Y-%m-%d", "showgrid": False, "range": span},
        yaxis={"domain": _LANES["y"], "range": [0, top], "title": {"text": "Evidence"}, "tickformat": ".0%"},
        yaxis2={"domain": _LANES["y2"], "rangemode": "tozero", "title": {"text": "Share"}, "tickformat": ".0%"},
        yaxis3={"domain": _LANES["y3"], "tickformat": ".0%"},
    )
    figure.update_yaxes(nticks=5)
    legend = figure.layout.legend.to_plotly_json() | {"font": {"size": 12}}
    figure.update_layout({axis.replace("y", "legend"): legend | {"y": lane[1]} for axis, lane in _LANES.items()})
    _draw_evidence(figure, profile, result.alarms)
    for j, (name, shares) in enumerate(profile.filter(like="share_").dropna(axis=1, how="all").items()):
        line = {"color": theme.NEUTRAL if j else theme.ACCENT, "width": 1.6, "dash": _LINE_STYLES[j % 4]}
        _line(figure, "y2", profile["date"], shares, f"PC{str(name).removeprefix('share_')}", line)
    gauges = result.gauges
    gauges = gauges.iloc[max(int(gauges["date"].searchsorted(first)) - 1, 0) :]
    for column, (name, colour, dash) in _GAUGES.items():
        _line(figure, "y3", gauges["date"], gauges[column], name, {"color": colour, "width": 1.6, "dash": dash})
    return figure


def _draw_evidence(figure: go.Figure, profile: pd.DataFrame, alarms: pd.DataFrame) -> None:
    dates, evidence = profile["date"], profile["evidence"]
    curve = {"line": {"color": theme.NEUTRAL, "width": 1.4}, "name": "Evidence", "showlegend": False}
    hover = {"customdata": evidence.round(4), "hovertemplate": "%{customdata:.0%}"}
    figure.add_scatter(x=_days(dates), y=evidence.clip(upper=HIGHEST_SHOWN).round(4), mode="lines", **curve, **hover)
    quiet = {"mode": "lines", "hoverinfo": "skip", "opacity": 0.45}
    ends = _days(dates.iloc[[0, -1]])
    figure.add_scatter(x=ends, y=[1, 1], name="Alarm level", line={"color": theme.NEUTRAL, "width": 3.5}, **quiet)
    steps = profile[profile["watch_level"].diff().ne(0) | dates.eq(dates.iloc[-1])]
    line = {"color": theme.NEUTRAL, "width": 2, "dash": "dot", "shape": "hv"}
    figure.add_scatter(x=_days(steps["date"]), y=steps["watch_level"], name="Watch level", line=line, **quiet)
    for test, rung in alarms[alarms["date"] >= dates.iloc[0]].groupby("test"):
        figure.add_scatter(
            x=_days(rung["date"]),
            y=rung["evidence"].clip(upper=HIGHEST_SHOWN),
            mode="markers",
            marker=theme.mark(str(test), size=10),
            name="Strength" if test == "eigenvalue" else "Direction",
            text=[f"PC{alarm.component} {alarm.change}" for alarm in rung.itertuples()],
            hovertemplate="Alarm: %{text}<extra></extra>",
        )


def _line(figure: go.Figure, axis: str, dates: pd.Series, values: pd.Series, name: str, line: dict[str, Any]) -> None:
    place = {"yaxis": axis, "legend": axis.replace("y", "legend")}
    figure.add_scatter(
        x=_days(dates), y=values.round(4), mode="lines", name=name, line=line, hovertemplate="%{y:.1%}", **place
    )


def _days(dates: pd.Series) -> list[str]:
    return list(dates.dt.strftime("%Y-%m-%d"))


def _band(days: pd.Series) -> dict[str, Any]:
    """The days on which one alarm stood."""
    start, end = _days(days.iloc[[0, -1]])
    look = {"type": "rect", "layer": "below", "fillcolor": theme.BEFORE_FILL, "line": {"width": 0}}
    return look | {"x0": start, "x1": end, "y0": 0, "y1": _LANES["y"][1], "yref": "paper"}
