"""What changed at one date. Each chart takes the date's `Comparison`."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from app.charts import theme
from core import Comparison

_SIDES = {"before": ("Before", theme.BEFORE, "diamond-open"), "after": ("After", theme.AFTER, "diamond")}
_ROW_PIXELS, _MOST_GROUPS = 22, 15
# Half a label's width and height, as parts of the axes.
_LABEL_REACH = np.array([0.06, 0.03])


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
        70 + _ROW_PIXELS * max(n_marked, 12),
        margin={"t": 16},
        xaxis={"title": {"text": "Loading before"}},
        yaxis={"title": {"text": "Loading after"}},
        showlegend=False,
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
    for row, (across, up) in _label_places(values[:n_marked], ends).items():
        figure.add_annotation(
            x=values[row, 0],
            y=values[row, 1],
            text=theme.escape(movers["asset"][row], 12),
            showarrow=False,
            xanchor=("center", "left", "right")[across],
            yanchor=("middle", "bottom", "top")[up],
            xshift=4 * across,
            yshift=2 * up,
            font={"size": 11},
        )
    return figure


def _label_places(points: np.ndarray, ends: list[float]) -> dict[int, tuple[int, int]]:
    """For each point's row, the way to its label. One that would cover another point or label is left out."""
    points = (points - ends[0]) / (ends[1] - ends[0] or 1)
    taken, places = np.empty((0, 2)), {}
    for row, point in enumerate(points):
        for way in ((0, 1), (-1, 0), (1, 0), (0, -1)):
            centre = point + 1.2 * _LABEL_REACH * way
            on_point = (np.abs(np.delete(points, row, axis=0) - centre) < 1.2 * _LABEL_REACH).all(axis=1).any()
            if not on_point and not (np.abs(taken - centre) < 2 * _LABEL_REACH).all(axis=1).any():
                taken, places[row] = np.vstack([taken, centre]), way
                break
    return places


def movers_chart(
    comparison: Comparison, component: int = 1, labels: Mapping[str, str] | None = None, *, n_movers: int = 15
) -> go.Figure:
    """The assets whose loadings moved most, from before to after. `labels` are names to show beside identifiers."""
    rows = comparison.movers(component).head(n_movers)
    names = [f"{asset} {labels[asset]}" if labels and asset in labels else asset for asset in rows["asset"]]
    places = 2 if rows["change"].abs().min() >= 0.01 else 3
    figure = theme.figure(
        max(240, 70 + _ROW_PIXELS * len(rows)),
        xaxis={"title": {"text": f"Loading on PC{component}"}},
        yaxis=_rows_axis(names, [f"{change:+z.{places}f}".replace("-", "−") for change in rows["change"]]),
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
    """The change in each group's mean loading, with the group's part of the turn beside its name."""
    rows = comparison.group_movers(groups, component).head(_MOST_GROUPS)
    figure = theme.figure(
        max(200, 70 + _ROW_PIXELS * len(rows)),
        xaxis={"title": {"text": "Change in mean loading"}, "zeroline": True, "zerolinecolor": theme.NEUTRAL},
        yaxis=_rows_axis(rows["group"], [f"{part:.0%}" for part in rows["part"]]),
    )
    figure.add_bar(
        x=rows["loading_after"] - rows["loading_before"],
        y=list(range(len(rows))),
        orientation="h",
        marker={"color": theme.BLUE, "opacity": 0.7},
        hovertext=[theme.escape(group, 80) for group in rows["group"]],
        customdata=rows[["part", "part_of_assets"]],
        hovertemplate="%{hovertext}: %{x:+.3f}<br>%{customdata[0]:.0%} of the turn, "
        "%{customdata[1]:.0%} of the assets<extra></extra>",
    )
    return figure


def _rows_axis(names: Iterable[str], figures: list[str]) -> dict[str, Any]:
    """Names from the top down, each with a figure after it."""
    axis = theme.named_ticks(names, 22)
    texts = [f"{name}  <b>{figure}</b>" for name, figure in zip(axis["ticktext"], figures, strict=True)]
    return {**axis, "ticktext": texts, "range": [len(texts) - 0.5, -0.5], "ticklabelstandoff": 6}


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
        colorscale=theme.HEAT,
        showscale=False,
        hovertemplate="%{y} before and %{x} after: %{z:.2f}<extra></extra>",
    )
    # The cells are see-through and their figures take the page's colour, so both suit either theme.
    figure.add_scatter(
        x=x * len(y),
        y=np.repeat(y, len(x)),
        text=[f"{cosine:.2f}" for cosine in table.to_numpy().ravel()],
        mode="text",
        textfont={"size": 12},
        hoverinfo="skip",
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
        yaxis={"title": {"text": "Permutations"}},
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
