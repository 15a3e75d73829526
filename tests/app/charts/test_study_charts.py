"""The charts of the studies, from made-up replications at the paper's sizes."""

import numpy as np
import pytest

from app.charts.studies import study_chart
from app.documents.studies import text_table
from core.studies.catalogue import find_study


def made_up(name):
    study, rng = find_study(name, replications=40), np.random.default_rng(0)
    shapes = {one: (n, len(one.changes), 3, one.n_components, 2, 2) for one, n in study.plan().items()}
    return study.summarise({one: rng.random(shape) ** 3 for one, shape in shapes.items()})


@pytest.mark.parametrize("name", ["size", "factors", "stress"])
def test_every_rate_and_every_printed_figure_is_drawn_in_its_own_row_and_plot(name):
    result = made_up(name)
    figure, text = study_chart(result), text_table(result.table).frame
    titles = [note.text.removeprefix("<b>").lower().split("</b><br>") for note in figure.layout.annotations]
    drawn = {"rate": {}, "paper": {}}
    for trace in figure.data[:-1]:
        test, method = titles[int(trace.xaxis[1:] or 1) - 1]
        for x, y in zip(trace.x, trace.y, strict=True):
            drawn["paper" if "printed" in trace.name else "rate"][
                figure.layout.yaxis.ticktext[round(y)], test, method
            ] = x
    cells = list(zip(text["Case"], text["Test"], text["Method"].str.lower(), strict=True))
    for column, points in drawn.items():
        assert points == {cell: x for cell, x in zip(cells, result.table[column], strict=True) if not np.isnan(x)}


def test_the_upper_power_curves_are_the_adjusted_ones():
    result = made_up("power")
    curve = next(trace for trace in study_chart(result).data if trace.xaxis == "x4" and "Paper" in trace.name)
    rows = result.table.query(
        "level == 'adjusted' and tails == 't3' and test == 'direction' and method == 'asymptotic'"
    )
    np.testing.assert_array_equal(curve.y, rows["rate"])
    np.testing.assert_allclose(curve.x, rows["theta"], atol=0.5)


def test_the_null_chart_has_a_qq_plot_and_a_histogram_for_each_statistic():
    result = made_up("null")
    traces = study_chart(result).data
    assert sum(trace.type == "bar" for trace in traces) == 8
    points = [trace.y for trace in traces if trace.type == "scatter" and trace.mode == "markers"]
    np.testing.assert_array_equal(np.concatenate(points), result.curves["qq"]["observed"])
