"""What a verdict rests on: the timing evidence through a date's two windows, over the first component's share."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from app.charts import theme
from core import Diagnosis
from core.wording import iso, level_text, share_text


def timing_chart(diagnosis: Diagnosis, date: pd.Timestamp) -> go.Figure:
    """For a date that could be timed. The flat lines are the table's shares, over the table's windows."""
    verdict, result = diagnosis.verdict(date), diagnosis[date]
    curves = verdict.curves()
    days, (upper, lower) = curves["date"].dt.strftime("%Y-%m-%d"), theme.lanes(2, 0.09)
    level = f"{level_text(diagnosis.settings.alpha)} level"
    later = verdict.break_date is not None and verdict.break_date > verdict.date
    rules = [_rule(verdict.date, iso(verdict.date), "dot", "right" if later else "left")]
    if verdict.verdict == "elsewhere":
        rules.append(_rule(verdict.break_date, "Break", "solid", "left" if later else "right"))
    line = {"color": theme.NEUTRAL, "width": 1, "dash": "dash"}
    figure = theme.figure(
        360,
        showlegend=False,
        hovermode="x unified",
        margin={"t": 24},
        shapes=[
            {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": 1, "y1": 1, "line": line},
            *(shape for shape, _ in rules),
        ],
        annotations=[
            {
                "xref": "paper",
                "x": 1,
                "xanchor": "right",
                "y": 1,
                "text": level,
                "showarrow": False,
                "yanchor": "bottom",
            },
            *(label for _, label in rules),
        ],
        xaxis={"type": "date", "anchor": "y2", "showgrid": False, "hoverformat": "%Y-%m-%d"},
        yaxis={
            "domain": upper,
            "title": {"text": "Timing evidence"},
            "range": [0, 1.1 * max(curves["evidence"].max(), 1.2)],
        },
        yaxis2={"domain": lower, "title": {"text": "PC1's share"}, "tickformat": ".0%"},
    )
    figure.add_scatter(
        x=days,
        y=curves["evidence"].round(3),
        fill="tozeroy",
        fillcolor=theme.AFTER_FILL,
        line={"color": theme.ACCENT, "width": 1.6},
        hovertemplate="Evidence %{y:.2f}<extra></extra>",
    )
    share = {"yaxis": "y2", "line": {"color": theme.RED, "width": 1.6}}
    figure.add_scatter(x=days, y=curves["share"].round(4), hovertemplate="Share %{y:.0%}<extra></extra>", **share)
    if result.tested and (comparison := result.comparison):
        shares = curves.set_index("date")["share"]
        for window, shape in ((result.days_before, comparison.before), (result.days_after, comparison.after)):
            day, side = _clear_place(shares.reindex(window) - shape.shares[0])
            figure.add_scatter(
                x=[iso(window[0]), iso(day), iso(window[-1])],
                y=[shape.shares[0]] * 3,
                text=["", share_text(shape.shares[0]), ""],
                mode="lines+text",
                textposition=f"{side} center",
                yaxis="y2",
                line={"color": theme.NEUTRAL, "width": 2},
                hoverinfo="skip",
                cliponaxis=False,
            )
    return figure


def _clear_place(above: pd.Series) -> tuple[pd.Timestamp, str]:
    """The day, and the side of a flat line, that the curve keeps furthest from. `above` is the curve less the line."""
    margin = len(above) // 10
    near = above.rolling(2 * margin + 1, center=True)
    room = pd.concat({"bottom": near.min(), "top": -near.max()}).dropna()
    side, day = room.idxmax() if len(room) else ("top", above.index[len(above) // 2])
    return day, side


def _rule(date: Any, text: str, dash: str, anchor: str) -> tuple[dict[str, Any], dict[str, Any]]:
    line = {"color": theme.NEUTRAL, "width": 1.5, "dash": dash}
    label = {"x": date, "y": 1, "yref": "paper", "text": text, "showarrow": False, "xanchor": anchor}
    shape = {"type": "line", "x0": date, "x1": date, "yref": "paper", "y0": 0, "y1": 1, "line": line}
    return shape, {**label, "yanchor": "bottom"}
