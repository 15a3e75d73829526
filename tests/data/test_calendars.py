"""Markets with different holidays, and thin trading."""

import numpy as np
import pandas as pd
import pytest

import data
from core.preparation import prepare
from tests.data.made_up import assert_returns, log_returns_of, long_form, prices_of, said, simple_returns, upload

PRICES = prices_of(simple_returns(520, 12, start="2019-01-07"))


def with_holidays(*sizes):
    """Each market is shut on a dozen days a year of its own."""
    prices, rng = PRICES.iloc[:, : sum(sizes)].copy(), np.random.default_rng(0)
    for stop, size in zip(np.cumsum(sizes), sizes, strict=True):
        prices.iloc[rng.choice(np.arange(5, 515), 24, replace=False), stop - size : stop] = np.nan
    return prices


SHAPES = {
    "wide": lambda prices: upload(prices.to_csv()),
    "long": lambda prices: upload(long_form(prices).dropna().to_csv(index=False)),
    "many files": lambda prices: [upload(prices[name].dropna().to_csv(), f"{name}.csv") for name in prices],
}


@pytest.mark.parametrize(
    ("sizes", "shape"),
    [
        ((6, 6), "wide"),
        ((6, 6), "many files"),
        ((9, 3), "long"),
        ((4, 4, 4), "wide"),
        ((11, 1), "wide"),
        ((1, 1), "many files"),
        ((1, 1, 1, 1, 1), "wide"),
    ],
)
def test_several_calendars_keep_every_asset_and_every_move(sizes, shape):
    prices = with_holidays(*sizes)
    panel = data.read_panel(SHAPES[shape](prices))
    assert_returns(panel, log_returns_of(prices.dropna()))
    assert str(prices.index[prices.isna().any(axis=1)][0].date()) in said(panel)


@pytest.mark.parametrize("as_returns", [False, True])
def test_weeks_end_on_the_last_day_that_all_markets_traded(as_returns):
    prices = with_holidays(6, 6)
    given = prices.apply(lambda column: column.dropna().pct_change())[1:] if as_returns else prices
    shared = prices.dropna()
    ends = shared.groupby(shared.index.to_period("W-FRI")).tail(1)
    assert_returns(data.read_panel(upload(given.to_csv())).resample("weekly"), log_returns_of(ends))


def test_coins_beside_stocks_lose_their_weekends_and_no_move():
    prices = prices_of(simple_returns(200, 8, frequency="D"))
    prices.iloc[prices.index.day_of_week > 4, :3] = np.nan
    assert_returns(data.read_panel(upload(prices.to_csv())), log_returns_of(prices.dropna()))


def test_holes_in_one_asset_cost_the_others_no_day():
    prices = PRICES.copy()
    prices.iloc[np.random.default_rng(0).choice(520, 15, replace=False), 0] = np.nan
    assert_returns(data.read_panel(upload(prices.to_csv())), log_returns_of(prices))


@pytest.mark.parametrize("between_trades", [pd.DataFrame.ffill, lambda prices: prices], ids=["unchanged", "blank"])
def test_a_thin_panel_keeps_its_trading_days_and_works_weekly(between_trades):
    traded = np.random.default_rng(0).random(PRICES.shape) < 0.45
    traded[[0, -1]] = True
    prices = between_trades(PRICES.where(traded))
    panel = data.read_panel(upload(prices.to_csv()))
    assert "no price" not in said(panel)
    weekly = panel.resample("weekly")
    assert_returns(weekly, log_returns_of(prices.resample("W-FRI").last()))
    assert len(prepare(weekly).days) == 103
