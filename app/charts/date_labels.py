"""Labels above a time axis, placed so that none covers another."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import isotonic_regression

from app.charts import theme

# Plotly measures text only in the browser, so placement assumes the narrowest plot: a phone's, or a document's.
PHONE_PIXELS, DOCUMENT_PIXELS = 290, 640
_CHARACTER_PIXELS, _LINE_PIXELS = 6.6, 15
_MOST_CHARACTERS, _MOST_UPRIGHT, _MOST_ROWS = 30, 18, 4


def date_labels(
    labels: Mapping[pd.Timestamp, str], span: tuple[pd.Timestamp, pd.Timestamp], pixels: int = DOCUMENT_PIXELS
) -> tuple[list[dict[str, Any]], int]:
    """Annotations for dates in order, and the pixels they need: level where they fit, and otherwise upright."""
    if not labels:
        return [], 0
    places = np.array([(date - span[0]) / max(span[1] - span[0], pd.Timedelta(days=1)) for date in labels])
    places *= pixels
    widths = np.array([min(len(text), _MOST_CHARACTERS) * _CHARACTER_PIXELS for text in labels.values()])
    centres = np.clip(places, widths / 2 - 30, pixels - widths / 2)
    if rows := _rows(centres, widths):
        styles = [{"ay": -4 - _LINE_PIXELS * row, "xanchor": "center", "yanchor": "bottom"} for row in rows]
        most, height = _MOST_CHARACTERS, _LINE_PIXELS * (max(rows) + 1)
    else:
        # Anchors apply before the text is turned.
        styles = [{"ay": -12, "textangle": -90, "xanchor": "left", "yanchor": "middle"}] * len(labels)
        centres, most = _spread(places, pixels), _MOST_UPRIGHT
        height = int(min(widths.max(), most * _CHARACTER_PIXELS)) + 4
    common = {"y": 1, "yref": "paper", "font": {"size": 12}, "borderpad": 0}
    leader = {"arrowhead": 0, "arrowwidth": 1, "arrowcolor": theme.FAINT}
    annotations = [
        {
            "x": date,
            "text": theme.escape(text, most),
            "hovertext": theme.escape(text, 200),
            "ax": shift,
            **common,
            **leader,
            **style,
        }
        for (date, text), shift, style in zip(labels.items(), centres - places, styles, strict=True)
    ]
    return annotations, height + 14


def _rows(centres: np.ndarray, widths: np.ndarray) -> list[int]:
    """The lowest free row for each label, or nothing if they do not all fit."""
    ends, rows = [-np.inf] * _MOST_ROWS, []
    for centre, width in zip(centres, widths, strict=True):
        row = next((row for row, end in enumerate(ends) if centre - width / 2 > end + 8), None)
        if row is None:
            return []
        ends[row] = centre + width / 2
        rows.append(row)
    return rows


def _spread(places: np.ndarray, pixels: int) -> np.ndarray:
    """The nearest places that are a line apart."""
    steps = np.arange(len(places)) * min(_LINE_PIXELS, pixels / len(places))
    return np.clip(isotonic_regression(places - steps).x, 0, pixels - steps[-1]) + steps
