"""What changed at one date. Each chart takes the date's `Comparison`."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from app.charts import theme
from core import Comparison

_SIDES = {"before": ("Before", theme.BEFORE, "diamond-open"), "after": ("After", theme.AFTER, "diamond")}
_ROW_PIXELS, _MOST_GROUPS = 22, 15


def shares_chart(comparison: Comparison) -> go.Figure:
    """Each component's share of total variation on both sides, with 95% intervals."""
    rows = comparison.to_frame().query("test == 'eigenvalue'").dropna(subset="share_before")
    figure = theme.figure(
        330,
        barmode="group",
        xaxis={"type": "category"},
        yaxis={"tickformat": ".0%", "title": {"text": "Share of total variation"}},
    )
    for side, (name, colour, _) in _SIDES.items():
        share, low, high = (rows[f"share_{side}{end}"] for end in ("", "_low", "_high"))
        figure.add_bar(
            x=[f"PC{component}" for component in rows["component"]],
            y=share,
            name=name,
            marker={"color": colour, "opacity": 0.3 if side == "before" else 0.55},
            error_y={"array": high - share, "arrayminus": share - low, "color": colour, "thickness": 2.5},
            customdata=np.c_[low, high],
            hovertemplate="%{y:.1%} (%{customdata[0]:.1%} to %{customdata[1]:.1%})",
        )
    return figure


def loadings_chart(
    comparison: Comparison, component: int = 1, groups: Mapping[str, str] | None = None, *, n_marked: int = 15
) -> go.Figure:
    """Each asset's loading after against its loading before. Assets that kept their place lie on the diagonal."""
    movers = comparison.movers(component, groups)
    values = movers[["loading_before", "loading_after"]].to_numpy()
    ends = [values.min(), values.max()]
    figure = theme.figure(
        400, xaxis={"title": {"text": "Loading before"}}, yaxis={"title": {"text": "Loading after"}}, showlegend=True
    )
    line = {"color": theme.NEUTRAL, "width": 1, "dash": "dot"}
    figure.add_scatter(x=ends, y=ends, mode="lines", line=line, name="Same loading", hoverinfo="skip")
    kinds = [
        ("Other assets", movers.iloc[n_marked:], {"color": theme.BEFORE, "size": 6, "opacity": 0.6}),
        ("Top movers", movers.iloc[:n_marked], theme.mark("direction", size=7)),
    ]
    for name, rows, marker in kinds:
        texts = [f"{row.asset} ({row.group})" if groups else row.asset for row in rows.itertuples()]
        figure.add_scatter(
            x=rows["loading_before"],
            y=rows["loading_after"],
            text=[theme.escape(text, 80) for text in texts],
            mode="markers",
            marker=marker,
            name=name,
            hovertemplate="%{text}<br>%{x:.3f} before, %{y:.3f} after<extra></extra>",
        )
    return figure


def movers_chart(
    comparison: Comparison, component: int = 1, labels: Mapping[str, str] | None = None, *, n_movers: int = 15
) -> go.Figure:
    """The assets whose loadings moved most, from before to after. `labels` are names to show beside identifiers."""
    rows = comparison.movers(component).head(n_movers)
    names = [f"{asset} {labels[asset]}" if labels and asset in labels else asset for asset in rows["asset"]]
    figure = theme.figure(
        max(240, 70 + _ROW_PIXELS * len(rows)),
        xaxis={"title": {"text": f"Loading on PC{component}"}},
        yaxis={**theme.named_ticks(names), "range": [len(rows) - 0.5, -0.5]},
    )
    figure.add_scatter(
        x=[x for row in rows.itertuples() for x in (row.loading_before, row.loading_after, None)],
        y=[y for position in range(len(rows)) for y in (position, position, None)],
        mode="lines",
        line={"color": theme.FAINT, "width": 3},
        hoverinfo="skip",
        showlegend=False,
    )
    for side, (name, colour, symbol) in _SIDES.items():
        figure.add_scatter(
            x=rows[f"loading_{side}"],
            y=list(range(len(rows))),
            text=[theme.escape(name, 80) for name in names],
            customdata=rows["part"],
            mode="markers",
            marker={"color": colour, "symbol": symbol, "size": 10, "line": {"width": 1.5, "color": colour}},
            name=name,
            hovertemplate="%{text}: %{x:.3f}<br>%{customdata:.1%} of the turn",
        )
    return figure


def groups_chart(comparison: Comparison, groups: Mapping[str, str], component: int = 1) -> go.Figure:
    """Each group's part of the turn, beside its part of the assets."""
    rows = comparison.group_movers(groups, component).head(_MOST_GROUPS)
    figure = theme.figure(
        max(240, 70 + (_ROW_PIXELS + 4) * len(rows)),
        xaxis={"tickformat": ".0%", "rangemode": "tozero"},
        yaxis={**theme.named_ticks(rows["group"]), "range": [len(rows) - 0.5, -0.5], "ticklabelstandoff": 6},
    )
    common = {
        "y": list(range(len(rows))),
        "hovertext": [theme.escape(group, 80) for group in rows["group"]],
        "hovertemplate": "%{hovertext}: %{x:.1%}",
    }
    bar = {"color": theme.BLUE, "opacity": 0.7}
    figure.add_bar(x=rows["part"], orientation="h", marker=bar, name="Part of the turn", **common)
    tick = {"symbol": "diamond-tall", "size": 12, "color": "white", "line": {"width": 1.5, "color": "#39414b"}}
    figure.add_scatter(x=rows["part_of_assets"], mode="markers", marker=tick, name="Part of the assets", **common)
    return figure


def cosines_chart(comparison: Comparison) -> go.Figure:
    """How alike each component before is to each component after: 1 is the same direction, 0 is unrelated."""
    table = comparison.cosines()
    figure = theme.figure(
        330,
        xaxis={"title": {"text": "After"}, "type": "category", "showgrid": False},
        yaxis={"title": {"text": "Before"}, "type": "category", "showgrid": False, "autorange": "reversed"},
    )
    x, y = ([f"PC{j}" for j in axis] for axis in (table.columns, table.index))
    figure.add_heatmap(
        z=table.to_numpy(),
        x=x,
        y=y,
        zmin=0,
        zmax=1,
        xgap=2,
        ygap=2,
        colorscale=[[0, "#eef1f5"], [1, "#6fa9ee"]],
        showscale=False,
        texttemplate="%{z:.2f}",
        hovertemplate="%{y} before and %{x} after: %{z:.2f}<extra></extra>",
    )
    return figure


def null_chart(comparison: Comparison, component: int = 1, test: str = "eigenvalue") -> go.Figure:
    """The test's statistic against its values when runs of days are reassigned. `test` may be "subspace"."""
    observed, null = comparison.null_distribution(component, test)
    counts, edges = np.histogram(null[np.isfinite(null)], bins=30)
    low, high = min(edges[0], observed), max(edges[-1], observed)
    pad = (high - low) / 25
    figure = theme.figure(
        260,
        bargap=0.05,
        xaxis={"title": {"text": "Size of the difference"}, "range": [low - pad, high + pad]},
        yaxis={"title": {"text": "Reshuffles"}},
    )
    centres = (edges[:-1] + edges[1:]) / 2
    figure.add_bar(x=centres, y=counts, marker={"color": theme.BEFORE}, name="With no break", hovertemplate="%{y}")
    figure.add_scatter(
        x=[observed, observed],
        y=[0, counts.max()],
        mode="lines",
        line={"color": theme.COLOURS[test], "width": 3},
        name="At this date",
        hovertemplate="%{x:.2f}",
    )
    return figure
