"""A simulation's result standing alone: as a web page that needs no network, or as a titled image."""

import textwrap
from collections.abc import Sequence

import jinja2
import pandas as pd
import plotly.graph_objects as go

from app import __version__
from app.charts import theme
from app.charts.studies.tables import LEGEND, text_table

_WIDTH, _LINE_PIXELS, _LINE_LETTERS = 1080, 18, 150
_PAGE = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined).from_string(
    """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<title>{{ title }}</title>
<style>
body { font: 15px/1.5 Helvetica, Arial, sans-serif; color: #1f242b; max-width: 68rem; margin: 2rem auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.15rem 0.8rem; border-bottom: 1px solid #e7e9ed; text-align: right; }
tr > :nth-child(-n + 3) { text-align: left; }
</style>
</head>
<body>
<h1>{{ title }}</h1>
<p>{{ design }}</p>
<ul>{% for finding in findings %}<li>{{ finding }}</li>{% endfor %}</ul>
{{ chart | safe }}
<p>Bars in the chart are 95% intervals. {{ legend }}</p>
<table>
<tr>{% for heading in table.columns %}<th>{{ heading }}</th>{% endfor %}</tr>
{% for row in table.values %}<tr>{% for cell in row %}<td>{{ cell }}</td>{% endfor %}</tr>
{% endfor %}</table>
<p>Made with Eigenbreak {{ version }}.</p>
</body>
</html>
"""
)


def web_page(title: str, design: str, findings: Sequence[str], figure: go.Figure, table: pd.DataFrame) -> bytes:
    chart = figure.to_html(full_html=False, include_plotlyjs=True, div_id="chart", config={"displaylogo": False})
    texts = {"title": title, "design": design, "findings": findings, "legend": LEGEND, "version": __version__}
    return _PAGE.render(**texts, chart=chart, table=text_table(table)).encode()


def titled(figure: go.Figure, title: str, design: str) -> go.Figure:
    """A copy at a fixed width, under its title and its design."""
    lines = textwrap.wrap(design, _LINE_LETTERS)
    room = 44 + _LINE_PIXELS * len(lines)
    heading = {
        "text": f"<b>{theme.escape(title)}</b>",
        "subtitle": {"text": "<br>".join(map(theme.escape, lines)), "font": {"size": 13}},
        **{"x": 0.012, "xref": "container", "y": 1, "yref": "container", "yanchor": "top", "pad": {"t": 16}},
    }
    layout = figure.layout
    size = {"width": _WIDTH, "height": layout.height + room, "margin": {"t": layout.margin.t + room, "l": 64}}
    return go.Figure(figure).update_layout(title=heading, **size)
