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

RETURNS = simple_returns(120)
PRICES = prices_of(RETURNS)
EXPECTED = log_returns_of(PRICES)
OTHER = prices_of(simple_returns(120, seed=1))
BARS = bars_of(PRICES["AAA"])
LONG = long_form(PRICES)


def read(*frames, **overrides):
    return data.read_panel(upload(pd.concat(frames, axis=1).to_csv(), "AAA.csv"), **overrides)


@pytest.mark.parametrize(
    "names",
    [
        ["DATE", "RET", "VOL", "MAR"],
        ["OPEN", "LOW", "RET", "VOL"],
        ["PX", "CLOSE", "LAST", "IBM"],
        ["OPEN", "LOW", "VOL"],
        ["Low", "High", "Value"],
    ],
)
def test_assets_named_like_fields_are_known_by_moving_apart(names):
    for values, expected in ((PRICES, EXPECTED), (RETURNS, np.log1p(RETURNS))):
        values, expected = (frame.iloc[:, : len(names)].set_axis(names, axis=1) for frame in (values, expected))
        panel = read(values)
        assert_returns(panel, expected)
        assert_returns(read(values, **panel.choices), expected)


def test_fields_in_capitals_stay_fields():
    assert_returns(read(BARS[["Open", "Low", "Close"]].rename(columns=str.upper)), EXPECTED[["AAA"]])


def test_a_field_among_words_that_move_apart_gets_a_warning():
    assert "layout to wide" in said(read(PRICES.set_axis(["Price", "Gold", "Oil", "Copper"], axis=1)))


JOINED = {
    "codes": (OTHER.add_suffix("(P)"), PRICES.add_suffix("(RI)~U$"), OTHER.add_suffix("(MV)")),
    "a code beside none": (OTHER, PRICES.add_suffix("(RI)")),
    "a field beside none": (OTHER, PRICES.add_suffix(" - TOT RETURN IND"), OTHER.add_suffix(" - MARKET VALUE")),
    "volumes beside none": (PRICES, OTHER.add_suffix("_vol")),
    "returns for only one": (PRICES.add_suffix(" Close"), RETURNS[["AAA"]].add_suffix(" Return")),
}


@pytest.mark.parametrize("case", JOINED)
def test_several_fields_of_a_security_make_one_asset(case):
    assert_returns(read(*JOINED[case]), EXPECTED)


@pytest.mark.parametrize(
    "names",
    [
        ["World Net Return", "DAX Total Return", "FTSE Price Index", "T. Rowe Price"],
        ["Fund(A)", "Fund(B)", "Fund (P)", "Fund"],
        ["Large Cap", "Small Market Cap", "High Turnover", "Low Volume"],
    ],
)
def test_names_that_end_like_fields_stay_whole(names):
    assert_returns(read(RETURNS.set_axis(names, axis=1)), np.log1p(RETURNS).set_axis(names, axis=1))


def test_market_values_under_their_code_are_refused():
    with pytest.raises(data.DataError, match="neither prices nor returns"):
        read(PRICES.add_suffix("(MV)"))


@pytest.mark.parametrize(
    ("best", "other"),
    [
        ("P_PRICE", "P_PRICE_OPEN"),
        ("TR.PriceClose", "TR.Volume"),
        ("IQ_CLOSE_ADJ", "IQ_CLOSE"),
        ("Close USD", "Low USD"),
    ],
)
def test_fields_are_known_behind_an_affix_that_they_share(best, other):
    table = long_form(OTHER, other).assign(**{best: LONG["Close"]})
    assert_returns(data.read_panel(upload(table.to_csv(index=False))), EXPECTED)


@pytest.mark.parametrize(
    "headings",
    [
        ["Açılış", "Yüksek", "Düşük", "Şimdi", "Hac."],
        ["OPEN_PRC", "HIGH_1", "LOW_1", "TRDPRC_1", "ACVOL_UNS"],
        ["Open", "High", "Low", "Close Close price adjusted for splits.", "Volume"],
    ],
)
def test_more_headings_of_bars_are_known(headings):
    assert_returns(read(BARS.set_axis(headings, axis=1)), EXPECTED[["AAA"]])


def test_unknown_bars_without_an_open_are_not_three_assets():
    with pytest.raises(data.DataError, match="Choose the value column"):
        read(BARS[["High", "Low", "Close"]].set_axis(["Ylin", "Alin", "Päätös"], axis=1))


def test_volumes_under_an_unknown_heading_are_not_an_asset():
    assert_returns(read(PRICES.assign(Vaihto=BARS["Volume"])), EXPECTED)


SPLIT = np.where((LONG["Date"] < "2021-03") & (LONG["Ticker"] == "AAA"), 2.0, 1.0)
DIVIDEND = np.where(LONG["Ticker"] == "DDD", np.nan, np.where(LONG["Date"] < "2021-04", 1.2, 1.25))


@pytest.mark.parametrize(
    "columns",
    [
        {"PRC": -LONG["Close"] * SPLIT, "CFACPR": SPLIT},
        {"prccd": LONG["Close"] * SPLIT / np.nan_to_num(DIVIDEND, nan=1), "ajexdi": SPLIT, "trfd": DIVIDEND},
    ],
)
def test_raw_closes_are_adjusted_by_the_factors_that_come_with_them(columns):
    panel = data.read_panel(upload(LONG.drop(columns="Close").assign(**columns).to_csv(index=False)))
    assert_returns(panel, EXPECTED)
    assert "adjustment factor" in said(panel)


def test_a_factor_of_uncertain_meaning_is_named_and_not_applied():
    panel = data.read_panel(upload(LONG.assign(adj_factor=SPLIT).to_csv(index=False)))
    assert_returns(panel, EXPECTED)
    assert "not adjusted by adj_factor" in said(panel)


def test_share_classes_of_one_company_are_told_apart_by_issue():
    keys = LONG["Ticker"].map({"AAA": "001001", "BBB": "001001", "CCC": "001002", "DDD": "001003"})
    table = LONG.drop(columns="Ticker").assign(gvkey=keys, iid=np.where(LONG["Ticker"] == "BBB", "02", "01"))
    names = ["001001-01", "001001-02", "001002", "001003"]
    assert_returns(data.read_panel(upload(table.to_csv(index=False))), EXPECTED.set_axis(names, axis=1))
