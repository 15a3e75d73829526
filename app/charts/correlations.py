"""Correlations before and after a date."""

from itertools import groupby
from typing import Any

import numpy as np
import plotly.graph_objects as go

from app.charts import theme
from core.risk import CorrelationChange, PairHistory
from core.wording import iso

# Red and blue belong to the two tests. The page shows through the middle, so the scale suits either theme.
_SCALE = ((0, "rgba(199, 118, 18, 1)"), (0.5, "rgba(150, 150, 140, 0.05)"), (1, "rgba(14, 135, 118, 1)"))
_DOMAINS = ((0, 0.28), (0.3, 0.58), (0.68, 0.96))
_MOST_LABELLED, _MOST_WITH_FIGURES = 24, 5


def heatmaps_chart(change: CorrelationChange) -> go.Figure:
    """The matrices before and after on one scale, and their difference on its own, with a dot on what changed."""
    names, n = [theme.escape(name) for name in change.before.index], len(change.before)
    off_diagonal = np.where(np.eye(n, dtype=bool), np.nan, 1)
    before, after = (matrix.to_numpy() * off_diagonal for matrix in (change.before, change.after))
    reach = max(np.ceil(10 * np.nanmax(np.abs(after - before))) / 10, 0.2)
    labelled = n <= _MOST_LABELLED
    axis = {"type": "category", "showgrid": False, "showline": False, "ticks": "", "tickfont": {"size": 11}}
    rows = _ticks(change, names, 24)
    height = int(np.clip(15 * len(rows["tickvals"]) + 40, 230, 400)) + 60 * labelled
    layout: dict[str, Any] = {"yaxis": {**axis, **rows, "range": [n - 0.5, -0.5]}}
    figure = theme.figure(height, showlegend=False, margin={"t": 26})
    for i, (title, z) in enumerate({"Before": before, "After": after, "Change": after - before}.items()):
        number, (left, right), most = str(i + 1) * bool(i), _DOMAINS[i], reach if i == 2 else 1
        columns = {**_ticks(change, names, 12), "tickangle": -90 if n > 4 else 0, "showticklabels": labelled}
        layout[f"xaxis{number}"] = {**axis, **columns, "domain": [left, right], "range": [-0.5, n - 0.5], "anchor": "y"}
        bar = {"x": right, "xpad": 6, "thickness": 8, "tickvals": [-most, 0, most], "outlinewidth": 0, "ypad": 4}
        figure.add_heatmap(
            z=z.astype(np.float32),
            x=names,
            y=names,
            xaxis=f"x{number}",
            zmin=-most,
            zmax=most,
            colorscale=_SCALE,
            showscale=bool(i),
            colorbar=bar,
            xgap=int(labelled),
            ygap=int(labelled),
            hoverongaps=False,
            hovertemplate=f"%{{y}} with %{{x}}<br>{title}: %{{z:.2f}}<extra></extra>",
        )
        place = {"x": (left + right) / 2, "y": 1, "xref": "paper", "yref": "paper"}
        figure.add_annotation(text=title, showarrow=False, xanchor="center", yanchor="bottom", **place)
        if n <= _MOST_WITH_FIGURES:
            texts = ["" if np.isnan(value) else f"{value:z.2f}".replace("-", "−") for value in z.ravel()]
            cells = {"x": names * n, "y": np.repeat(names, n), "xaxis": f"x{number}"}
            figure.add_scatter(text=texts, mode="text", hoverinfo="skip", **cells)
    if _MOST_WITH_FIGURES < n <= _MOST_LABELLED:
        tables = [change.held, change.others] if change.by == "assets" else [change.others]
        a, b = ([theme.escape(name) for t in tables for name in t.loc[t["rejected"], side]] for side in "ab")
        dot = {"size": 5, "color": "white", "line": {"width": 1, "color": "#1f242b"}}
        figure.add_scatter(x=a + b, y=b + a, xaxis="x3", mode="markers", marker=dot, hoverinfo="skip")
    return figure.update_layout(**layout)


def has_dots(change: CorrelationChange) -> bool:
    tables = [change.held, change.others] if change.by == "assets" else [change.others]
    return _MOST_WITH_FIGURES < len(change.before) <= _MOST_LABELLED and any(t["rejected"].any() for t in tables)


def _ticks(change: CorrelationChange, names: list[str], letters: int) -> dict[str, Any]:
    """Each name where they fit, or else each group that is large enough for one, at its middle."""
    labels = dict(enumerate(change.before.index)) if len(names) <= _MOST_LABELLED else {}
    for group, members in groupby(enumerate(() if labels else change.sections), lambda item: item[1]):
        if len(rows := [row for row, _ in members]) >= len(names) / _MOST_LABELLED:
            labels[rows[len(rows) // 2]] = group
    texts = [theme.escape(label, letters) for label in labels.values()]
    return {"tickmode": "array", "tickvals": [names[row] for row in labels], "ticktext": texts}


def history_chart(history: PairHistory) -> go.Figure:
    """The rolling correlation, with the date marked and each window's own figure drawn across it."""
    days, sides = history.rolling.index, {"Before": history.days_before, "After": history.days_after}
    first, last = history.days_before[0], history.days_after[-1]
    # It opens on the windows and as much again on each side. The rest of the history is a double click away.
    shown = [max(first - (last - first), min([first, *days[:1]])), min(last + (last - first), max([last, *days[-1:]]))]
    figure = theme.figure(
        240,
        showlegend=False,
        hovermode="x",
        margin={"t": 22},
        xaxis={"type": "date", "range": list(map(iso, shown))},
        yaxis={"zeroline": True, "zerolinecolor": theme.NEUTRAL, "nticks": 5},
    )
    line = {"color": theme.NEUTRAL, "width": 1.3}
    figure.add_scatter(x=days, y=history.rolling, mode="lines", line=line, hovertemplate="%{y:.2f}<extra></extra>")
    looks = ((theme.BEFORE, theme.BEFORE_FILL), (theme.AFTER, theme.AFTER_FILL))
    for (name, window), value, (colour, fill) in zip(sides.items(), history.figures, looks, strict=True):
        ends = [iso(window[0]), iso(window[-1])]
        figure.add_shape(x0=ends[0], x1=ends[1], y0=0, y1=1, yref="paper", fillcolor=fill, line_width=0, layer="below")
        figure.add_scatter(x=ends, y=[value] * 2, mode="lines", line={"color": colour, "width": 3}, name=name)
    date = iso(history.days_before[-1])
    figure.add_shape(type="line", x0=date, x1=date, y0=0, y1=1, yref="paper", line=line | {"dash": "dot"})
    return figure.add_annotation(x=date, y=1, yref="paper", yanchor="bottom", text=date, showarrow=False)
