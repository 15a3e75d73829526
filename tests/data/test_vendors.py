"""The right column, name and day, in the forms that exchanges and terminals write."""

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
    workbook,
)

PRICES = prices_of(simple_returns(80))
EXPECTED = log_returns_of(PRICES)
BARS = bars_of(PRICES["AAA"])


def read(text, **overrides):
    return data.read_panel(upload(text, "AAA.csv"), **overrides)


@pytest.mark.parametrize(
    ("last", "close"),
    [
        ("Last", "Close"),
        ("LAST_PRICE", "CLOSE_PRICE"),
        ("Last Traded Price", "Close Price"),
        ("ltp", "close"),
        ("LastPric", "ClsPric"),
        ("Last", "Settle"),
        ("Letzter", "Schlusskurs"),
        ("Dernier", "Clôture"),
    ],
)
def test_the_official_close_comes_before_the_last_trade(last, close):
    table = pd.DataFrame({last: BARS["Open"], close: BARS["Close"], "Volume": BARS["Volume"]})
    assert_returns(read(table.to_csv()), EXPECTED[["AAA"]])
    assert_returns(read(table.drop(columns=close).to_csv()), log_returns_of(BARS["Open"].to_frame("AAA")))


FLAT = BARS.assign(**{name: BARS[name].where(BARS.index > "2021-04", BARS["Close"]) for name in BARS.columns[:3]})
UNHEADED = {
    "a time beside the date": BARS.assign(Time="00:00")[["Time", *BARS]].to_csv(header=False, date_format="%Y.%m.%d"),
    "a time in the date": BARS.to_csv(header=False, sep="\t", date_format="%Y-%m-%d 00:00"),
    "volumes and a spread": BARS.assign(Real=0, Spread=12).to_csv(header=False, sep=";", date_format="%Y%m%d"),
    "newest first": BARS[::-1].to_csv(header=False),
    "the close first": BARS[["Close", "Open", "High", "Low"]].to_csv(header=False),
    "flat for long": FLAT.to_csv(header=False),
    "flat throughout": FLAT[:"2021-03"].to_csv(header=False),
    "an adjusted close": (
        BARS.mul(np.where(BARS.index < "2021-02", 1.02, 1), axis=0).assign(Adjusted=BARS["Close"]).to_csv(header=False)
    ),
}


@pytest.mark.parametrize("case", UNHEADED)
def test_bars_without_headings_are_one_security(case):
    panel = read(UNHEADED[case])
    assert_returns(panel, EXPECTED.loc[: "2021-03" if "throughout" in case else None, ["AAA"]])
    assert read(UNHEADED[case], **panel.choices).digest() == panel.digest()


def test_bars_of_many_tickers_without_headings_give_each_its_close():
    table = pd.concat({name: bars_of(PRICES[name]) for name in PRICES})
    assert_returns(read(table.to_csv(header=False, date_format="%Y%m%d")), EXPECTED)


def test_assets_without_headings_stay_assets_and_a_column_can_be_chosen_by_its_place():
    assert read(PRICES.to_csv(header=False)).returns.shape[1] == 4
    assert read(BARS.to_csv(header=False), layout="wide").returns.shape[1] == 4
    for header in (True, False):
        panel = read(BARS.to_csv(header=header), value_column="column 2")
        assert_returns(panel, log_returns_of(BARS["Open"].to_frame("AAA")))


@pytest.mark.parametrize(
    "form",
    [
        "Fechamento\najust p/ prov\nEm moeda orig\n{}",
        "Cierre|ajust p/ var cap|En moneda orig|{}",
        "{}\nClose\nUSD",
        "Kurs in Euro\n{}\nXetra",
    ],
)
def test_lines_that_all_headings_share_are_no_part_of_a_name(form):
    table = PRICES.rename(columns=form.format)
    assert_returns(read(table.to_csv()), EXPECTED)
    assert_returns(data.read_panel(workbook({"Sheet": table})), EXPECTED)


def test_stacked_headings_may_hold_several_fields_or_one_security_or_only_a_wrapped_name():
    closes = PRICES.rename(columns="Fechamento\najust p/ prov\n{}".format)
    volumes = (PRICES**2).rename(columns="Volume$\nEm moeda orig\nem milhares\n{}".format)
    assert_returns(read(volumes.join(closes).to_csv()), EXPECTED)
    assert_returns(read(closes.iloc[:, 1].to_csv()), EXPECTED[["BBB"]])
    names = ["Exxon\nMobil", "General\nMotors", "General\nMills", "Home\nDepot"]
    assert list(read(PRICES.set_axis(names, axis=1).to_csv()).returns) == [name.replace("\n", " ") for name in names]


def japanese(day):
    return ("R", "令和", day.year - 2018) if day >= pd.Timestamp("2019-05-01") else ("H", "平成", day.year - 1988)


@pytest.mark.parametrize(
    ("start", "spell"),
    [
        ("2019-03-01", lambda d: f"{japanese(d)[0]}{japanese(d)[2]}.{d.month}.{d.day}"),
        ("2019-03-01", lambda d: f"{japanese(d)[0]}{japanese(d)[2]:02}/{d:%m/%d}"),
        ("2019-03-01", lambda d: f"{japanese(d)[1]}{japanese(d)[2]}年{d.month}月{d.day}日".replace("和1", "和元")),
        ("1974-09-24", lambda d: f"S{d.year - 1925}.{d.month}.{d.day}"),
        ("2010-11-01", lambda d: f"{d.year - 1911}/{d:%m/%d}"),
        ("2021-03-01", lambda d: f"民國{d.year - 1911}年{d:%m月%d日}"),
        ("2021-03-01", lambda d: f"{d:%d/%m}/{d.year + 543}"),
    ],
)
def test_the_years_of_japan_taiwan_and_thailand_are_converted(start, spell):
    prices = PRICES.set_axis(pd.bdate_range(start, periods=len(PRICES), name="Date"))
    assert_returns(read(prices.rename(index=spell).to_csv()), log_returns_of(prices))


def in_bare_utc(zone):
    return PRICES.tz_localize(zone).tz_convert(None)


@pytest.mark.parametrize("zone", ["Europe/Berlin", "Asia/Kolkata"])
def test_evenings_without_a_zone_are_the_next_days_midnight(zone):
    panel = read(in_bare_utc(zone).to_csv())
    assert_returns(panel, EXPECTED)
    assert "next day" in said(panel)


@pytest.mark.parametrize("zone", ["Asia/Tokyo", "Asia/Hong_Kong", "Australia/Sydney"])
def test_sunday_afternoons_get_a_warning_whose_remedy_works(zone):
    assert "Sundays" in said(read(in_bare_utc(zone).to_csv(date_format="%F")))
    assert "add Z" in said(read(in_bare_utc(zone).to_csv()))
    assert_returns(read(in_bare_utc(zone).to_csv(date_format="%F %TZ")), EXPECTED)


def test_a_market_that_trades_from_sunday_keeps_its_dates():
    prices = PRICES.shift(-1, freq="D")
    assert_returns(read(prices.to_csv(date_format="%F 15:00")), log_returns_of(prices))


@pytest.mark.parametrize("text", ["about 50.21", "suspended"])
@pytest.mark.parametrize("shape", [long_form, lambda frame: frame[["AAA"]].reset_index()])
def test_text_in_the_first_row_gets_the_warning_of_any_other_row(shape, text):
    prices = PRICES.astype(object)
    prices.iloc[0, 0] = text
    panel = read(shape(prices).to_csv(index=False))
    assert f"the first in row 2): '{text}'" in said(panel)
    assert "listed late" not in said(panel)
    np.testing.assert_allclose(panel.returns["AAA"].dropna(), EXPECTED["AAA"][1:])
