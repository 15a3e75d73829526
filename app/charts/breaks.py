"""The index, with each date's tests in a lane for each component."""

import re
from collections.abc import Mapping
from itertools import product
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from app.charts import theme
from app.charts.date_labels import PHONE_PIXELS, date_labels
from app.charts.events import event_mark
from core import Diagnosis
from core.diagnosis import EVENT_NAMES
from core.inference import deciding
from core.wording import FEATURES, feature_text, iso, p_text

# The plot's width in a memo and in an image.
_PRINTED_PIXELS = 760
_INDEX_PIXELS, _ROW_PIXELS, _FOOT_PIXELS = 185, 17, 52
# An index that grows more than this would hide its early years on a linear axis.
_LOG_RATIO = 15
EVENTS = "Events"
_ROW = {"range": [-1, 1], "showgrid": False, "zeroline": False, "fixedrange": True}
_CROSS = {"symbol": "x-thin", "size": 7, "color": theme.NEUTRAL, "line": {"width": 1.5, "color": theme.NEUTRAL}}


def breaks_chart(
    index: pd.Series,
    diagnosis: Diagnosis | None,
    labels: Mapping[str, str],
    *,
    chosen: Any = None,
    pixels: int = _PRINTED_PIXELS,
    events: pd.DataFrame | None = None,
) -> go.Figure:
    """The `index` with each date's line, name and verdict, over marks that are filled where a test rejects.

    Parameters
    ----------
    diagnosis
        None draws the index alone.
    labels
        Names for dates, by ISO date. A date without one shows as itself.
    chosen
        The date whose two windows are shaded.
    pixels
        The least width of the plot, for which the names are laid out.
    events
        The `date` and `kind` of the panel's own events, to mark faintly in a row beneath the index.
    """
    results = [r for r in diagnosis.results if len(r.days_before) or len(r.days_after)] if diagnosis else []
    names = {r.date: _label(r.date, r.asked, labels) for r in results}
    verdicts = {date: diagnosis.verdict(date) for date in names} if diagnosis else {}
    days = [*index.index[:1], *index.index[-1:], *names] or [pd.Timestamp.today()]
    span = (min(days), max(days))
    annotations, head = date_labels(names, span, pixels, {date: verdict.name for date, verdict in verdicts.items()})
    for annotation in annotations:
        annotation["font"] = {**annotation["font"], "weight": 700 if verdicts[annotation["x"]].event else 400}
    n_rows = len(FEATURES) * diagnosis.settings.n_components if diagnosis else 0
    plot = _INDEX_PIXELS + _ROW_PIXELS * max(n_rows, 6)
    split, margin = _ROW_PIXELS * n_rows / plot, (span[1] - span[0]) / 80
    foot = split + (events is not None) * _ROW_PIXELS / plot
    xaxis = {
        "type": "date",
        "anchor": f"y{n_rows + 1}" if n_rows else "y" if events is None else "y2",
        "showgrid": False,
        "hoverformat": "%Y-%m-%d",
        "range": [span[0] - margin, span[1] + margin],
        "spikethickness": 1,
    }
    yaxis = _index_axis(index, foot, pixels)
    line = {
        "x": index.index.strftime("%Y-%m-%d"),
        "y": index.to_numpy(),
        "mode": "lines",
        "line": {"color": theme.NEUTRAL, "width": 1.4},
        "hovertemplate": "%{y:,.2f}<extra></extra>",
        "showlegend": False,
    }
    traces, axes = _marks(diagnosis, list(names), split) if diagnosis else ([], {})
    if events is not None:
        # A phone has no room for the key, and a tap on a mark names it.
        kinds = [kind for kind in EVENT_NAMES if kind in set(events["kind"]) and pixels > PHONE_PIXELS]
        traces += [_events(events, n_rows + 2), *(_key(EVENT_NAMES[kind], event_mark(kind, 8)) for kind in kinds)]
        axes[f"yaxis{n_rows + 2}"] = {"domain": (split, foot), "tickvals": [0], "ticktext": [EVENTS], **_ROW}
    # The page draws this chart on every run, and Plotly checks a whole figure far sooner than changes to one.
    return theme.figure(
        plot + max(head, 12) + _FOOT_PIXELS,
        [line, *traces],
        margin={"t": max(head, 12), **_margins(index, yaxis, pixels)},
        legend={"y": -24 / plot, "yanchor": "top", "itemclick": False, "itemdoubleclick": False},
        showlegend=True,
        hovermode="x unified",
        annotations=annotations,
        shapes=[
            *_shading(diagnosis, chosen),
            *(_line(date, split, verdict.event) for date, verdict in verdicts.items()),
            *_rules(split, n_rows // len(FEATURES)),
        ],
        xaxis=xaxis,
        yaxis=yaxis,
        **axes,
    )


def _index_axis(index: pd.Series, foot: float, pixels: int) -> dict[str, Any]:
    axis: dict[str, Any] = {"domain": [foot + 0.02, 1], "fixedrange": True}
    title, short = _axis_title(index), None
    if len(index) and 0 < _LOG_RATIO * index.min() < index.max():
        step = "D2" if index.max() < 100 * index.min() else None  # D2 puts ticks at 1, 2 and 5.
        axis |= {"type": "log", "dtick": step, "minorloglabels": "complete"}
        title, short = f"{title}<br>(log scale)", "Log scale"
    return axis | {"title": {"text": title if pixels > PHONE_PIXELS else short, "font": {"size": 13}}}


def _margins(index: pd.Series, yaxis: dict[str, Any], pixels: int) -> dict[str, int]:
    """Wide enough for the ticks, the title and the key. Plotly widens one that is not, but then draws all again."""
    if pixels <= PHONE_PIXELS or index.empty:
        return {"b": _FOOT_PIXELS}
    digits = min(max(len(f"{index.abs().max():.0f}"), 3), 5)
    return {"l": 48 + 8 * digits + 16 * (yaxis.get("type") == "log"), "b": _FOOT_PIXELS + 12}


def _events(events: pd.DataFrame, axis: int) -> dict[str, Any]:
    # A trace needs a point, even an empty one, to keep its row.
    dates: list[str | None] = [*map(iso, events["date"])] if len(events) else [None]
    marks = [event_mark(kind, 8) for kind in events["kind"]]
    return {
        "x": dates,
        "y": [0] * len(dates),
        "text": [EVENT_NAMES[kind] for kind in events["kind"]],
        "yaxis": f"y{axis}",
        "mode": "markers",
        "marker": {"size": 8, "opacity": 0.5, **{key: [mark[key] for mark in marks] for key in ("symbol", "color")}},
        "name": EVENTS,
        "showlegend": False,
        "hovertemplate": "%{text}: click to test it<extra></extra>",
    }


def _key(name: str, mark: dict[str, Any]) -> dict[str, Any]:
    return {"x": [None], "y": [None], "mode": "markers", "marker": mark, "name": name}


def _axis_title(index: pd.Series) -> str:
    """A name such as sp500_index is a file's, and no title."""
    name = str(index.name or "")
    return theme.escape(name, 30) if name and not re.fullmatch(r"[a-z0-9]+(_[a-z0-9]+)+", name) else "Index"


def _label(date: pd.Timestamp, asked: tuple[pd.Timestamp, ...], labels: Mapping[str, str]) -> str:
    given = (labels.get(f"{day:%Y-%m-%d}") for day in (date, *asked))
    return next((label for label in given if label), f"{date:%Y-%m-%d}")


def _line(date: pd.Timestamp, bottom: float, event: str | None) -> dict[str, Any]:
    line = (
        {"color": event_mark(event)["color"], "width": 2.5}
        if event
        else {"color": theme.NEUTRAL, "width": 1, "dash": "dot"}
    )
    ends = {"x0": date, "x1": date, "y0": bottom, "y1": 1}
    return {"type": "line", **ends, "yref": "paper", "line": line, "layer": "below"}


def _rules(top: float, n_lanes: int) -> list[dict[str, Any]]:
    common = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "yref": "paper", "layer": "below"}
    heights = [top * j / n_lanes for j in range(n_lanes + 1) if n_lanes]
    return [{**common, "y0": y, "y1": y, "line": {"color": theme.FAINT, "width": 1}} for y in heights]


def _shading(diagnosis: Diagnosis | None, chosen: Any) -> list[dict[str, Any]]:
    if diagnosis is None or chosen is None:
        return []
    result = diagnosis[chosen]
    sides = [(result.days_before[:1], theme.BEFORE_FILL), (result.days_after[-1:], theme.AFTER_FILL)]
    common = {"type": "rect", "y0": 0, "y1": 1, "yref": "paper", "line": {"width": 0}, "layer": "below"}
    return [{**common, "x0": result.date, "x1": end[0], "fillcolor": fill} for end, fill in sides if len(end)]


def _marks(diagnosis: Diagnosis, dates: list[pd.Timestamp], top: float) -> tuple[list[dict[str, Any]], dict[str, Any]]:
    """Each test's row is a plot of its own with one trace, so that a hover finds the mark under it and no other."""
    settings, table = diagnosis.settings, diagnosis.to_frame()
    floors = table["p_floor"] if settings.inference == "permutation" else float("nan")
    table = table[["date", "component", "test", "rejected"]].assign(p=deciding(table, settings), floor=floors)
    rows = [row for row in table.itertuples() if row.date in dates]
    tests, traces, axes = list(product(range(1, settings.n_components + 1), FEATURES)), [], {}
    for position, (component, test) in enumerate(tests):
        drawn = [row for row in rows if (row.component, row.test) == (component, test)]
        name = feature_text(component, test)
        marks = [_CROSS if pd.isna(row.p) else theme.mark(test, filled=row.rejected) for row in drawn]
        look: dict[str, Any] = {key: [mark[key] for mark in marks] for key in ("symbol", "size", "color")}
        said = ["not tested" if pd.isna(row.p) else f"p = {p_text(row.p, row.floor)}" for row in drawn]
        traces.append(
            {
                "x": [iso(row.date) for row in drawn],
                "y": [0] * len(drawn),
                "text": [f"{name}: {text.replace('= <', '&lt; ')}" for text in said],
                "yaxis": f"y{position + 2}",
                "mode": "markers",
                "marker": {**look, "opacity": 1, "line": {"width": 1.5, "color": look["color"]}},
                "name": name,
                "showlegend": False,
                "hovertemplate": "%{text}<extra></extra>",
            }
        )
        # A lane's name stands at the foot of its first row, which is the lane's middle.
        first = position % len(FEATURES) == 0
        axes[f"yaxis{position + 2}"] = {
            "domain": [top * (1 - (position + step) / len(tests)) for step in (1, 0)],
            **{"tickvals": [-1], "ticktext": [f"PC{component}"], "showticklabels": first},
            **_ROW,
        }
    keys = {f"{FEATURES[test].capitalize()} differs": theme.mark(test) for test in FEATURES}
    keys["No evidence"] = {**theme.mark("eigenvalue", filled=False), "color": theme.NEUTRAL}
    keys |= {"Not tested": _CROSS} if any(pd.isna(row.p) for row in rows) else {}
    return [*traces, *(_key(name, mark) for name, mark in keys.items())], axes
