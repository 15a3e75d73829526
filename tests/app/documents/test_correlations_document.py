import html
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import core
import data
from app.completion import bridge_at, correlations_at
from app.documents import Context, Figure, Sentence, blocks_of, document
from core.simulation import FactorModel
from tests.app import samples


def told(context, result=None, by=None):
    result = result or samples.diagnosed().diagnosis[samples.BREAK]
    change = correlations_at(context.panel, result, bridge_at(result, context), context, by)
    return change, document(change, context)


@pytest.fixture(scope="module")
def context():
    return Context(panel=samples.panel(), cache={})


def test_the_heatmaps_hold_the_librarys_figures_in_one_order_with_each_group_together(context):
    change, shown = told(context)
    before, after, difference = (trace for trace in shown.chart.build().data if trace.type == "heatmap")
    names = [html.unescape(name) for name in before.x]
    assert list(before.x) == list(after.y) == list(difference.x)
    assert "<" not in "".join(before.x)
    assert [context.groups[name] for name in names] == sorted(context.groups.values())
    table = samples.diagnosed().diagnosis[samples.BREAK].comparison.correlations()
    at = [[names.index(name) for name in table[side]] for side in "ab"]
    np.testing.assert_allclose(before.z[*at], table["before"], atol=1e-6)
    np.testing.assert_allclose(difference.z[*at], table["after"] - table["before"], atol=1e-6)
    assert f"most of all {table['a'][0]} with {table['b'][0]}, from 0." in change.sentence()


def test_the_books_own_pair_comes_first_though_others_changed_more(context):
    change, shown = told(replace(context, weights={"S03": 0.6, "S01": 0.4}))
    assert next(blocks_of(Sentence, shown.summary)).text.startswith("The correlation of S01 with S03")
    assert "Of 275 other pairs" in change.sentence()
    assert shown.data()[0].frame.loc[0, ["a", "b", "held"]].tolist() == ["S01", "S03", True]
    rolling = list(blocks_of(Figure, shown.body))[1].build()
    assert rolling.layout.annotations[0].text == samples.BREAK
    assert [trace.y[0] for trace in rolling.data[1:]] == pytest.approx(change.held.loc[0, ["before", "after"]].tolist())


def test_groups_are_tested_on_request(context):
    comparison = samples.diagnosed().diagnosis[samples.BREAK].comparison
    pd.testing.assert_frame_equal(told(context, by="groups")[0].others, comparison.correlations(context.groups))


def test_a_wide_panel_with_no_groups_is_drawn_by_clusters():
    model, days = FactorModel.random(260, 0), pd.bdate_range("2020-01-01", periods=80)
    panel = data.Panel(pd.DataFrame(model.sample(80, 1), days).add_prefix("A"))
    result = core.diagnose(panel, days[39], replace(samples.SETTINGS, window=40, draws=19)).results[0]
    change, shown = told(Context(panel=panel), result, "assets")
    assert change.choices == (change.by,) == ("clusters",)
    assert 2 <= len(shown.chart.build().data[0].x) <= 12
    assert change.others["p_value"].notna().all()
    assert set(change.history.pair) <= set(panel.returns.columns)
