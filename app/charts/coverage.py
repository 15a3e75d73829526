"""Where a panel has returns and where it has gaps."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from app.charts import theme

MOST_ASSETS = 20
_MOST_PERIODS, _COUNT_PIXELS, _ROW_PIXELS = 240, 130, 17


def coverage_chart(returns: pd.DataFrame) -> go.Figure:
    """How many assets have a return on each date, over a strip for each of the assets that lack the most."""
    present = returns.notna()
    missing = len(present) - present.sum()
    worst = missing[missing > 0].sort_values(ascending=False, kind="stable").index[:MOST_ASSETS]
    plot = _COUNT_PIXELS + _ROW_PIXELS * len(worst)
    split = _ROW_PIXELS * len(worst) / plot
    figure = theme.figure(
        plot + 50,
        margin={"t": 10},
        showlegend=False,
        xaxis={"type": "date", "anchor": "y2" if len(worst) else "y", "showgrid": False, "hoverformat": "%Y-%m-%d"},
        yaxis={"domain": [split + 0.04, 1], "range": [0, 1.1 * present.shape[1]], "title": {"text": "Assets"}},
    )
    counts = present.sum(axis=1)
    steps = counts[(counts.diff() != 0) | (counts.index == counts.index[-1])]
    figure.add_scatter(
        x=steps.index.strftime("%Y-%m-%d"),
        y=steps.to_numpy(),
        mode="lines",
        line={"color": theme.ACCENT, "width": 1.5, "shape": "hv"},
        fill="tozeroy",
        fillcolor=theme.AFTER_FILL,
        hovertemplate="%{y} assets from %{x}<extra></extra>",
    )
    if len(worst):
        periods = np.arange(len(present)) * min(_MOST_PERIODS, len(present)) // len(present)
        edges = present.index[np.r_[np.flatnonzero(np.diff(periods, prepend=-1)), -1]]
        axis = {"domain": [0, split], "range": [len(worst) - 0.5, -0.5], "showgrid": False, "tickfont": {"size": 11}}
        figure.update_layout(yaxis2={**theme.named_ticks(worst), **axis, "zeroline": False})
        figure.add_heatmap(
            z=present[worst].groupby(periods).mean().to_numpy().T,
            x=edges.strftime("%Y-%m-%d"),
            yaxis="y2",
            zmin=0,
            zmax=1,
            ygap=4,
            colorscale=[[0, theme.BEFORE_FILL], [0.999, "rgba(20, 145, 127, 0.5)"], [1, theme.ACCENT]],
            showscale=False,
            hovertemplate="%{z:.0%} present near %{x}<extra></extra>",
        )
    return figure
