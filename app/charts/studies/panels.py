"""What the charts of simulated rates have in common."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from app.charts import theme
from core.studies import LEVEL

LEVEL_LINE = {"color": theme.NEUTRAL, "width": 1, "dash": "dot"}


def panels(height: int, rows: int, columns: int, titles: Sequence[str], **grid: Any) -> go.Figure:
    """Titled plots in a grid. The legend goes beneath them, clear of the titles."""
    legend = {"yref": "container", "y": 0, "yanchor": "bottom"}
    figure = theme.figure(height, legend=legend, margin={"t": 50, "b": 84})
    figure.set_subplots(rows, columns, subplot_titles=list(titles), **grid)
    title = {"font": {"size": 13}, "standoff": 6}
    return figure.update_xaxes(title=title).update_yaxes(title=title).update_annotations(font_size=13)


def interval_bars(rows: pd.DataFrame, colour: str) -> dict[str, Any]:
    high, low = rows["high"] - rows["rate"], rows["rate"] - rows["low"]
    return {"array": high, "arrayminus": low, "color": colour, "thickness": 1.3, "width": 0}


def name_level(figure: go.Figure) -> None:
    """Shapes have no place in a legend, so an empty trace stands in for the lines at the level."""
    figure.add_scatter(x=[None], y=[None], mode="lines", line=LEVEL_LINE, name=f"{LEVEL:.0%} level")
