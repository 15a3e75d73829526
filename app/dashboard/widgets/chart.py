"""Showing a figure."""

from typing import Any

import plotly.graph_objects as go
import streamlit as st

from app.charts.theme import CLEAR


def show_chart(figure: go.Figure, name: str, **keywords: Any) -> None:
    """In the page's theme. `name` is its key, and the name of the file that its camera button saves."""
    config = {
        "displaylogo": False,
        "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d"],
        "toImageButtonOptions": {"filename": name, "scale": 3},
    }
    figure.update_layout(legend_bgcolor=CLEAR)
    st.plotly_chart(figure, key=name, config=config, **keywords)
