import numpy as np
import pytest

import data
from tests.data.made_up import assert_returns, log_returns_of, long_form, prices_of, said, simple_returns, upload

RETURNS = simple_returns()
PRICES = prices_of(RETURNS)
EXPECTED = log_returns_of(PRICES)


def read(text, **overrides):
    return data.read_panel(upload(text), **overrides)


@pytest.mark.parametrize("returns", [15 * RETURNS, 100 * RETURNS, 0.01 + RETURNS / 50, RETURNS.cumsum(), RETURNS[:1]])
def test_the_products_own_output_is_log_returns_in_decimals_whatever_they_look_like(returns):
    text = returns.to_csv(index_label="Date (log returns)")
    assert_returns(read(text), returns)
    assert_returns(read(text, percent=True), returns / 100)


@pytest.mark.parametrize("title", ["Daily returns (%)", "Returns in percent"])
def test_calm_returns_are_in_percent_where_the_heading_says_so(title):
    panel = read(f"{title}\n{(3 * RETURNS).to_csv()}")
    assert_returns(panel, np.log1p(0.03 * RETURNS))
    assert "small for percent" in said(panel)


@pytest.mark.parametrize("title", ["Top 10% by size", "Top 10 percent", "90th percentile", "pct_change"])
def test_a_mention_of_percent_is_no_unit(title):
    assert_returns(read(f"{title}\n{(4 * RETURNS).to_csv()}"), np.log1p(4 * RETURNS))


def test_files_that_are_read_in_different_units_get_a_warning():
    files = [upload((100 * RETURNS["AAA"]).to_csv(), "stock.csv"), upload(RETURNS["BBB"].to_csv(), "bond.csv")]
    assert "stock are read as percent, and those of bond as decimals" in said(data.read_panel(files))


@pytest.mark.parametrize(
    ("scale", "code"), [(1, "-0.9999"), (1, "-99.99%"), (1, "9999"), (100, "9999"), (100, "-999.9")]
)
def test_scaled_and_positive_codes_are_missing_returns(scale, code):
    returns = RETURNS.copy()
    returns.iloc[:10, 0] = np.nan
    cells = (100 * returns).map("{}%".format, na_action="ignore") if "%" in code else scale * returns
    assert_returns(read(cells.to_csv(na_rep=code)), np.log1p(returns))


def test_log_prices_are_read_as_such_where_the_heading_says_so():
    assert_returns(read("Log prices\n" + np.log(PRICES / 20).to_csv()), EXPECTED)
    assert_returns(read(long_form(np.log(PRICES), "ln_price").to_csv(index=False)), EXPECTED)


def test_a_ticker_does_not_make_values_logarithms():
    for heading in ("VOD LN Close", "LOG.Close"):
        np.testing.assert_allclose(read((PRICES["AAA"] / 5).rename(heading).to_csv()).returns, EXPECTED[["AAA"]])
    np.testing.assert_allclose(
        read(RETURNS["AAA"].rename("VOD LN Return").to_csv()).returns, np.log1p(RETURNS[["AAA"]])
    )


def test_pegged_closes_are_not_gross_returns():
    prices = 1 + RETURNS / 20
    assert_returns(read(long_form(prices).to_csv(index=False)), log_returns_of(prices))


def test_prices_of_a_few_ticks_are_prices():
    prices = (0.02 + 0.01 * (RETURNS > 0.004)).round(2)
    assert_returns(read(prices.to_csv()), log_returns_of(prices))


def test_one_return_beside_a_risk_free_rate_is_a_return():
    table = RETURNS[["AAA"]].assign(RF=np.linspace(1e-4, 2e-4, len(RETURNS)))
    assert_returns(read(table.to_csv()), np.log1p(RETURNS[["AAA"]]))


def test_smooth_values_near_zero_under_a_heading_of_returns_are_not_prices():
    with pytest.raises(data.DataError, match="headed as returns"):
        read(long_form(0.003 + RETURNS / 100, "Return").to_csv(index=False))


@pytest.mark.parametrize(
    ("text", "doubt"), [("Treasury yields\n" + PRICES.to_csv(), "yields"), ((100 + 100 * RETURNS).to_csv(), "gross")]
)
def test_values_that_only_look_like_prices_get_a_warning(text, doubt):
    assert any(note.kind == "warning" and doubt in note.text for note in read(text).notes)


def test_more_currencies_are_stripped():
    assert_returns(read(PRICES.map("{} BRL".format).to_csv()), EXPECTED)


def test_a_number_that_is_cut_short_is_not_taken_for_a_price():
    text = PRICES.to_csv().rstrip()
    expected = EXPECTED.copy()
    expected.iloc[-1, 2:] = np.nan
    assert_returns(read(text[: text.rindex(",") - 14]), expected)
    assert "cut short" in said(read(text[: text.rindex(",") + 3]))
    assert "cut short" not in said(read(text))


@pytest.mark.parametrize("scale", [1, 100])
@pytest.mark.parametrize("first_row", [0, 1])
def test_cumulative_returns_of_a_rising_market_are_not_read_as_prices(scale, first_row):
    prices = prices_of(simple_returns(300, 8) + 0.003)
    with pytest.raises(data.DataError, match="cumulative returns"):
        read((scale * (prices / prices.iloc[0] - 1))[first_row:].to_csv())


def test_prices_that_are_zero_before_a_listing_are_no_cumulative_returns():
    prices = PRICES.copy()
    prices.iloc[:10, :3] = 0
    assert_returns(read(prices.to_csv()), log_returns_of(prices.where(prices > 0)))


@pytest.mark.parametrize(("values", "expected"), [(PRICES, EXPECTED), (RETURNS, np.log1p(RETURNS))])
def test_dummy_variables_and_weekday_numbers_are_not_assets(values, expected):
    panel = read(values.assign(crisis=(values.index > "2021-02") * 1, wd=values.index.day_of_week).to_csv())
    assert_returns(panel, expected)
    assert "crisis and wd" in said(panel)


def test_one_asset_in_percent_among_decimals_is_named():
    with pytest.raises(data.DataError, match="only those of BBB"):
        read(RETURNS.assign(BBB=200 * RETURNS["BBB"]).to_csv())


def test_a_table_as_pandas_prints_it_keeps_each_name_over_its_values():
    assert_returns(read(PRICES.to_string(float_format="{:.12f}".format)), EXPECTED)
