import numpy as np
import pandas as pd
import pytest

import data
from tests.data.made_up import (
    assert_returns,
    bars_of,
    log_returns_of,
    long_form,
    prices_of,
    said,
    simple_returns,
    upload,
)

RETURNS = simple_returns()
PRICES = prices_of(RETURNS)


def read(frame, **overrides):
    return data.read_panel(upload(frame.to_csv()), **overrides)


def with_cell(frame, text):
    frame = frame.astype(object)
    frame.iloc[20, 1] = text
    return frame


MARKS = [
    "",
    "NA",
    "null",
    "None",
    "-",
    "#N/A N/A",
    "$$ER: E100,NO DATA",
    "-99.99",
    "-999",
    "C",
    "-66",
    "-88.0",
    "inf",
    "halted",
]


@pytest.mark.parametrize("mark", MARKS)
def test_a_missing_mark_costs_one_return_or_the_two_that_span_the_price(mark):
    assert_returns(read(with_cell(RETURNS, mark)), np.log1p(with_cell(RETURNS, np.nan).astype(float)))
    assert_returns(read(with_cell(PRICES, mark)), log_returns_of(with_cell(PRICES, np.nan).astype(float)))


@pytest.mark.parametrize("price", [0, -37.63])
def test_a_price_of_zero_or_less_is_missing_and_named(price):
    panel = read(with_cell(PRICES, price))
    assert_returns(panel, log_returns_of(with_cell(PRICES, np.nan).astype(float)))
    assert f"BBB on {PRICES.index[20].date()}" in said(panel)


def test_a_holiday_of_most_assets_does_not_cost_them_the_next_day():
    prices = PRICES.copy()
    prices.iloc[20, 1:] = np.nan
    panel = read(prices)
    assert_returns(panel, log_returns_of(PRICES.drop(PRICES.index[20])))
    assert str(PRICES.index[20].date()) in said(panel)


def test_a_long_gap_in_the_dates_is_named():
    assert "no rows between 2021-01-15 and 2021-03-01" in said(read(PRICES.drop(PRICES.index[10:40])))


@pytest.mark.parametrize(
    "spell",
    [
        lambda x: f"{100 * x:.10f}%",
        lambda x: f"{100 * x:.10f} %".replace(".", ","),
        lambda x: f"({-x:.12f})" if x < 0 else f"{x:.12f}",
        lambda x: f"{x:+.12f}".replace("-", "−"),
        lambda x: f"{x:.12f}".replace("0.", "."),
        lambda x: f"{x:.10E}",
        lambda x: 1 + x,
    ],
)
def test_every_spelling_of_a_return_is_read(spell):
    assert_returns(read(RETURNS.map(spell)), np.log1p(RETURNS))


@pytest.mark.parametrize(
    ("heading", "value"), [("Daily log returns\n", "value"), ("", "log_ret"), ("", "Log Return"), ("", "logret")]
)
def test_returns_are_logarithms_where_the_heading_says_so(heading, value):
    assert_returns(data.read_panel(upload(heading + long_form(RETURNS, value).to_csv(index=False))), RETURNS)


def test_a_files_name_says_nothing_of_its_values():
    assert_returns(data.read_panel(upload(RETURNS.to_csv(), "log_returns_percent.csv")), np.log1p(RETURNS))


@pytest.mark.parametrize(("frequency", "scale"), [("B", 0.2), ("B", 5), ("W-FRI", 2), ("ME", 1), ("ME", 10)])
def test_calm_and_wild_returns_get_the_right_unit_at_every_frequency(frequency, scale):
    returns = scale * simple_returns(frequency=frequency)
    assert_returns(read(returns), np.log1p(returns))
    assert_returns(read(100 * returns), np.log1p(returns))


def test_prices_near_one_are_not_gross_returns():
    prices = (1 + RETURNS / 10).cumprod()
    assert_returns(read(prices), log_returns_of(prices))


def test_columns_of_another_nature_are_named_and_can_be_kept():
    returns = RETURNS.assign(Rate=np.linspace(0.01, 0.02, len(RETURNS)))
    assert_returns(read(returns), np.log1p(RETURNS))
    assert "Rate" in said(read(returns))
    assert_returns(read(returns, keep_columns=True), np.log1p(returns))
    assert_returns(read(PRICES.assign(Change=RETURNS["AAA"])), log_returns_of(PRICES))


def test_a_column_in_other_units_is_named():
    notes = read(RETURNS.assign(DDD=100 * RETURNS["DDD"].clip(lower=-0.009))).notes
    assert any("units" in str(note) and note.subjects == ("DDD",) for note in notes)


BARS = bars_of(PRICES["AAA"])
WIDE = PRICES.to_csv()
VOLUMES = pd.DataFrame({name: bars_of(PRICES[name], seed)["Volume"] for seed, name in enumerate(PRICES)})
MINUTES = PRICES.set_axis(pd.date_range("2021-01-04 09:30", periods=len(PRICES), freq="min", name="Date"))
REFUSED = {
    "empty": ("", "empty"),
    "binary": (bytes(range(256)) * 9, "binary"),
    "a web page": ("<!DOCTYPE html><html>Sign in</html>", "web page"),
    "prose": ("Dear all,\nthe prices will follow.\n", "No table"),
    "a heading alone": ("Date,AAA,BBB\n", "No table"),
    "dates alone": ("Date\n2021-01-04\n2021-01-05\n2021-01-06\n", "no numbers"),
    "a broken archive": (b"PK\x03\x04" + bytes(99), "damaged"),
    "broken Parquet": (PRICES.to_parquet()[:900], "damaged"),
    "volumes": (VOLUMES.to_csv(), "neither prices nor returns"),
    "market values": ("Market cap\n" + WIDE, "neither prices nor returns"),
    "long market values": (long_form(PRICES, "MarketCap").to_csv(index=False), "neither prices nor returns"),
    "cumulative returns": (simple_returns(400).cumsum().to_csv(), "neither prices nor returns"),
    "basis points": ((10_000 * RETURNS).to_csv(), "basis points"),
    "bars in an unknown language": (BARS.set_axis(list("vwxyz"), axis=1).to_csv(), "open, high, low and close"),
    "unknown value columns": (long_form(PRICES, "p").assign(q=1.5).to_csv(index=False), "Choose from p and q"),
    "minutes": (MINUTES.to_csv(), "two values on 2021-01-04"),
    "minutes in a column": (MINUTES.assign(Time=MINUTES.index.time).to_csv(date_format="%F"), "two values"),
    "a day that does not exist": (WIDE.replace("2021-02-26", "2021-02-30"), "2021-02-30"),
    "a misprinted date": (WIDE.replace("2021-02-26", "2O21-02-26"), "'2O21-02-26' in row 41"),
    "either order of day and month": ("Date,AAA\n01/02/2021,5.1\n02/01/2021,5.2\n", "date order"),
    "both orders": (WIDE.replace("2021-01-14", "14/01/2021").replace("2021-01-15", "01/15/2021"), "two orders"),
    "unquoted thousands": (PRICES.map("{:,.2f}".format).to_csv().replace('"', ""), "Row 2 has"),
    "both decimal marks": (with_cell(PRICES, "510,25").to_csv(), "'510,25' in row 22"),
    "an open quote": (WIDE.replace("2021-01-14,", '2021-01-14,"'), "never closed"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_what_cannot_be_read_safely_is_refused_with_its_cause(case):
    content, cause = REFUSED[case]
    with pytest.raises(data.DataError, match=cause):
        data.read_panel(upload(content))


@pytest.mark.parametrize(
    "overrides",
    [
        {"kind": "volumes"},
        {"colour": "red"},
        {"sheet": "Other"},
        {"table": 2},
        {"encoding": "klingon"},
        {"date_column": "Other"},
        {"id_column": "Other"},
        {"value_column": "Other"},
        {"start": "01/02/2020"},
    ],
)
def test_an_option_that_does_not_fit_is_refused_by_name(overrides):
    ((option, value),) = overrides.items()
    with pytest.raises(data.DataError, match=option if option == "colour" else str(value)):
        data.read_panel(upload(WIDE), **overrides)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(data.DataError, match=r"absent\.csv: The file cannot be opened"):
        data.read_panel([upload(WIDE), tmp_path / "absent.csv"])


def test_files_of_different_frequencies_are_refused():
    monthly = prices_of(simple_returns(frequency="ME")).add_prefix("M")
    with pytest.raises(data.DataError, match="one frequency"):
        data.read_panel([upload(WIDE, "daily.csv"), upload(monthly.to_csv(), "monthly.csv")])


def test_a_file_cut_short_gets_a_warning():
    assert "cut short" in said(data.read_panel(upload(WIDE[:-30])))
