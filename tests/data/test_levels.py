"""Yields and spreads, which are differenced, and the prices and returns that must not pass for them."""

import numpy as np
import pandas as pd
import pytest

import data
from tests.data.made_up import assert_returns, log_returns_of, long_form, prices_of, said, simple_returns, upload

RETURNS = simple_returns(120)
MOVES = (3 * RETURNS).round(2)
TENORS = ["3 Mo", "2 Yr", "5 Yr", "10 Yr"]
YIELDS = MOVES.cumsum() + np.array([2.0, 2.5, 3.0, 3.5])
CURVE = YIELDS.set_axis(TENORS, axis=1)
CHEAP = prices_of(RETURNS) / prices_of(RETURNS).iloc[0] * [1.1, 0.8, 7.4, 1.6]


def read(frame, above="", **overrides):
    return data.read_panel(upload(above + frame.to_csv(index="Date" not in frame)), **overrides)


def named(frame, names):
    return frame.set_axis(names.split(","), axis=1)


def assert_levels(panel, levels, unit="percentage points"):
    assert (panel.kind, panel.unit) == ("levels", unit)
    assert_returns(panel, levels.diff()[1:])


def warnings(panel):
    return " ".join(note.text for note in panel.notes if note.kind == "warning")


@pytest.mark.parametrize(
    "names",
    [
        "3 Mo,2 Yr,5 Yr,10 Yr",
        "US3M,US2Y,US5Y,US10Y",
        "3-month,2-year,5-year,Long",
        "DGS3MO,DGS2,DFII5,T10Y2Y",
        "USGG3M Index,GDBR2 Index,GUKG5 Index,GJGB10 Index",
        "1年,2年,5年,10年",
        "3 Monate,2 Jahre,5 Jahre,10 Jahre",
        "0.25,2,5,10",
        "m3,y2,y5,y10",
        "Bund yield,OAT yield,BTP yield,Gilt yield",
        "Prime rate,Mortgage rate,Call rate,Lending rate",
        "２Ｙ,５Ｙ,１０Ｙ,３０Ｙ",
    ],
)
def test_maturities_and_rates_as_names_are_levels_and_the_guess_can_be_changed(names):
    levels = named(YIELDS, names)
    panel = read(levels)
    assert_returns(panel, levels.diff()[1:])
    assert any(note.kind == "guess" and note.option == "kind" and "levels" in note.text for note in panel.notes)
    again = read(levels, **panel.choices)
    assert (again.kind, again.unit, again.digest()) == ("levels", panel.unit, panel.digest())
    as_prices = read(levels, kind="prices")
    assert_returns(as_prices, log_returns_of(levels))
    assert "look like yields" in warnings(as_prices)


@pytest.mark.parametrize(
    "above",
    [
        "Government bond yields\n",
        "Interest Rate,,,,(Unit : %)\n",
        "Zinsstruktur (Prozent)\n",
        "Description,Yield of A,Yield of B,Yield of C,Yield of D\nUnit:,Percent,Percent,Percent,Percent\n",
    ],
)
def test_a_preamble_makes_levels(above):
    assert_levels(read(YIELDS, above), YIELDS)


@pytest.mark.parametrize("value", ["Yield", "YLD_YTM_MID", "Spread", "Rate"])
def test_a_long_table_of_levels(value):
    assert_levels(read(long_form(CURVE, value, "Tenor")), CURVE)


def test_maturities_in_years_name_a_long_tables_series_and_levels_asked_for_come_from_the_yields():
    levels = named(YIELDS, "0.25,0.5,2.5,10.0")
    assert_levels(read(long_form(levels, "Yield", "Maturity")), levels)
    both = long_form(YIELDS, "Yield").assign(Price=long_form(100 * CHEAP)["Close"])
    assert_returns(read(both), log_returns_of(CHEAP))
    assert_levels(read(both, kind="levels"), YIELDS)


@pytest.mark.parametrize("shift", [-2.1, -3.0, -9.0])
def test_values_below_zero_are_levels_whatever_their_names(shift):
    assert_levels(read(YIELDS + shift), YIELDS, None)


def test_yields_at_zero_and_spreads_at_a_missing_code_are_values():
    floor = (CURVE - CURVE.median()).clip(lower=0).round(2)
    assert_levels(read(floor, "Percent\n"), floor)
    spreads = (100 * (YIELDS - YIELDS.iloc[60])).round() - 66
    assert_levels(read(spreads, "Swap spreads, bp\n"), spreads, "basis points")


def test_high_yields_whole_basis_points_and_a_few_rows_near_zero_are_levels():
    for levels, above in ((15 * CURVE, "Bond yields\n"), ((100 * CURVE).round(), ""), (CURVE[:6] - 2.5, "")):
        assert_returns(read(levels, above), levels.diff()[1:])


def test_percent_signs_give_the_changes_of_the_plain_numbers():
    assert_levels(read(YIELDS.map("{:.2f}%".format)), YIELDS)


@pytest.mark.parametrize(
    ("frame", "above"),
    [
        (named(CHEAP, "USD,GBP,DKK,CHF"), "Euro foreign exchange reference rates\n"),
        (named(CHEAP, "USD,GBP,DKK,CHF"), "Daily rates\n"),
        (named(CHEAP, "Euro,Pound sterling,Danish krone,Swiss franc"), "Spot rates\n"),
        (named(CHEAP, "EURUSD 1M,EURUSD 3M,EURUSD 6M,EURUSD 1Y"), "Forward rates\n"),
        (named(CHEAP, "1M,2M,3M,6M"), "Natural gas futures\n"),
        (named(CHEAP, "3M,BP,OIS,CDS"), ""),
        (named(CHEAP, "1,2,3,4"), ""),
        (named(CHEAP, "M1,M2,M3,M4"), ""),
        (CHEAP, "High yield bond funds\n"),
        (named(100 * CHEAP, "Treasury 1-3 Yr,Treasury 3-7 Yr,Treasury 7-10 Yr,Treasury 20 Yr"), ""),
        *((CHEAP[["AAA"]].rename(columns={"AAA": name}), "") for name in ("BP", "bp", "OIS", "OAS")),
    ],
)
def test_prices_and_exchange_rates_are_not_levels(frame, above):
    panel = read(frame, above)
    assert panel.kind == "returns"
    assert_returns(panel, log_returns_of(frame))


def test_a_long_table_of_exchange_rates_is_prices():
    rates = named(CHEAP, "USD,GBP,DKK,CHF")
    assert_returns(read(long_form(rates, "Rate", "Currency")), log_returns_of(rates))


@pytest.mark.parametrize("above", ["", "Returns of yield curve portfolios\n", "Change, % of 100\n"])
def test_returns_by_maturity_are_returns(above):
    returns = RETURNS.set_axis(TENORS, axis=1)
    assert_returns(read(returns, above), np.log1p(returns))


def test_changes_in_yields_are_taken_as_they_are():
    changes = (100 * MOVES).set_axis(TENORS, axis=1)
    panel = read(changes, "Daily changes, basis points\n")
    assert_returns(panel, changes)
    assert panel.measure == "changes in basis points"
    np.testing.assert_allclose(panel.chart_series(), changes.mean(axis=1).cumsum())


def test_basis_points_never_pass_for_percent_in_silence():
    assert "basis points" in warnings(read(100 * YIELDS, "CDS spreads\n"))
    assert "basis points" in warnings(read(100 * CURVE, "Spreads in percent\n"))
    assert "another unit" in warnings(read(CURVE * [1, 1, 1, 100]))
    assert "may be in basis points" in warnings(read(500 * RETURNS))
    assert "may be in basis points" in warnings(read((200 * RETURNS).round()))
    assert "basis points" not in said(read(100 * RETURNS))
    assert_returns(read(points := (1e4 * RETURNS).round(), "Returns (bps)\n"), np.log1p(points / 1e4))


def test_a_yield_among_prices_is_named():
    assert "with the rest: DGS10" in warnings(read(CHEAP.assign(DGS10=YIELDS["AAA"])))


def test_files_of_one_series_each_are_joined_if_of_one_kind():
    def files(frame):
        return [upload(frame[name].rename("Close").to_csv(), f"{name}.csv") for name in frame]

    assert_levels(data.read_panel(files(CURVE)), CURVE)
    with pytest.raises(data.DataError, match="files of one kind"):
        data.read_panel(files(CURVE) + files(CHEAP))
    stocks = CHEAP.assign(EEE=CHEAP["AAA"] ** 2, **{"3M": CHEAP["BBB"] ** 2})
    assert_returns(data.read_panel(files(stocks)), log_returns_of(stocks))


def test_levels_are_charted_and_resampled_without_compounding():
    levels = CURVE - 3
    levels.iloc[:50, 3] = np.nan
    panel = read(levels)
    np.testing.assert_allclose(panel.chart_series(), levels.iloc[1:, :3].mean(axis=1))
    np.testing.assert_allclose(panel.with_index("2 Yr").chart_series(), levels["2 Yr"][1:])
    assert_levels(panel.resample("weekly"), levels.resample("W-FRI").last())


def test_a_bad_quote_is_suspect_and_an_ordinary_move_off_zero_is_not():
    levels = CURVE - CURVE.min() + 0.01
    assert read(levels).suspects.empty
    levels.iloc[40, 1] += 25
    panel = read(levels)
    assert list(panel.suspects["date"]) == list(levels.index[40:42])
    assert "Suspect changes" in said(panel)
    assert panel.without_suspects().returns.isna().sum().tolist() == [0, 2, 0, 0]


@pytest.mark.parametrize("panel", [read(CURVE), read(100 * CURVE, "bp\n"), read(YIELDS - 3)], ids=lambda p: p.measure)
def test_changes_that_were_written_out_read_back_the_same(panel):
    back = data.read_panel(upload(panel.returns.to_csv(index_label=f"Date ({panel.measure})")))
    assert (back.kind, back.unit, back.digest()) == ("levels", panel.unit, panel.digest())


def test_the_treasury_file_is_levels_and_the_exchange_rates_are_prices(real_data):
    path = real_data / "ust_yields_percent.csv"
    assert_levels(data.read_panel(path), pd.read_csv(path, index_col=0, parse_dates=True).dropna(how="all"))
    assert data.read_panel(real_data / "ecb_fx_per_eur.csv").choices["kind"] == "prices"
