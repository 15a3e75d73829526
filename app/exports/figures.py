"""A document's chart, with the titles and notes that let it stand alone on a page."""

import textwrap

import plotly.graph_objects as go

import core
from app.charts import theme
from app.documents import Document, Figure, Memo, blocks_of

# At the 6.5 inches of a page's text, 13-pixel type prints at about 7 points.
WIDTH = 860
_HEAD_PIXELS, _LINE_PIXELS, _EDGE_PIXELS = 66, 16, 18
_TITLE_LETTERS, _NOTE_LETTERS = 80, 135


def main(document: Document) -> Figure:
    for chart in blocks_of(Figure, document.body):
        return chart
    raise core.InputError(f"{document.title} has no chart here, since nothing could be tested. Export a memo instead.")


def printed(chart: Figure, memo: Memo) -> go.Figure:
    """The chart at a fixed size, with a title above it and its caption beneath."""
    figure, note = go.Figure(chart.build()), textwrap.wrap(chart.caption, _NOTE_LETTERS)
    margin = figure.layout.margin
    bottom, foot = max(margin.b or 0, 36), _LINE_PIXELS * len(note) + _EDGE_PIXELS
    left = 72
    common = {"xref": "paper", "x": 0, "xanchor": "left", "xshift": _EDGE_PIXELS - left, "align": "left"}
    common |= {"yref": "paper", "showarrow": False, "yanchor": "top"}
    grey = {"color": "#4b535e"}
    top = (margin.t or 0) + _HEAD_PIXELS
    texts = [
        (f"<b>{theme.escape(memo.title, _TITLE_LETTERS)}</b>", {"size": 18}, 1, top - 14),
        (theme.escape(memo.subtitle, _NOTE_LETTERS), {"size": 13, **grey}, 1, top - 40),
        ("<br>".join(map(theme.escape, note)), {"size": 12, **grey}, 0, -bottom),
    ]
    for text, font, y, shift in texts:
        figure.add_annotation(text=text, font=font, y=y, yshift=shift, **common)
    height = figure.layout.height + _HEAD_PIXELS + foot + bottom - (margin.b or 0)
    return figure.update_layout(width=WIDTH, height=height, margin={"t": top, "b": bottom + foot, "l": left, "r": 24})
