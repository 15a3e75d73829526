"""The reruns, the tails, serial dependence and the number of factors."""

import pandas as pd
import plotly.graph_objects as go

from app.charts import theme
from core.checks import Dependence, Tails, WindowChecks
from core.wording import feature_text, iso

_GUIDE = {"color": theme.NEUTRAL, "width": 1, "dash": "dot"}
# An asymptotic p-value can be so small that it would squeeze the others together.
_LEAST_P = 1e-5
_SERIES_TITLES = {
    "share": "<b>PC1's share</b><br>matters most",
    "return": "<b>PC1's move</b><br>matters less",
    "size": "<b>Move size</b><br>is harmless",
}
_SIDES = {"before": ("Before", theme.BEFORE, "diamond-open"), "after": ("After", theme.AFTER, "diamond")}


def reruns_chart(reruns: pd.DataFrame, alpha: float) -> go.Figure:
    """A line of p-values for each test that rejects in some run, or for every test if none does."""
    keys, run = ["date", "component", "test"], reruns[reruns["state"] == "run"].sort_values("date", kind="stable")
    seen = run.groupby(keys)["rejected"].transform("any")
    run = run[seen] if seen.any() else run
    lines = run.groupby(keys, sort=False)
    names = [f"{iso(date)}, {feature_text(component, test)}" for (date, component, test), _ in lines]
    run = run.assign(y=lines.ngroup(), p=run["p"].clip(lower=_LEAST_P))
    x_axis = {"type": "log", "dtick": 1, "tickformat": "~f", "title": {"text": "p-value"}}
    y_axis = {**theme.named_ticks(names, 40), "range": [len(names) - 0.5, -0.5]}
    figure = theme.figure(110 + 24 * len(names), xaxis=x_axis, yaxis=y_axis)
    for (test, own), rows in run.groupby(["test", run["kind"] == "base"], sort=False):
        symbols = [theme.mark(test, filled=rejected)["symbol"] for rejected in rows["rejected"]]
        marker = theme.mark(test, size=12 if own else 5) | {"symbol": symbols}
        hover = {"text": rows["variation"], "hovertemplate": "%{text}: %{x:.4f}<extra></extra>"}
        figure.add_scatter(
            x=rows["p"],
            y=rows["y"],
            mode="markers",
            marker=marker,
            name=theme.NAMES[test],
            showlegend=bool(own),
            **hover,
        )
    return figure.add_vline(alpha, line=_GUIDE, name=f"{100 * alpha:.6g}% level", showlegend=True)


def kurtosis_chart(tails: Tails) -> go.Figure:
    """The spread over the assets in each period: a box for the middle half, and whiskers for the middle 80%."""
    points = tails.by_period()
    figure = theme.figure(340, xaxis={"type": "category"}, yaxis={"title": {"text": "Excess kurtosis"}})
    ends = dict(zip(("lowerfence", "q1", "median", "q3", "upperfence"), points.to_numpy().T, strict=True))
    style = {"line": {"color": theme.ACCENT, "width": 1.5}, "fillcolor": theme.AFTER_FILL}
    figure.add_box(x=list(points.index), **ends, **style, name="Assets", yhoverformat=".1f")
    figure.add_hline(0, line=_GUIDE, name="Normal distribution", showlegend=True)
    return figure


def qq_chart(tails: Tails) -> go.Figure:
    normal = tails.qq["normal"]
    figure = theme.figure(
        340,
        xaxis={"title": {"text": "Normal quantile (standard deviations)"}},
        yaxis={"title": {"text": "In your data"}},
    )
    figure.add_scatter(
        x=normal,
        y=tails.qq["observed"],
        mode="markers",
        marker={"color": theme.ACCENT, "size": 5},
        name=f"Your {tails.noun}",
        hovertemplate="%{y:.1f} where a normal distribution gives %{x:.1f}<extra></extra>",
    )
    return figure.add_scatter(
        x=normal, y=normal, mode="lines", line=_GUIDE, name="Normal distribution", hoverinfo="skip"
    )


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
    figure.update_xaxes(title_text="Lag").update_yaxes(title_text="Autocorrelation", col=1)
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
        "title": {"text": "Share of the spatial signs"},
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
    for rule, (words, dash) in {"signs": ("robust", "solid"), "bai-ng": ("Bai–Ng", "dash")}.items():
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
