import pandas as pd
import pytest

import core
from app.charts.scan import evidence_chart, shares_chart
from tests.app.dashboard.panels import BREAK, returns

SETTINGS = core.Settings(window="6m", n_components=2, scan_draws=99)


@pytest.fixture(scope="module")
def scan():
    return core.scan(returns(), SETTINGS)


def test_the_planted_break_is_marked_above_the_level_line_where_the_strength_curve_peaks(scan):
    figure = evidence_chart(scan)
    (mark,) = figure.select_traces(lambda trace: trace.mode == "markers")
    strength = figure.data[0]
    assert abs(pd.Timestamp(mark.x[0]) - pd.Timestamp(BREAK)).days < 15
    assert strength.name.startswith("Strength")
    assert mark.y[0] == max(strength.y) > 1


def test_a_calm_period_has_its_level_line_and_no_marks():
    figure = evidence_chart(core.scan(returns()[:BREAK], SETTINGS))
    assert [trace.y for trace in figure.select_traces({"name": "5% level"})] == [(1, 1)]
    assert not list(figure.select_traces({"mode": "markers"}))


def test_the_shares_run_to_the_last_day(scan):
    assert {pd.Timestamp(trace.x[-1]) for trace in shares_chart(scan).data} == {returns().index[-1]}


def test_the_first_share_is_higher_once_its_window_has_passed_the_break(scan):
    first = shares_chart(scan).data[0]
    shares = pd.Series(first.y, pd.to_datetime(first.x))
    assert shares[:BREAK].max() < shares["2021":].min()
