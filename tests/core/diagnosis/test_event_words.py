from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import data
from core.diagnosis.event_words import told
from core.preparation import prepare
from core.timeline import Peak
from core.timeline.changes import Change

FRAME = pd.DataFrame(
    np.random.default_rng(0).normal(size=(600, 4)) / 100, pd.bdate_range("2000-01-03", periods=600), list("ABCD")
)
SPLIT = 300
RISE = Change("asset", 0.01, 0.03, 63, 126, back=450)


def story(change, kind="asset", returns=FRAME, **peak):
    timeline = SimpleNamespace(windows=(252, 252))
    return told(prepare(returns), timeline, Peak(kind, SPLIT, np.array([SPLIT]), **peak), change)[1]


def test_each_figure_comes_with_its_span():
    assert story(RISE, asset=1) == (
        "The volatility of B rose from 16% in the 3 months before to 48% in the next 6 months, "
        f"and was back in its earlier range by {FRAME.index[450]:%Y-%m-%d}."
    )


def test_the_span_ends_where_the_assets_data_does():
    assert "48% in the next week, and its data ends" in story(replace(RISE, back=None, last=SPLIT + 4), asset=1)


@pytest.mark.parametrize(("unit", "size"), [("percentage points", "3 bp"), ("basis points", "0.03 bp"), (None, "0.03")])
def test_the_volatility_of_yields_is_in_basis_points_where_their_unit_is_known(unit, size):
    assert f"to {size} a day in" in story(RISE, returns=data.Panel(FRAME, kind="levels", unit=unit), asset=1)


def test_a_shock_that_left_nothing_unusual_gives_the_next_months_figures():
    month = FRAME.iloc[SPLIT : SPLIT + 21]
    volatility, correlation = month.std().median() * np.sqrt(252), month.corr().to_numpy()[np.triu_indices(4, 1)].mean()
    said = story(Change(back=SPLIT + 20), "shock", likelihood=object()).replace("−", "-")
    assert f"In the next month, volatility ({volatility:.0%}) and average correlation ({correlation:.2f})" in said
