"""Showing a figure."""

from typing import Any

import plotly.graph_objects as go
import streamlit as st

from app.charts.theme import CLEAR

_TOOLBAR_PIXELS = 34


def show_chart(figure: go.Figure, name: str, **keywords: Any) -> Any:
    """In the page's theme. `name` is its key, and the name of the file that its camera button saves.

    It gives the chart's place, in which another chart would replace it.
    """
    config = {
        "displaylogo": False,
        "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d", "zoom2d", "pan2d", "zoomIn2d", "zoomOut2d"],
        "toImageButtonOptions": {"filename": name, "scale": 3},
    }
    # The toolbar stands in a margin of its own, where it covers nothing.
    layout = figure.layout
    layout.margin.r = max(layout.margin.r or 0, _TOOLBAR_PIXELS)
    layout.legend.bgcolor, layout.modebar = CLEAR, {"orientation": "v", "bgcolor": CLEAR}
    return st.plotly_chart(figure, key=name, config=config, **keywords)
