"""Labels above a time axis, placed so that none covers another."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import isotonic_regression

from app.charts import theme

# Plotly measures text only in the browser, so placement assumes a plot's least width: a phone's, or a document's.
PHONE_PIXELS, DOCUMENT_PIXELS = 290, 640
_CHARACTER_PIXELS, _LINE_PIXELS, _GAP_PIXELS = 6.6, 15, 8
_MOST_CHARACTERS, _FEWEST_CHARACTERS, _MOST_UPRIGHT, _MOST_ROWS = 30, 16, 18, 4
# More upright labels than this, of two lines each, would stand too far from their dates.
_MOST_OF_TWO_LINES = 14


def date_labels(
    labels: Mapping[pd.Timestamp, str],
    span: tuple[pd.Timestamp, pd.Timestamp],
    pixels: int = DOCUMENT_PIXELS,
    below: Mapping[pd.Timestamp, str] | None = None,
) -> tuple[list[dict[str, Any]], int]:
    """Annotations for dates in order, and the pixels they need: level where they fit, and otherwise upright.

    `below` gives each a second line, which is left to the hover where even upright labels have no room for it.
    """
    if not labels:
        return [], 0
    places = np.array([(date - span[0]) / max(span[1] - span[0], pd.Timedelta(days=1)) for date in labels])
    places *= pixels
    texts = [[text, *([below[date]] if below else [])] for date, text in labels.items()]
    lines, most = len(texts[0]), _MOST_CHARACTERS
    while below and most > _FEWEST_CHARACTERS and _widths(texts, most).sum() + _GAP_PIXELS * len(texts) > pixels:
        most -= 1
    widths = _widths(texts, most)
    centres = np.clip(places, widths / 2 - 30, pixels - widths / 2)
    if below and widths.sum() + _GAP_PIXELS * len(texts) <= pixels:
        styles = [{"ay": -10, "xanchor": "center", "yanchor": "bottom"}] * len(labels)
        centres, height = _spread(places, widths + _GAP_PIXELS, pixels), _LINE_PIXELS * lines + 4
    elif not below and (rows := _rows(centres, widths)):
        styles = [{"ay": -4 - _LINE_PIXELS * row, "xanchor": "center", "yanchor": "bottom"} for row in rows]
        height = _LINE_PIXELS * (max(rows) + 1)
    else:
        # Anchors apply before the text is turned.
        styles = [{"ay": -12, "textangle": -90, "xanchor": "left", "yanchor": "middle", "align": "left"}] * len(labels)
        roomy = len(labels) <= min(pixels / (lines * _LINE_PIXELS + 2), _MOST_OF_TWO_LINES)
        lines, most = lines if roomy else 1, _MOST_UPRIGHT
        room = min(lines * _LINE_PIXELS + 6 * (lines - 1), pixels / len(labels))
        centres = _spread(places, np.full(len(labels), room), pixels)
        height = int(_widths([each[:lines] for each in texts], most).max()) + 4
    common = {"y": 1, "yref": "paper", "font": {"size": 12}, "borderpad": 0}
    leader = {"arrowhead": 0, "arrowwidth": 1, "arrowcolor": theme.FAINT}
    annotations = [
        {
            "x": date,
            "text": "<br>".join(theme.escape(line, most) for line in text[:lines]),
            "hovertext": "<br>".join(theme.escape(line, 200) for line in text),
            "ax": shift,
            **common,
            **leader,
            **style,
        }
        for date, text, shift, style in zip(labels, texts, centres - places, styles, strict=True)
    ]
    return annotations, height + 14


def _widths(texts: list[list[str]], most: int) -> np.ndarray:
    return np.array([min(max(map(len, lines)), most) * _CHARACTER_PIXELS for lines in texts])


def _rows(centres: np.ndarray, widths: np.ndarray) -> list[int]:
    """The lowest free row for each label, or nothing if they do not all fit."""
    ends, rows = [-np.inf] * _MOST_ROWS, []
    for centre, width in zip(centres, widths, strict=True):
        row = next((row for row, end in enumerate(ends) if centre - width / 2 > end + _GAP_PIXELS), None)
        if row is None:
            return []
        ends[row] = centre + width / 2
        rows.append(row)
    return rows


def _spread(places: np.ndarray, widths: np.ndarray, pixels: int) -> np.ndarray:
    """The nearest centres at which labels of these widths do not overlap."""
    steps = widths.cumsum() - widths / 2
    return np.clip(isotonic_regression(places - steps).x, 0, max(pixels - widths.sum(), 0)) + steps
