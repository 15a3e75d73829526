import html

import numpy as np
import pytest

import core
from app.charts import explain
from tests.app.dashboard.panels import BREAK, HOSTILE, returns

GROUPS = dict(zip(HOSTILE, reversed(HOSTILE), strict=True))


@pytest.fixture(scope="module")
def comparison():
    """The first asset's loading changes sign, and the second's doubles."""
    x = returns(names=HOSTILE)
    after = x[x.index > BREAK] * np.r_[-1, 2, np.ones(14)]
    return core.compare(x[:BREAK], after, core.Settings(n_factors=2))


def test_the_planted_movers_and_their_group_come_first(comparison):
    movers, groups = explain.movers_chart(comparison), explain.groups_chart(comparison, GROUPS)
    labels = [html.unescape(text).split("  <b>") for text in movers.layout.yaxis.ticktext[:2]]
    assert [(name, figure[0]) for name, figure in labels] == [(HOSTILE[0], "−"), (HOSTILE[1], "+")]
    before, after = (trace.x[0] for trace in movers.data[1:])
    assert before * after < 0
    assert html.unescape(groups.layout.yaxis.ticktext[0]).startswith(GROUPS[HOSTILE[0]])
    assert groups.data[0].x[0] < 0 < groups.data[0].x[1]
    assert groups.data[0].customdata[:, 0].sum() == pytest.approx(1)
    marked = [html.unescape(label.text) for label in explain.loadings_chart(comparison).layout.annotations]
    assert marked[:2] == list(HOSTILE[:2])


def test_the_loadings_of_all_assets_are_drawn_and_have_unit_length(comparison):
    traces = explain.loadings_chart(comparison, 2).data[1:]
    for side in "xy":
        assert np.linalg.norm(np.concatenate([trace[side] for trace in traces])) == pytest.approx(1)


def test_the_whiskers_end_at_the_intervals_and_untested_components_are_left_out(comparison):
    rows = comparison.to_frame().query("test == 'eigenvalue' and component <= 2")
    for bars, side in zip(explain.shares_chart(comparison).data, ("before", "after"), strict=True):
        np.testing.assert_allclose(bars.y + bars.error_y.array, rows[f"share_{side}_high"])
        np.testing.assert_allclose(bars.y - bars.error_y.arrayminus, rows[f"share_{side}_low"])


def test_rows_of_the_matching_are_the_components_before(comparison):
    expected = np.abs(comparison.before.eigenvectors.T @ comparison.after.eigenvectors)
    np.testing.assert_allclose(explain.cosines_chart(comparison).data[0].z, expected)


def test_a_clear_break_lies_in_view_to_the_right_of_all_reshuffles(comparison):
    figure = explain.null_chart(comparison, 1, "direction")
    bars, line = figure.data
    assert sum(bars.y) == comparison.settings.draws
    assert max(bars.x) < line.x[0] < figure.layout.xaxis.range[1]


def test_no_name_reaches_a_chart_as_markup(comparison):
    for figure in (
        explain.movers_chart(comparison, 1, GROUPS),
        explain.loadings_chart(comparison, 1, GROUPS),
        explain.groups_chart(comparison, GROUPS),
    ):
        text = str(figure.to_dict())
        assert "&lt;img src=x&gt;" in text
        assert not any(markup in text for markup in ("<img", "</script", "$a$", "<b>x"))
