"""The simulation studies and the Lab as charts."""

import plotly.graph_objects as go

from app.charts.studies.cases import case_names
from app.charts.studies.curves import null_chart, power_chart
from app.charts.studies.rates import lab_chart, rates_chart
from core.studies import StudyResult

__all__ = ["case_names", "lab_chart", "study_chart"]


def study_chart(result: StudyResult) -> go.Figure:
    return {"null": null_chart, "power": power_chart}.get(result.name, rates_chart)(result)
