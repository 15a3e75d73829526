"""Tails, serial dependence and the number of factors."""

import pandas as pd
import plotly.graph_objects as go

from app.charts import theme
from core.checks import Dependence, Tails, WindowChecks

_GUIDE = {"color": theme.NEUTRAL, "width": 1, "dash": "dot"}
_SERIES_TITLES = {
    "share": "<b>PC1's share of each move</b><br>matters most",
    "return": "<b>PC1's return</b><br>matters if it is large",
    "size": "<b>The size of each move</b><br>does no harm: the tests ignore it",
}
_SIDES = {"before": ("Before", theme.BEFORE, "diamond-open"), "after": ("After", theme.AFTER, "diamond")}


def kurtosis_chart(tails: Tails) -> go.Figure:
    """The spread over the assets in each period: a box for the middle half, and whiskers for the middle 80%."""
    points = tails.by_period()
    figure = theme.figure(340, xaxis={"type": "category"}, yaxis={"title": {"text": "Excess kurtosis"}})
    ends = dict(zip(("lowerfence", "q1", "median", "q3", "upperfence"), points.to_numpy().T, strict=True))
    style = {"line": {"color": theme.ACCENT, "width": 1.5}, "fillcolor": theme.AFTER_FILL}
    figure.add_box(x=list(points.index), **ends, **style, name="Assets", yhoverformat=".1f")
    figure.add_hline(0, line=_GUIDE, name="Normal returns", showlegend=True)
    return figure


def qq_chart(tails: Tails) -> go.Figure:
    normal = tails.qq["normal"]
    figure = theme.figure(
        340,
        xaxis={"title": {"text": "If returns were normal (standard deviations)"}},
        yaxis={"title": {"text": "In your data"}},
    )
    figure.add_scatter(
        x=normal,
        y=tails.qq["observed"],
        mode="markers",
        marker={"color": theme.ACCENT, "size": 5},
        name="Your returns",
        hovertemplate="%{y:.1f} where normal returns give %{x:.1f}<extra></extra>",
    )
    return figure.add_scatter(x=normal, y=normal, mode="lines", line=_GUIDE, name="Normal returns", hoverinfo="skip")


def dependence_chart(dependence: Dependence) -> go.Figure:
    table = dependence.autocorrelations
    figure = theme.figure(320, showlegend=False, margin={"t": 50})
    figure.set_subplots(1, 3, shared_yaxes=True, subplot_titles=list(_SERIES_TITLES.values()), horizontal_spacing=0.03)
    for column, series in enumerate(_SERIES_TITLES, start=1):
        colour = theme.ACCENT if series == "share" else theme.BEFORE
        hover = "%{y:.2f} at lag %{x}<extra></extra>"
        figure.add_bar(x=table.index, y=table[series], marker_color=colour, hovertemplate=hover, row=1, col=column)
        band = {"fillcolor": theme.FAINT, "opacity": 0.6, "line_width": 0, "layer": "below"}
        figure.add_hrect(-dependence.band, dependence.band, **band, row=1, col=column)
    figure.update_xaxes(title_text="Observations apart").update_yaxes(title_text="Autocorrelation", col=1)
    return figure.update_annotations(font_size=13)


def scree_chart(checks: WindowChecks, date: pd.Timestamp) -> go.Figure:
    """On a log scale, so that the step from the last factor down to the noise shows beside PC1."""
    rows = checks.criteria[(checks.criteria["date"] == date) & (checks.criteria["rule"] == "signs")]
    rows = rows[rows["share"] > 1e-9]
    ticks = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1]
    y_axis = {
        "type": "log",
        "tickvals": ticks,
        "tickformat": ".1~%",
        "title": {"text": "Share, with days weighted alike"},
    }
    figure = theme.figure(340, xaxis={"title": {"text": "Component"}, "dtick": 1}, yaxis=y_axis)
    for side, (name, colour, symbol) in _SIDES.items():
        curve = rows[rows["side"] == side]
        style = {"line": {"color": colour, "width": 1.5}, "marker": {"symbol": symbol, "size": 8}}
        hover = "PC%{x}: %{y:.1%}"
        figure.add_scatter(
            x=curve["k"], y=curve["share"], mode="lines+markers", name=name, hovertemplate=hover, **style
        )
    return figure


def criterion_chart(checks: WindowChecks, date: pd.Timestamp) -> go.Figure:
    """Each criterion above its own minimum, which is the count and carries a mark."""
    rows = checks.criteria[checks.criteria["date"] == date].dropna(subset="criterion")
    figure = theme.figure(
        340,
        xaxis={"title": {"text": "Number of factors"}, "dtick": 1},
        yaxis={"title": {"text": "Criterion, above its lowest"}},
    )
    highest = 0.0
    for rule, (words, dash) in {"signs": ("robust", "solid"), "bai-ng": ("paper's", "dash")}.items():
        for side, (name, colour, symbol) in _SIDES.items():
            curve = rows[(rows["side"] == side) & (rows["rule"] == rule)]
            excess = curve["criterion"] - curve["criterion"].min()
            highest = max(highest, excess[curve["k"] > 0].max())
            figure.add_scatter(
                x=curve["k"],
                y=excess,
                mode="lines+markers",
                line={"color": colour, "width": 1.5, "dash": dash},
                marker={"symbol": symbol, "size": [11 if value == 0 else 0 for value in excess], "opacity": 1},
                name=f"{name}, {words}",
                hovertemplate="%{y:.3f} with %{x}",
            )
    # With no factor the criterion is usually so high that it would flatten the rest.
    return figure.update_yaxes(range=[-0.07 * highest, 1.1 * highest] if highest else None)
