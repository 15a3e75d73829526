"""The index, with each date's tests in a lane for each component."""

import re
from collections.abc import Mapping
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from app.charts import theme
from app.charts.date_labels import DOCUMENT_PIXELS, PHONE_PIXELS, date_labels
from core import Diagnosis
from core.inference import deciding
from core.wording import FEATURES, feature_text, p_text

_INDEX_PIXELS, _LANE_PIXELS, _FOOT_PIXELS = 230, 40, 70
# An index that grows more than this would hide its early years on a linear axis.
_LOG_RATIO = 15
_BREAK = {"color": theme.ACCENT, "width": 3}
_HOLLOW = "Hollow: no evidence"
_OFFSETS = {"eigenvalue": -0.2, "direction": 0.2}


def breaks_chart(
    index: pd.Series,
    diagnosis: Diagnosis | None,
    labels: Mapping[str, str],
    *,
    chosen: Any = None,
    clickable: bool = False,
) -> go.Figure:
    """The `index` with a line at each date, solid at a break, over marks that are filled where a test rejects.

    Parameters
    ----------
    diagnosis
        None draws the index alone.
    labels
        Names for dates, by ISO date. A date without one shows as itself.
    chosen
        The date whose two windows are shaded.
    clickable
        Whether it is for the dashboard, where a click on the index selects its date and the screen may be a phone's.
    """
    results = [r for r in diagnosis.results if len(r.days_before) or len(r.days_after)] if diagnosis else []
    names = {r.date: _label(r.date, r.asked, labels) for r in results}
    days = [*index.index[:1], *index.index[-1:], *names] or [pd.Timestamp.today()]
    span = (min(days), max(days))
    annotations, head = date_labels(names, span, PHONE_PIXELS if clickable else DOCUMENT_PIXELS)
    breaks = [date for date in names if diagnosis and diagnosis.verdict(date).verdict == "break"]
    for annotation in annotations:
        annotation["font"] = {**annotation["font"], "weight": 700 if annotation["x"] in breaks else 400}
    n_lanes = diagnosis.settings.n_components if diagnosis else 0
    plot = _INDEX_PIXELS + _LANE_PIXELS * n_lanes
    split = _LANE_PIXELS * n_lanes / plot
    margin = (span[1] - span[0]) / 80
    figure = theme.figure(
        plot + max(head, 28) + _FOOT_PIXELS,
        margin={"t": max(head, 28), "b": _FOOT_PIXELS},
        legend={"y": -30 / plot, "yanchor": "top", "itemclick": False, "itemdoubleclick": False},
        showlegend=bool(n_lanes),
        hovermode="x unified" if clickable else "closest",
        annotations=annotations,
        shapes=[
            *_shading(diagnosis, chosen),
            *(_line(date, split, date in breaks) for date in names),
            *_rules(n_lanes),
        ],
        xaxis={
            "type": "date",
            "anchor": "y2" if n_lanes else "y",
            "showgrid": False,
            "hoverformat": "%Y-%m-%d",
            "range": [span[0] - margin, span[1] + margin],
        },
        yaxis={
            "domain": [split + 0.03, 1],
            "title": {"text": _axis_title(index)},
        },
    )
    if len(index) and 0 < _LOG_RATIO * index.min() < index.max():
        step = "D2" if index.max() < 1000 * index.min() else None  # D2 puts ticks at 1, 2 and 5.
        figure.update_layout(yaxis={"type": "log", "dtick": step, "minorloglabels": "complete"})
        figure.layout.yaxis.title.text += ", log scale"
    figure.add_scatter(
        x=index.index.strftime("%Y-%m-%d"),
        y=index.to_numpy(),
        # Only a trace with markers can be clicked, but they need not be drawn.
        mode="lines+markers" if clickable else "lines",
        marker={"opacity": 0, "maxdisplayed": 1},
        line={"color": theme.NEUTRAL, "width": 1.4},
        hovertemplate="%{y:,.2f}<extra></extra>" if clickable else "%{x}: %{y:,.2f}<extra></extra>",
        showlegend=False,
    )
    if diagnosis:
        ticks = theme.named_ticks(f"PC{j + 1}" for j in range(n_lanes))
        lane_axis = {"domain": [0, split], "range": [n_lanes - 0.5, -0.5], "showgrid": False, "fixedrange": True}
        figure.update_layout(yaxis2={**ticks, **lane_axis, "zeroline": False})
        figure.add_traces(_marks(diagnosis, list(names)))
        figure.add_scatter(x=[None], y=[None], mode="lines", line=_BREAK, name="Break", legendrank=0)
    return figure


def _axis_title(index: pd.Series) -> str:
    """A name such as sp500_index is a file's, and no title."""
    name = str(index.name or "")
    return theme.escape(name, 30) if name and not re.fullmatch(r"[a-z0-9]+(_[a-z0-9]+)+", name) else "Index"


def _label(date: pd.Timestamp, asked: tuple[pd.Timestamp, ...], labels: Mapping[str, str]) -> str:
    given = (labels.get(f"{day:%Y-%m-%d}") for day in (date, *asked))
    return next((label for label in given if label), f"{date:%Y-%m-%d}")


def _line(date: pd.Timestamp, bottom: float, is_break: bool) -> dict[str, Any]:
    line = _BREAK if is_break else {"color": theme.NEUTRAL, "width": 1, "dash": "dot"}
    ends = {"x0": date, "x1": date, "y0": bottom, "y1": 1}
    return {"type": "line", **ends, "yref": "paper", "line": line, "layer": "below"}


def _rules(n_lanes: int) -> list[dict[str, Any]]:
    common = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "yref": "y2", "layer": "below"}
    line = {"color": theme.FAINT, "width": 1}
    return [{**common, "y0": j - 0.5, "y1": j - 0.5, "line": line} for j in range(n_lanes + 1) if n_lanes]


def _shading(diagnosis: Diagnosis | None, chosen: Any) -> list[dict[str, Any]]:
    if diagnosis is None or chosen is None:
        return []
    result = diagnosis[chosen]
    sides = [(result.days_before[:1], theme.BEFORE_FILL), (result.days_after[-1:], theme.AFTER_FILL)]
    common = {"type": "rect", "y0": 0, "y1": 1, "yref": "paper", "line": {"width": 0}, "layer": "below"}
    return [{**common, "x0": result.date, "x1": end[0], "fillcolor": fill} for end, fill in sides if len(end)]


def _marks(diagnosis: Diagnosis, dates: list[pd.Timestamp]) -> list[go.Scatter]:
    settings, table = diagnosis.settings, diagnosis.to_frame()
    table = table.assign(p=deciding(table, settings))[table["date"].isin(dates)]
    floors = table["p_floor"] if settings.inference == "permutation" else [None] * len(table)
    table["text"] = [
        f"{feature_text(row.component, row.test)}: p = {p_text(row.p, floor)}".replace("= <", "&lt; ")
        for row, floor in zip(table.itertuples(), floors, strict=True)
    ]
    tested = table["p"].notna()
    kinds = [
        (f"{FEATURES[test].capitalize()} differs" if filled else _HOLLOW, theme.mark(test, filled=filled), rows)
        for filled in (True, False)
        for test in theme.SYMBOLS
        for rows in [table[tested & (table["test"] == test) & (table["rejected"] == filled)]]
    ]
    if not tested.all():
        cross = {"symbol": "x-thin", "size": 7, "line": {"width": 1.5, "color": theme.NEUTRAL}}
        kinds.append(("Not tested", cross, table[~tested]))
    return [
        go.Scatter(
            # A trace needs a point, even an empty one, to keep its place in the legend.
            x=list(rows["date"].dt.strftime("%Y-%m-%d")) or [None],
            y=list(rows["component"] - 1 + rows["test"].map(_OFFSETS).astype(float)) or [None],
            text=list(rows["text"]),
            yaxis="y2",
            mode="markers",
            marker=marker,
            name=name,
            showlegend=marker["symbol"] != "square-open",
            hovertemplate="%{text}<extra></extra>",
            unselected={"marker": {"opacity": 1}},
        )
        for name, marker, rows in kinds
    ]
