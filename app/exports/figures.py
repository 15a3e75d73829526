"""The charts of an analysis, and the titles and notes that let one stand alone on a page."""

import textwrap
from dataclasses import dataclass

import plotly.graph_objects as go

from app import tables
from app.analysis import Analysis
from app.charts import breaks, scan, theme
from app.exports import provenance

# At the 6.5 inches of a page's text, 13-pixel type prints at about 7 points.
WIDTH = 860
_HEAD_PIXELS, _LINE_PIXELS, _EDGE_PIXELS = 66, 16, 18
_TITLE_LETTERS, _NOTE_LETTERS = 80, 135


@dataclass(frozen=True)
class Chart:
    name: str
    figure: go.Figure
    caption: str


def charts(analysis: Analysis) -> list[Chart]:
    """The main chart comes first."""
    settings = analysis.settings
    if analysis.scan is None:
        figure = breaks.breaks_chart(analysis.panel.chart_series(), analysis.diagnosis, analysis.dates)
        caption = (
            f"Dotted lines mark the dates. A filled mark is a rejection at the {tables.level_text(settings)} level, "
            f"for the principal component (PC) of its lane. {tables.p_value_name(settings)}."
        )
        if analysis.found:
            caption += " A scan chose some of the dates, which flatters their tests."
        return [Chart("breaks", figure, caption)]
    marks = " Dotted lines mark the breaks, and bands their likely dates." if len(analysis.scan.breaks) else ""
    evidence = f"Evidence of a change in each principal component (PC), allowing for the search over all dates.{marks}"
    shares = "The part of total variation that each principal component (PC) carries."
    return [
        Chart("evidence", scan.evidence_chart(analysis.scan), evidence),
        Chart("shares", scan.shares_chart(analysis.scan), shares),
    ]


def printed(chart: Chart, analysis: Analysis) -> go.Figure:
    """The chart at a fixed size, with a title above it and its caption beneath."""
    figure, note = go.Figure(chart.figure), textwrap.wrap(chart.caption, _NOTE_LETTERS)
    margin = figure.layout.margin
    bottom, foot = max(margin.b, 36), _LINE_PIXELS * len(note) + _EDGE_PIXELS
    left = 72
    common = {"xref": "paper", "x": 0, "xanchor": "left", "xshift": _EDGE_PIXELS - left, "align": "left"}
    common |= {"yref": "paper", "showarrow": False, "yanchor": "top"}
    grey = {"color": "#4b535e"}
    top = margin.t + _HEAD_PIXELS
    texts = [
        (f"<b>{theme.escape(provenance.title(analysis), _TITLE_LETTERS)}</b>", {"size": 18}, 1, top - 14),
        (theme.escape(provenance.subtitle(analysis)), {"size": 13, **grey}, 1, top - 40),
        ("<br>".join(map(theme.escape, note)), {"size": 12, **grey}, 0, -bottom),
    ]
    for text, font, y, shift in texts:
        figure.add_annotation(text=text, font=font, y=y, yshift=shift, **common)
    height = figure.layout.height + _HEAD_PIXELS + foot + bottom - margin.b
    return figure.update_layout(width=WIDTH, height=height, margin={"t": top, "b": bottom + foot, "l": left, "r": 24})
