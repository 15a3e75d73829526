"""A portfolio's volatility from before a date to after it, and its hedge."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from app.charts import theme
from core.risk import Hedge, decimals, needs_exponent

PART_NAMES = {
    "before": "Before",
    "volatilities": "Volatilities",
    "correlations": "Correlations",
    "level": "Mean variance",
    "strength": "Strength",
    "direction": "Direction",
    "specific": "Specific risk",
    "extremes": "Extreme days",
    "after": "After",
}
_COLOURS = {"before": theme.BEFORE, "strength": theme.RED, "direction": theme.BLUE, "after": theme.AFTER}


def figure_format(largest: float, kind: str) -> str:
    """One format for volatilities up to `largest`, which gets three digits. Where that takes an exponent, none."""
    if needs_exponent(largest):
        return ""
    return f"z,.{decimals(largest / 10)}f" if kind == "levels" else f"z,.{max(1, decimals(10 * largest))}%"


def waterfall_chart(parts: pd.DataFrame, kind: str) -> go.Figure:
    """Of either bridge. Each step starts where the last one ended, and its whisker is the step's own interval."""
    own_spec = figure_format(parts["volatility"].iloc[[0, -1]].max(), kind)
    spec, ticks = (own_spec, ",~g" if kind == "levels" else "~%") if own_spec else ("z.2e", "~e")
    size, ends = parts["volatility"].to_numpy(), parts["part"].isin(["before", "after"]).to_numpy()
    reached = np.r_[np.cumsum(size[:-1]), size[-1]]
    formats = [spec if end else f"+{spec}" for end in ends]
    figures = [f"{value:{own}}".replace("-", "−") for value, own in zip(size, formats, strict=True)]
    names, rows = [PART_NAMES[part] for part in parts["part"]], list(range(len(parts)))
    labels = [f"{name}  <b>{figure}</b>" for name, figure in zip(names, figures, strict=True)]
    figure = theme.figure(
        105 + 25 * len(parts),
        showlegend=False,
        bargap=0.3,
        margin={"t": 24},
        xaxis={
            "tickformat": ticks,
            "nticks": 6,
            "title": {"text": "Volatility, annualised"},
            "rangemode": "tozero",
        },
        yaxis={
            "tickvals": rows,
            "ticktext": labels,
            "range": [len(rows) - 0.5, -0.5],
            "showgrid": False,
            "ticklabelstandoff": 6,
        },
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


def ratios_chart(hedge: Hedge) -> go.Figure:
    """Each instrument's ratio in both windows, with its intervals."""
    table = hedge.to_frame()
    figure = theme.figure(
        130 + 40 * len(table),
        xaxis={"title": {"text": "Hedge ratio"}, "zeroline": True, "zerolinecolor": theme.NEUTRAL},
        yaxis={**theme.named_ticks(table["instrument"]), "range": [len(table) - 0.5, -0.5], "showgrid": False},
    )
    for side, colour, shift in (("before", theme.BEFORE, -0.12), ("after", theme.AFTER, 0.12)):
        ratio, low, high = (table[f"{side}{end}"] for end in ("", "_low", "_high"))
        figure.add_scatter(
            x=ratio,
            y=np.arange(len(table)) + shift,
            mode="markers",
            name=side.capitalize(),
            marker={"color": colour, "size": 10, "symbol": "diamond-open" if side == "before" else "diamond"},
            error_x={"array": high - ratio, "arrayminus": ratio - low, "color": colour},
            hovertemplate="%{x:.3g}",
        )
    return figure
