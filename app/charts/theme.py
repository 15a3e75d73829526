"""The look that all charts share.

Red circles always mean the eigenvalue test and blue squares the direction test, so the shape carries the meaning in
grey. Every colour here reads on white and on near-black. Backgrounds and text colours live only in the template,
which is the printed look and which the dashboard's theme replaces.
"""

import html
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

RED, BLUE = "#d9363e", "#2f7fe0"
NEUTRAL, FAINT, ACCENT = "#737c88", "rgba(128, 136, 148, 0.35)", "#14917f"
BEFORE, AFTER = "#9aa2ad", ACCENT
BEFORE_FILL, AFTER_FILL = "rgba(128, 136, 148, 0.16)", "rgba(20, 145, 127, 0.16)"
CLEAR = "rgba(0, 0, 0, 0)"
# For heatmaps. The page shows through it, so text in the theme's own colour reads on every cell.
HEAT = ((0, "rgba(128, 136, 148, 0.06)"), (1, "rgba(47, 127, 224, 0.6)"))

COLOURS = {"eigenvalue": RED, "direction": BLUE, "subspace": NEUTRAL}
SYMBOLS = {"eigenvalue": "circle", "direction": "square"}
DASHES = {"eigenvalue": "solid", "direction": "5px,2px"}
NAMES = {"eigenvalue": "Strength (eigenvalue)", "direction": "Direction"}

_MARGIN = {"l": 10, "r": 16, "t": 36, "b": 10}
_LEGEND = {"orientation": "h", "x": 0, "xanchor": "left", "y": 1, "yanchor": "bottom", "bgcolor": CLEAR}
_AXIS = {"gridcolor": "#e7e9ed", "linecolor": "#c5cad1", "zeroline": False, "automargin": True}
_TEMPLATE = {
    "layout": {
        "font": {"family": "Helvetica, Arial, DejaVu Sans, sans-serif", "size": 13, "color": "#1f242b"},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "colorway": [ACCENT, NEUTRAL, "#b7791f", "#8b5cc7"],
        "xaxis": _AXIS,
        "yaxis": _AXIS,
    }
}


def escape(text: object, most: int | None = None) -> str:
    """A user's text as Plotly will show it literally, on one line and cut to `most` characters."""
    plain = " ".join(str(text).split())
    if most is not None and len(plain) > most:
        plain = plain[: most - 1] + "…"
    # A pair of dollar signs would start a formula, and a percent sign a template field.
    return html.escape(plain, quote=False).replace("$", "&#36;").replace("%{", "&#37;{")


def figure(height: int, traces: Sequence[dict[str, Any]] = (), **layout: Any) -> go.Figure:
    """A figure in the shared look, with its legend above it, and any scatter traces."""
    layout |= {name: parts | layout.get(name, {}) for name, parts in (("margin", _MARGIN), ("legend", _LEGEND))}
    return go.Figure(list(traces), {"template": _TEMPLATE, "height": height, **layout})


def mark(test: str, *, filled: bool = True, size: int = 11) -> dict[str, Any]:
    """A test's marker: filled for a rejection, hollow otherwise."""
    symbol = SYMBOLS[test] + ("" if filled else "-open")
    return {"symbol": symbol, "size": size, "color": COLOURS[test], "line": {"width": 1.5, "color": COLOURS[test]}}


def named_ticks(names: Any, most: int = 26) -> dict[str, Any]:
    """An axis of users' names at 0, 1, 2, ..., so that names which look like numbers or dates stay names."""
    texts = [escape(name, most) for name in names]
    return {"tickmode": "array", "tickvals": list(range(len(texts))), "ticktext": texts, "type": "linear"}


def lanes(count: int, gap: float) -> list[tuple[float, float]]:
    """The vertical extents of `count` stacked plots, from the top."""
    height = (1 - gap * (count - 1)) / count
    return [(max(0.0, 1 - i * (height + gap) - height), 1 - i * (height + gap)) for i in range(count)]
