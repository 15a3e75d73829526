import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import core
import data
from benchmarks import books
from benchmarks import risk as cases
from core.risk import attribute_risk, jackknife, shown_components

SETTINGS = core.Settings(window=252, splits=1, draws=19, n_factors=1)
DATE = cases.DAYS[251]
BOOK = {"S000": 0.6, "S001": 0.7, "S007": -0.3}


@pytest.fixture(scope="module")
def returns():
    rng = np.random.default_rng(0)
    return cases.sampled(*cases.planted("strength", 8, rng)[:2], rng)


@pytest.fixture(scope="module")
def bridge(returns):
    return attribute_risk(returns, DATE, BOOK, SETTINGS)


def steps(table):
    return table.set_index("part")["volatility"]


def test_each_step_is_its_mean_over_both_orders_and_the_holdings_parts_add_up_to_it(returns, bridge):
    windows = returns[list(BOOK)][:252], returns[list(BOOK)][252:]
    expected = books.true_steps(*(252 * x.cov(ddof=0).to_numpy() for x in windows), np.array([*BOOK.values()]))
    np.testing.assert_allclose(steps(bridge.by_holdings()), expected)
    holdings = bridge.holdings().set_index("asset")
    np.testing.assert_allclose(holdings[["from_volatility", "from_correlation"]].sum(), expected[1:3])
    assert holdings.loc["S007", "volatility_after"] == pytest.approx(windows[1]["S007"].std(ddof=0) * 252**0.5)


def test_other_assets_and_the_scale_change_nothing_even_where_a_holding_has_holes(returns):
    holed = returns.copy()
    holed.iloc[[5, 300, 301], 0] = np.nan
    whole = attribute_risk(holed, DATE, BOOK, SETTINGS)
    alone = attribute_risk(holed[list(BOOK)], DATE, BOOK, replace(SETTINGS, scale="correlation"))
    pd.testing.assert_frame_equal(alone.by_holdings(), whole.by_holdings())
    assert alone.sentence() == whole.sentence()
    ends, shown = whole.by_holdings()["volatility"].iloc[[0, -1]].tolist(), shown_components(whole)["volatility"]
    assert whole.to_frame()["volatility"].iloc[[0, -1]].tolist() != pytest.approx(ends)
    assert [shown.iloc[0], shown.iloc[-1], shown.iloc[:-1].sum()] == pytest.approx([*ends, ends[1]])


def test_the_holding_that_grew_volatile_is_named_and_correlations_have_no_step(returns):
    frame = returns.copy()
    frame.iloc[252:] = returns.iloc[:252].to_numpy() * np.where(frame.columns == "S001", 3, 1)
    result = attribute_risk(frame, DATE, BOOK, SETTINGS)
    assert steps(result.by_holdings())["correlations"] == pytest.approx(0, abs=1e-12)
    assert "came from the holdings' volatilities, led by S001" in result.sentence()


def test_intervals_cover_the_true_steps_nine_times_in_ten():
    covered = np.array([[*books.covers("two", np.random.default_rng(i)).values()][1:3] for i in range(200)])
    assert covered.mean() == pytest.approx(0.9, abs=3 * np.sqrt(0.09 / len(covered)))


def test_the_jackknife_takes_the_known_bias_off_a_variance():
    x = np.random.default_rng(0).normal(size=(8, 1))
    found = jackknife.variances(x, jackknife.day_sets(8, 8))
    centre = jackknife.intervals(found[0], found[0], [found[1:]]).mean()
    assert centre == pytest.approx(x.var(ddof=1))


def test_a_quartered_price_is_put_down_to_its_day_and_doubted_in_both_bridges(returns):
    def read(prices):
        return attribute_risk(data.read_panel(io.BytesIO(prices.rename_axis("Date").to_csv().encode())), DATE, settings)

    prices, settings = 100 * np.exp(returns.cumsum()), replace(SETTINGS, window=250)
    sound = read(prices)
    prices.iloc[400:, 2] /= 4
    wild = read(prices)
    before, after = steps(sound.to_frame()), steps(wild.to_frame())
    assert after["extremes"] - before["extremes"] == pytest.approx(after["after"] - before["after"], rel=0.1)
    for sentence in (wild.sentence(), wild.components_sentence()):
        assert f"{prices.index[400]:%Y-%m-%d} (S002 −7" in sentence
        assert "may be a fault in the data" in sentence
        assert "S002 growing more volatile" not in sentence
    assert "One day" not in sound.sentence()


def test_a_single_day_that_makes_the_change_is_never_within_noise(returns):
    frame = returns / 5
    frame.iloc[252, 0] = -0.16
    result = attribute_risk(frame, DATE, {"S000": 1}, SETTINGS)
    without = frame["S000"][253:].std(ddof=0) * 252**0.5
    assert f"most of that: {frame.index[252]:%Y-%m-%d} (S000 −15%)" in result.sentence()
    assert result.sentence().endswith(f"the volatility after was {without:.1%}.")
    assert "noise" not in result.sentence() + result.components_sentence().split(" from ")[1]


def test_wild_returns_that_cancel_in_the_book_are_named_for_what_they_do_to_the_split(returns, bridge):
    frame = returns.copy()
    frame.iloc[100, :2] = 0.35, -0.3
    assert f"wild moves on {frame.index[100]:%Y-%m-%d}." in attribute_risk(frame, DATE, BOOK, SETTINGS).sentence()
    assert "wild moves" not in bridge.sentence()


def test_the_breaches_of_a_short_half_life_use_earlier_days_only(returns, bridge):
    book = returns[list(BOOK)] @ pd.Series(BOOK)
    book = (book - book.groupby(book.index > DATE).transform("mean")).to_numpy()
    limits = [2.3263 * np.average(book[:t] ** 2, weights=2 ** (np.arange(t) / 11)) ** 0.5 for t in range(252, 504)]
    assert f"and {np.sum(book[252:] < -np.array(limits))} for a model with an 11-day" in bridge.forecast_sentence()


@pytest.mark.parametrize("kind", ["returns", "levels"])
@pytest.mark.parametrize("size", [1e-12, 1e9])
def test_very_small_and_very_large_values_print_their_digits(returns, kind, size):
    result = attribute_risk(data.Panel(size * returns, kind=kind), DATE, BOOK, SETTINGS)
    text = " ".join([result.summary(), result.components_sentence(), result.hedge("S002").advice])
    assert not any(fault in text for fault in ("inf", "nan", "0.00000", " 0.0%"))


def test_the_settings_may_follow_the_date(returns):
    assert attribute_risk(returns, DATE, SETTINGS).settings == SETTINGS
    assert attribute_risk(returns, DATE, SETTINGS, BOOK).weights is not None


def test_stocks_and_bonds_in_2022_are_near_the_reference(real_data):
    panel = data.read_panel(real_data / "multi_asset_etf_daily_simple_returns.csv")
    result = attribute_risk(panel, "2021-12-31", {"SPY": 0.6, "IEF": 0.4}, replace(SETTINGS, window="1y"))
    np.testing.assert_allclose(100 * steps(result.by_holdings()), [7.9, 7.1, 0.8, 15.8], atol=0.1)
    assert "the correlation of SPY with IEF (−0.08 to 0.19)" in result.sentence()
