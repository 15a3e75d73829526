import pandas as pd
import pytest

import core
from app.charts.scan import evidence_chart, shares_chart
from tests.app.dashboard.panels import BREAK, returns

SETTINGS = core.Settings(window="6m", n_components=2, scan_draws=99)


@pytest.fixture(scope="module")
def scan():
    return core.scan(returns(), SETTINGS)


def test_the_planted_break_is_a_circle_above_the_line_in_the_first_lane(scan):
    (peak,) = evidence_chart(scan).select_traces({"mode": "markers", "yaxis": "y", "legendgroup": "eigenvalue"})
    assert peak.marker.symbol == "circle"
    assert abs(pd.Timestamp(peak.x[0]) - pd.Timestamp(BREAK)).days < 15
    assert peak.y[0] > 1


def test_a_calm_period_has_its_significance_lines_and_no_marks():
    figure = evidence_chart(core.scan(returns()[:BREAK], SETTINGS))
    assert [trace.y for trace in figure.select_traces({"legendgroup": "level"})] == [(1, 1), (1, 1)]
    assert not any(len(trace.x) for trace in figure.select_traces({"mode": "markers"}))


def test_the_first_share_is_higher_once_its_window_has_passed_the_break(scan):
    first = shares_chart(scan).data[0]
    shares = pd.Series(first.y, pd.to_datetime(first.x))
    assert shares[:BREAK].max() < shares["2021":].min()
