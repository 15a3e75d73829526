import numpy as np
import pandas as pd
import pytest

import data
from tests.data.made_up import assert_returns, log_returns_of, long_form, prices_of, said, simple_returns, upload
from tests.data.old_excel import old_workbook

RETURNS = simple_returns()
PRICES = prices_of(RETURNS)
EXPECTED = log_returns_of(PRICES)
MONTHLY = simple_returns(frequency="ME")


def assert_read(content, expected):
    panel = data.read_panel(upload(content))
    assert_returns(panel, expected)
    assert_returns(data.read_panel(upload(content), **panel.choices), expected)
    return panel


def counted_from(origin):
    return PRICES.set_axis((PRICES.index - pd.Timestamp(origin)).days).to_csv()


@pytest.mark.parametrize(
    "form",
    [
        "%d/%m/%Y 17.30.00",
        "%Y%m%d 16:00:00 US/Eastern",
        "%Y%m%d160000",
        "%Y%m%dT160000Z",
        "%a %b %d %Y 00:00:00 GMT+0100 (CET)",
        "%a %b %d 00:00:00 EST %Y",
        "%Y년 %m월 %d일",
        "Mo., %d.%m.%Y",
        "%y-%b-%d",
    ],
)
def test_rarer_spellings_give_the_same_days(form):
    assert_read(PRICES.set_axis([day.strftime(form) for day in PRICES.index]).to_csv(), EXPECTED)


def test_a_year_before_a_month_name_crosses_the_century():
    prices = prices_of(simple_returns(400, start="1999-10-01"))
    assert_read(prices.to_csv(date_format="%y-%b-%d"), log_returns_of(prices))


def test_a_quarter_may_come_before_its_year():
    returns = simple_returns(20, frequency="QE")
    assert_read(returns.set_axis([f"Q{day.quarter} {day.year}" for day in returns.index]).to_csv(), np.log1p(returns))


@pytest.mark.parametrize(("origin", "program"), [("1899-12-30", "Excel"), ("1960", "Stata"), ("1970", "of R")])
def test_day_numbers_count_from_the_origin_that_makes_them_trading_days(origin, program):
    assert program in said(assert_read(counted_from(origin), EXPECTED))


def test_day_numbers_from_1904_get_a_warning():
    assert "1904" in said(data.read_panel(upload(counted_from("1904"))))


def test_matlabs_day_numbers_and_unix_microseconds_are_dates():
    for numbers in ([day.toordinal() + 366 for day in PRICES.index], PRICES.index.as_unit("us").astype("int64")):
        assert_read(PRICES.set_axis(pd.Index(numbers, name="Date")).to_csv(), EXPECTED)


def test_six_digit_dates_of_the_seventies_are_not_matlabs():
    prices = prices_of(simple_returns(start="1973-01-04"))
    assert_read(prices.to_csv(date_format="%y%m%d"), log_returns_of(prices))


@pytest.mark.parametrize(("returns", "period"), [(RETURNS, "D"), (MONTHLY, "M")])
def test_periods_in_parquet_are_their_last_days(returns, period):
    assert_read(returns.to_period(period).to_parquet(), np.log1p(returns))


def test_a_return_belongs_to_the_end_of_its_period():
    table = long_form(MONTHLY, "Return").rename(columns={"Date": "End Date"})
    table.insert(0, "Start Date", table["End Date"] - pd.offsets.MonthBegin())
    assert_read(table.to_csv(index=False), np.log1p(MONTHLY))
    across = MONTHLY.set_axis([f"Return {day:%Y-%m}-01 to {day:%Y-%m-%d} USD" for day in MONTHLY.index]).T
    assert_read(across.to_csv(), np.log1p(MONTHLY))


@pytest.mark.parametrize("as_prices", [True, False])
def test_last_trading_days_and_month_ends_are_the_same_months(as_prices):
    values = prices_of(MONTHLY) if as_prices else MONTHLY
    trading = values.set_axis(simple_returns(frequency="BME").index)
    panel = data.read_panel([upload(values.iloc[:, :2].to_csv(), "a"), upload(trading.iloc[:, 2:].to_csv(), "b")])
    assert_returns(panel, log_returns_of(values) if as_prices else np.log1p(values))
    assert "different days" in said(panel)


def test_a_row_for_each_year_and_a_column_for_each_month_is_refused():
    months = pd.date_range("2021", periods=12, freq="MS").strftime("%b")
    table = simple_returns(15, 12).set_axis(months, axis=1).set_axis(pd.RangeIndex(2005, 2020, name="Year"))
    with pytest.raises(data.DataError, match="a row for each month"):
        data.read_panel(upload(table.to_csv()))


def test_an_xls_workbook_gives_its_dates_and_numbers():
    content = old_workbook([["Closing prices"], [], ["Date", *PRICES], *PRICES.itertuples()])
    assert assert_read(content, EXPECTED).choices["sheet"] == "Prices"
    with pytest.raises(data.DataError, match="damaged"):
        data.read_panel(upload(content[:700]))
