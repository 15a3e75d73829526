"""A portfolio's volatility from before a date to after it."""

import numpy as np
import plotly.graph_objects as go

from app.charts import theme
from core.risk import RiskBridge, decimals

PART_NAMES = {
    "before": "Before",
    "level": "Overall level",
    "strength": "Strength",
    "direction": "Direction",
    "specific": "Specific risk",
    "extremes": "Extreme days",
    "after": "After",
}
_COLOURS = {"before": theme.BEFORE, "strength": theme.RED, "direction": theme.BLUE, "after": theme.AFTER}


def part_format(bridge: RiskBridge) -> str:
    """One format for all parts, which gives the larger end three digits."""
    largest = bridge.to_frame()["volatility"].iloc[[0, -1]].max()
    return f",.{decimals(largest / 10)}f" if bridge.kind == "levels" else f".{max(1, decimals(10 * largest))}%"


def waterfall_chart(bridge: RiskBridge) -> go.Figure:
    """Each step starts where the last one ended, and its whisker is the step's own interval."""
    parts, spec = bridge.intervals(), part_format(bridge)
    size, ends = parts["volatility"].to_numpy(), parts["part"].isin(["before", "after"]).to_numpy()
    reached = np.r_[np.cumsum(size[:-1]), size[-1]]
    formats = [spec if end else f"+z{spec}" for end in ends]
    figures = [f"{value:{own}}".replace("-", "−") for value, own in zip(size, formats, strict=True)]
    names, rows = [PART_NAMES[part] for part in parts["part"]], list(range(len(parts)))
    labels = [f"{name}  <b>{figure}</b>" for name, figure in zip(names, figures, strict=True)]
    figure = theme.figure(
        280,
        showlegend=False,
        bargap=0.3,
        margin={"t": 24},
        xaxis={
            "tickformat": ",~g" if bridge.kind == "levels" else "~%",
            "title": {"text": "Volatility, annualised"},
            "rangemode": "tozero",
        },
        yaxis={"tickvals": rows, "ticktext": labels, "range": [6.5, -0.5], "showgrid": False, "ticklabelstandoff": 6},
    )
    figure.add_bar(
        x=size,
        y=rows,
        base=reached - size,
        orientation="h",
        marker={"color": [_COLOURS.get(part, theme.NEUTRAL) for part in parts["part"]], "opacity": 0.5},
        hovertext=[
            f"{name}: {text} ({low:{own}} to {high:{own}})"
            for name, text, low, high, own in zip(names, figures, parts["low"], parts["high"], formats, strict=True)
        ],
        hoverinfo="text",
        error_x={"array": parts["high"] - size, "arrayminus": size - parts["low"], "color": theme.NEUTRAL},
    )
    figure.add_scatter(
        x=[x for end in reached[:-1] for x in (end, end, None)],
        y=[y for row in rows[:-1] for y in (row - 0.35, row + 1.35, None)],
        mode="lines",
        line={"color": theme.NEUTRAL, "width": 1},
        hoverinfo="skip",
    )
    return figure
