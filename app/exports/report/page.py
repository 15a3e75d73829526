"""What the report's templates are filled with."""

import json
from pathlib import Path
from typing import Any

import jinja2
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

import core
from app import __version__, tables
from app.analysis import Analysis
from app.charts import explain
from app.exports import figures, provenance
from app.exports.findings import Finding, findings
from core.wording import FEATURES, iso, p_text

_MOVERS_DRAWN = 10
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["plotly"] = lambda figure: json.loads(figure.to_json())


def report(analysis: Analysis) -> bytes:
    own = _diagnosis(analysis) if analysis.scan is None else _scan(analysis.scan)
    page = _TEMPLATES.get_template(f"{analysis.kind}.html").render(
        title=provenance.title(analysis),
        subtitle=provenance.subtitle(analysis),
        charts=figures.charts(analysis),
        settings=analysis.settings,
        level=tables.level_text(analysis.settings),
        about_settings=provenance.describe_settings(analysis),
        about_data=provenance.describe_panel(analysis.panel, analysis.recipe),
        data_notes=[(provenance.NOTE_KINDS[note.kind], str(note)) for note in analysis.panel.notes],
        paper={"authors": provenance.PAPER_AUTHORS, "title": provenance.PAPER_TITLE},
        version=__version__,
        plotly_js=get_plotlyjs(),
        **own,
    )
    return page.encode(errors="replace")


def _diagnosis(analysis: Analysis) -> dict[str, Any]:
    diagnosis = analysis.diagnosis
    assert diagnosis is not None
    found, space = findings(analysis), diagnosis.subspace().itertuples()
    return {
        "findings": found,
        "features": FEATURES,
        "mover_charts": {finding.date: _mover_charts(finding, analysis) for finding in found},
        "p_values": tables.p_value_table(diagnosis, analysis.labels),
        "paper_beside": tables.shows_paper_beside(analysis.settings),
        "space": {iso(row.date): (p_text(row.p_permutation, row.p_floor), row.rejected) for row in space},
        "effects": tables.effects_table(diagnosis),
    }


def _mover_charts(finding: Finding, analysis: Analysis) -> list[tuple[str, go.Figure]]:
    comparison, component, panel = finding.comparison, finding.turned, analysis.panel
    if comparison is None or component is None:
        return []
    movers = explain.movers_chart(comparison, component, panel.labels, n_movers=_MOVERS_DRAWN)
    charts = [(f"Top movers in PC{component}", movers)]
    if panel.groups:
        charts.append((f"PC{component}'s turn by group", explain.groups_chart(comparison, panel.groups, component)))
    height = max(figure.layout.height for _, figure in charts)
    return [(heading, figure.update_layout(height=height)) for heading, figure in charts]


def _scan(scan: core.Scan) -> dict[str, Any]:
    return {"sentences": scan.sentences(), "breaks": tables.scan_table(scan), "scan_notes": scan.notes}
