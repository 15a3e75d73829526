import numpy as np
import pandas as pd
import pytest

import data
from tests.data.made_up import assert_returns, log_returns_of, prices_of, said, simple_returns, upload

PRICES = prices_of(simple_returns(200, 6, start="2021-01-06"))  # From a Wednesday to a Tuesday.
RULES = {"weekly": "W-FRI", "monthly": "BME"}


def read(frame, **overrides):
    return data.read_panel(upload(frame.to_csv()), **overrides)


def whole_periods(prices, frequency="weekly"):
    return log_returns_of(prices.resample(RULES[frequency]).last())[:-1]


@pytest.mark.parametrize("frequency", RULES)
@pytest.mark.parametrize("given", [PRICES, PRICES.pct_change()[1:]], ids=["prices", "returns"])
def test_whole_periods_run_from_close_to_close_and_part_periods_are_named(given, frequency):
    panel = read(given).resample(frequency)
    assert_returns(panel, whole_periods(PRICES, frequency))
    assert f"and {PRICES.index[-1].date()}" in said(panel)


@pytest.mark.parametrize("frequency", RULES)
def test_a_first_and_a_last_period_that_are_whole_are_kept(frequency):
    prices = PRICES["2021-01-29":"2021-04-30"]
    expected = log_returns_of(prices.resample(RULES[frequency]).last())
    assert_returns(read(prices).resample(frequency), expected)
    assert_returns(read(prices.pct_change()[1:]).resample(frequency), expected)
    assert_returns(read(PRICES).select(start="2021-02-01", end="2021-04-30").resample(frequency), expected)


def test_prices_bridge_a_hole_and_a_lost_return_costs_its_week():
    prices, returns = PRICES.copy(), PRICES.pct_change()[1:]
    prices.loc["2021-02-10", "AAA"] = prices.loc["2021-03-12", "BBB"] = returns.loc["2021-02-10", "AAA"] = np.nan
    assert_returns(read(prices).resample("weekly"), whole_periods(prices))
    expected = whole_periods(PRICES)
    expected.loc["2021-02-12", "AAA"] = np.nan
    assert_returns(read(returns).resample("weekly"), expected)


@pytest.mark.parametrize("as_given", [lambda prices: prices, lambda prices: prices.pct_change()[1:]])
def test_the_weeks_of_a_listing_a_suspension_and_a_delisting_are_missing(as_given):
    prices = PRICES.copy()
    prices.loc[:"2021-02-09", "AAA"] = prices.loc["2021-06-10":, "BBB"] = np.nan
    prices.loc["2021-04-05":"2021-04-20", "CCC"] = np.nan
    expected = whole_periods(PRICES)
    expected.loc[:"2021-02-12", "AAA"] = expected.loc["2021-06-11":, "BBB"] = np.nan
    expected.loc["2021-04-09":"2021-04-23", "CCC"] = np.nan
    assert_returns(read(as_given(prices)).resample("weekly"), expected)


def test_a_suspect_return_follows_its_week_and_one_that_was_left_out_does_not_come_back():
    prices = PRICES.copy()
    prices.loc["2021-03-09", "AAA"] /= 100
    prices.loc["2021-05-05":, "BBB"] /= 20
    weekly = read(prices).resample("weekly")
    assert weekly.suspects[["asset", "date"]].to_numpy().tolist() == [["BBB", pd.Timestamp("2021-05-07")]]
    expected = whole_periods(PRICES)
    expected.loc["2021-05-07", "BBB"] = np.nan
    assert_returns(weekly.without_suspects(), expected)
    assert_returns(read(prices).without_suspects([("BBB", "2021-05-05")]).resample("weekly"), expected)


def test_a_panel_is_never_made_finer_and_stays_as_it_is_at_its_own_frequency():
    monthly = read(PRICES).resample("monthly")
    assert monthly.resample("monthly") is monthly
    with pytest.raises(data.DataError, match="cannot be made weekly"):
        monthly.resample("weekly")
    with pytest.raises(data.DataError, match="weekly or monthly"):
        monthly.resample("hourly")
    with pytest.raises(data.DataError, match="no whole month"):
        read(PRICES[:10]).resample("monthly")
