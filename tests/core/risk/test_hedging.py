import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import core
import data
from benchmarks import books
from benchmarks.risk import DAYS
from core.risk import attribute_risk

SETTINGS = core.Settings(window=252, splits=1, draws=19, n_factors=1)
DATE = DAYS[251]


@pytest.fixture(scope="module")
def returns():
    rng = np.random.default_rng(0)
    frame = books.hedged_pair(1.0, rng) / 100
    return frame.assign(other=rng.normal(0.001, 0.01, 504), copy=2 * frame["hedge"], late=frame["book"][DAYS[490] :])


@pytest.fixture(scope="module")
def bridge(returns):
    return attribute_risk(returns, DATE, {"book": 1}, SETTINGS)


def test_the_ratios_and_what_is_left_are_those_of_plain_regressions_on_earlier_days(returns, bridge):
    hedge, x, y = bridge.hedge(["HEDGE", "other"]), returns[["hedge", "other"]].to_numpy(), returns["book"].to_numpy()

    def ratios(first, stop):
        return np.linalg.lstsq(np.c_[x, np.ones(504)][first:stop], y[first:stop])[0][:2]

    table = hedge.to_frame()
    assert list(table["instrument"]) == ["hedge", "other"]
    np.testing.assert_allclose(table[["before", "after"]].T, [ratios(0, 252), ratios(252, 504)])
    assert table.loc[0, "before_low"] < table.loc[0, "before"] < table.loc[0, "before_high"] < table.loc[0, "after_low"]
    left = [[y[t] - x[t] @ ratios(*rows) for rows in ((0, 252), (t - 252, t), (252, t))] for t in range(273, 504)]
    np.testing.assert_allclose(hedge.residuals()["volatility"], np.std(left, axis=0) * 252**0.5)
    assert hedge.policy == "restart"
    assert pickle.loads(pickle.dumps(hedge)).summary().endswith(hedge.advice)
    assert hedge.advice.startswith("Re-hedge: refitting on the days since the date")


@pytest.mark.parametrize(("ratio", "rate"), [(0.5, 0.05), (1.0, 0.9)])
def test_refitting_is_advised_when_the_ratio_changed_and_seldom_otherwise(ratio, rate):
    draws = 50
    found = np.mean([books.advises(ratio, np.random.default_rng(i))["refit"] for i in range(draws)])
    assert (found - rate) * np.sign(0.5 - rate) < 3 * np.sqrt(rate * (1 - rate) / draws)


def test_with_no_instruments_it_uses_the_index_or_asks(returns, bridge):
    with pytest.raises(core.InputError, match="no index to hedge with"):
        bridge.hedge()
    index = np.exp(returns["hedge"].cumsum()).rename("SPX")
    indexed = attribute_risk(data.Panel(returns, index=index), DATE, {"book": 1}, SETTINGS)
    assert indexed.hedge().instruments == indexed.hedge("Index").instruments == ("SPX",)
    assert indexed.hedge().to_frame()["after"][0] == pytest.approx(bridge.hedge("hedge").to_frame()["after"][0])


def test_for_levels_the_ratios_are_sensitivities(returns, bridge):
    panel = data.Panel(returns, kind="levels", unit="percentage points")
    curve = attribute_risk(panel, DATE, {"book": 5000}, SETTINGS).hedge("hedge")
    assert curve.unit == "percentage points"
    assert curve.to_frame()["after"][0] == pytest.approx(5000 * bridge.hedge("hedge").to_frame()["after"][0])
    assert "%" not in curve.advice


def test_a_book_hedged_with_itself_and_a_short_window_are_left(returns, bridge):
    assert bridge.hedge("book").advice.startswith("Leave it: the instruments make up the book exactly")
    short = attribute_risk(returns, DATE, {"book": 1}, replace(SETTINGS, window=(252, 25))).hedge("hedge")
    assert (short.policy, short.advice) == ("keep", "Leave it for now: judging a refit takes 33 days after the date.")
    assert short.advice in short._repr_html_()


@pytest.mark.parametrize(
    ("instruments", "message"),
    [(["NOPE"], "no NOPE to hedge with"), (["hedge", "copy"], "follows exactly"), (["late"], "late leaves only 0")],
)
def test_instruments_that_cannot_serve_are_refused_with_the_cause(bridge, instruments, message):
    with pytest.raises(core.InputError, match=message):
        bridge.hedge(instruments)


def test_the_five_year_yield_in_2013_is_near_the_reference(real_data):
    curve = data.read_panel(real_data / "ust_yields_percent.csv")
    hedge = attribute_risk(curve, "2013-05-21", {"5 Yr": 1}, replace(SETTINGS, window="1y")).hedge(["2 Yr", "10 Yr"])
    np.testing.assert_allclose(hedge.to_frame()[["before", "after"]], [[0.38, 0.73], [0.57, 0.73]], atol=0.01)
    pd.testing.assert_series_equal(
        100 * hedge.residuals()["per_period"], pd.Series([1.96, 1.55, 1.46], name="per_period"), atol=0.01
    )
