import pandas as pd
import pytest

import core
from app.charts.scan import evidence_chart, shares_chart, timeline_chart
from tests.app.dashboard.panels import BREAK, returns

SETTINGS = core.Settings(window="6m", n_components=2, scan_draws=99)


@pytest.fixture(scope="module")
def scan():
    return core.scan(returns(), SETTINGS)


@pytest.mark.parametrize("with_index", [True, False])
def test_the_planted_break_is_marked_on_its_curve_and_starts_a_shaded_regime(scan, with_index):
    index = (100 + returns().mean(axis=1).cumsum()).rename("<b>")
    figure = timeline_chart(scan, index if with_index else None, "returns")
    (mark,) = figure.select_traces({"name": "Break"})
    day = pd.Timestamp(mark.x[0])
    assert abs(day - pd.Timestamp(BREAK)).days < 15
    assert mark.y[0] == (index if with_index else scan.gauges.set_index("date")["volatility"])[day]
    assert figure.layout.shapes[0].x0 == day + pd.offsets.BDay()
    assert sum(len(trace.x) for trace in figure.select_traces({"mode": "markers"})) == len(scan.events)
    assert "<b>" not in str(figure.layout)


def test_the_evidence_of_strength_peaks_above_the_level_line_at_the_break(scan):
    strength, _, level = evidence_chart(scan).data
    curve = pd.Series(strength.y, pd.to_datetime(strength.x))
    assert (strength.name[:8], level.y, curve.max() > 1) == ("Strength", (1, 1), True)
    assert abs(curve.idxmax() - pd.Timestamp(BREAK)).days < 30


def test_the_first_share_runs_to_the_last_day_and_is_higher_once_its_window_has_passed_the_break(scan):
    first = shares_chart(scan).data[0]
    shares = pd.Series(first.y, pd.to_datetime(first.x))
    assert (shares[:BREAK].max() < shares["2021":].min(), shares.index[-1]) == (True, returns().index[-1])
