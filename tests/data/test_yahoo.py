import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import yfinance

import core
import data
from data.yahoo import preset
from tests.data.fake_yahoo import OFFLINE, FakeYahoo
from tests.data.made_up import assert_returns, log_returns_of, prices_of, said, simple_returns

PRICES = prices_of(simple_returns(40, 6))
EXPECTED = log_returns_of(PRICES)
PERIOD = {"start": "2021-01-04", "end": str(PRICES.index[-1].date())}


@pytest.fixture
def yahoo(monkeypatch, tmp_path):
    fake = FakeYahoo().install(monkeypatch, tmp_path)
    for name in PRICES:
        fake.add(name, PRICES[name])
    return fake


def test_a_pasted_list_gives_adjusted_returns_to_its_last_day_with_an_index_and_progress(yahoo):
    yahoo.add("^GSPC", PRICES["DDD"])
    steps = []
    panel = data.fetch_panel(
        "Ticker\n'aaa'; BBB,\tCCC | aaa", **PERIOD, index="^GSPC", progress=lambda *s: steps.append(s)
    )
    assert_returns(panel, EXPECTED[["AAA", "BBB", "CCC"]])
    assert panel.index.name == "^GSPC"
    assert panel.index.tolist() == pytest.approx(PRICES["DDD"].tolist())
    assert [fraction for fraction, _ in steps] == [0, 0.25, 0.5, 0.75, 1]


def test_a_share_class_is_respelled_and_an_exchange_is_not(yahoo):
    yahoo.add("BRK-B", PRICES["AAA"])
    yahoo.add("VOD.L", PRICES["BBB"], "GBp", "Europe/London")
    panel = data.fetch_panel(["BRK.B", "VOD.L"], **PERIOD)
    assert_returns(panel, EXPECTED[["AAA", "BBB"]].set_axis(["BRK.B", "VOD.L"], axis=1))


def test_dates_are_the_exchanges_own_and_mixed_markets_get_warnings(yahoo):
    yahoo.add("BBB", PRICES["BBB"], "NZD", "Pacific/Auckland")
    panel = data.fetch_panel("AAA BBB", **PERIOD)
    assert_returns(panel, EXPECTED[["AAA", "BBB"]])
    assert "USD (AAA) and NZD (BBB)" in said(panel)
    assert "Pacific/Auckland (BBB)" in said(panel)


def test_faulty_closes_are_cleaned_as_a_files_are_and_cents_are_dollars(yahoo):
    closes = PRICES[["AAA", "BBB", "CCC", "DDD"]].copy()
    closes.iloc[20, 0], closes.iloc[:10, 1] = np.inf, -closes.iloc[:10, 1]
    yahoo.add("AAA", closes["AAA"])
    yahoo.add("BBB", closes["BBB"])
    yahoo.add("CCC", closes["CCC"], "USX")
    panel = data.fetch_panel("AAA BBB CCC DDD", **PERIOD, index="AAA")
    valid = closes.where(np.isfinite(closes) & (closes > 0))
    np.testing.assert_allclose(panel.returns, np.log(valid).diff().iloc[1:])
    assert np.isfinite(panel.index).all()
    assert "Infinite values count as missing (1 cell): AAA" in said(panel)
    assert "zero or less count as missing (10 cells)" in said(panel)
    assert "listed late" not in said(panel)
    assert "currencies" not in said(panel)


def test_markets_with_their_own_holidays_keep_every_asset_and_every_move(yahoo):
    prices, rng = prices_of(simple_returns(520, 9)), np.random.default_rng(0)
    markets = {"America/New_York": (0, 5, 18), "Asia/Tokyo": (5, 8, 36), "Asia/Hong_Kong": (8, 9, 30)}
    for zone, (first, stop, n_holidays) in markets.items():
        holidays = rng.choice(prices.index[5:-5], n_holidays, replace=False)
        for name in prices.columns[first:stop]:
            yahoo.add(name, prices[name].drop(holidays), zone=zone)
    panel = data.fetch_panel(prices.columns, prices.index[0], prices.index[-1])
    (result,) = core.diagnose(panel, prices.index[260], core.Settings(splits=1, draws=19)).results
    assert result.comparison.assets == tuple(prices.columns)
    np.testing.assert_allclose(panel.returns.sum(), np.log(prices.iloc[-1] / prices.iloc[0]))


def test_each_failure_is_named_for_its_ticker(yahoo):
    yahoo.fail("BBB", 429)
    yahoo.fail("DDD", 500)
    yahoo.fail("S005", OFFLINE)
    panel = data.fetch_panel("AAA BBB CCC DDD S004 S005 NOSUCH A?B", **PERIOD, index="^NONE")
    assert_returns(panel, EXPECTED[["AAA", "CCC", "S004"]])
    causes = {note.subjects: str(note) for note in panel.notes}
    expected = {"BBB": "rate-limited", "DDD": "faulty", "S005": "reached", "NOSUCH": "unknown", "A?B": "not a ticker"}
    assert all(cause in causes[ticker,] for ticker, cause in expected.items()), causes
    assert "index ^NONE" in causes["^NONE",]
    assert not any("?" in symbol or symbol == "A" for symbol in yahoo.requests)


def test_a_period_before_the_listing_is_not_retried(yahoo):
    with pytest.raises(data.DataError, match="without prices in the period"):
        data.fetch_panel("AAA", start="2001-01-01", end="2002-01-01")
    assert yahoo.pauses == []


@pytest.mark.parametrize("status", [429, 500, OFFLINE])
def test_a_passing_failure_is_retried(yahoo, status):
    yahoo.fail("AAA", status, times=1)
    assert_returns(data.fetch_panel("AAA", **PERIOD), EXPECTED[["AAA"]])


@pytest.mark.parametrize("seen_before", [False, True])
@pytest.mark.parametrize(("status", "under"), [(401, "finance"), (401, "chart"), (500, "chart"), (503, "finance")])
def test_an_error_with_a_json_body_is_retried_and_not_called_a_misspelling(yahoo, status, under, seen_before):
    # yfinance first asks for the time zone of a ticker that it has not seen, and then fails in another way.
    if seen_before:
        data.fetch_panel("AAA", start="2021-01-05", end=PERIOD["end"])
    yahoo.fail("AAA", status, under=under)
    with pytest.raises(data.DataError, match="reply was faulty"):
        data.fetch_panel("AAA", **PERIOD)
    assert yahoo.pauses == [1, 4, 10]
    # yfinance itself repeats each failed request once.
    yahoo.fail("AAA", status, times=2, under=under)
    assert_returns(data.fetch_panel("AAA", **PERIOD), EXPECTED[["AAA"]])
    assert yahoo.pauses == [1, 4, 10, 1]


def test_a_ticker_that_yahoo_has_dropped_is_unknown_and_not_retried(yahoo):
    data.fetch_panel("AAA", start="2021-01-05", end=PERIOD["end"])
    del yahoo.listings["AAA"]
    with pytest.raises(data.DataError, match="unknown to Yahoo"):
        data.fetch_panel("AAA NOSUCH", **PERIOD)
    assert yahoo.pauses == []


def test_isins_that_are_not_found_cost_no_wait_and_stop_no_other_ticker(yahoo):
    missing, yahoo.isins = [f"XS000000000{i}" for i in range(6)], {"US0378331005": "BBB"}
    panel = data.fetch_panel([*missing, "AAA", "US0378331005"], **PERIOD)
    assert_returns(panel, EXPECTED[["AAA", "BBB"]].set_axis(["AAA", "US0378331005"], axis=1))
    assert "6 tickers (unknown to Yahoo" in said(panel)
    assert yahoo.pauses == []
    yahoo.fail(missing[0], 500, under="finance")
    with pytest.raises(data.DataError, match="reply was faulty"):
        data.fetch_panel(missing[0], **PERIOD)


@pytest.fixture
def live(yahoo):
    """Lists AAA up to today at an exchange where it is about noon, and gives the time there."""
    zone = f"Etc/GMT{pd.Timestamp.now('UTC').hour - 12:+d}"
    now = pd.Timestamp.now(zone)
    days = pd.date_range(end=now.tz_localize(None).normalize(), periods=len(PRICES))
    yahoo.add("AAA", PRICES["AAA"].set_axis(days), zone=zone)
    return now


def days_behind(now):
    today = now.tz_localize(None).normalize()
    return (today - data.fetch_panel("AAA", today - pd.Timedelta(days=30), today).returns.index[-1]).days


@pytest.mark.parametrize(
    ("session", "behind"), [((-3, 4), 1), ((-6, -0.1), 1), (None, 1), ((-27, -20), 1), ((-8, -1), 0), ((21, 28), 0)]
)
def test_todays_row_is_a_close_only_once_the_exchange_has_closed(yahoo, live, session, behind):
    if session:
        yahoo.trade("AAA", *(live + pd.Timedelta(hours=hours) for hours in session))
    assert days_behind(live) == behind


def test_prices_kept_from_before_the_close_do_not_hide_it_and_stale_ones_are_removed(
    yahoo, live, monkeypatch, tmp_path
):
    def after(minutes):
        monkeypatch.setattr("data.yahoo.cache.time", SimpleNamespace(time=lambda: time.time() + 60 * minutes))

    yahoo.trade("AAA", live - pd.Timedelta(hours=6), live)
    assert days_behind(live) == 1
    yahoo.trade("AAA", live - pd.Timedelta(hours=7), live - pd.Timedelta(hours=1))
    assert days_behind(live) == 1
    after(31)
    assert days_behind(live) == 0
    after(24 * 60)
    data.fetch_panel("BBB", **PERIOD)
    assert len(list((tmp_path / "cache" / "yahoo").iterdir())) == 1


def test_a_fetch_that_ends_does_not_hide_the_errors_of_one_that_goes_on(yahoo, monkeypatch):
    inside, first_done, answer = {name: threading.Event() for name in ("AAA", "BBB")}, threading.Event(), yahoo._answer

    def held(url, params):
        """AAA enters first and leaves first, while BBB is still waiting for its reply."""
        if (name := url[-3:]) in inside:
            inside[name].set()
            assert (inside["BBB"] if name == "AAA" else first_done).wait(30)
        return answer(url, params)

    monkeypatch.setattr(yahoo, "_answer", held)
    yahoo.fail("BBB", OFFLINE)
    with ThreadPoolExecutor(2) as pool:
        first = pool.submit(data.fetch_panel, "AAA", **PERIOD)
        assert inside["AAA"].wait(30)
        second = pool.submit(data.fetch_panel, "BBB", **PERIOD)
        first.result()
        shown = not yfinance.config.debug.hide_exceptions
        first_done.set()
        assert "could not be reached" in str(second.exception())
    assert shown
    assert yfinance.config.debug.hide_exceptions


def test_a_lasting_rate_limit_backs_off_gives_up_and_the_next_fetch_resumes(yahoo):
    for name in PRICES.columns[2:]:
        yahoo.fail(name, 429)
    assert_returns(data.fetch_panel(PRICES.columns, **PERIOD), EXPECTED[["AAA", "BBB"]])
    assert yahoo.pauses == [1, 4, 10] * 2
    assert "S004" not in yahoo.requests
    yahoo.failures.clear()
    yahoo.requests.clear()
    assert_returns(data.fetch_panel(PRICES.columns, **PERIOD), EXPECTED)
    assert set(yahoo.requests) == set(PRICES.columns[2:])


def test_a_damaged_cache_is_fetched_again(yahoo, tmp_path):
    data.fetch_panel("AAA", **PERIOD)
    (stored,) = (tmp_path / "cache" / "yahoo").iterdir()
    stored.write_text("{", encoding="utf-8")
    assert_returns(data.fetch_panel("AAA", **PERIOD), EXPECTED[["AAA"]])


def test_a_dead_network_is_named(yahoo):
    yahoo.offline = True
    with pytest.raises(data.DataError, match="Yahoo could not be reached"):
        data.fetch_panel(PRICES.columns, **PERIOD)


@pytest.mark.parametrize(
    ("tickers", "start", "cause"),
    [(" , ", "2021-01-04", "No tickers"), ("AAA", "4/1/21", "not a date"), ("AAA", "2030-01-01", "not before")],
)
def test_a_bad_request_is_refused_before_anything_is_asked(yahoo, tickers, start, cause):
    with pytest.raises(data.DataError, match=cause):
        data.fetch_panel(tickers, start=start, end="2021-02-01")
    assert not yahoo.requests


def test_the_papers_study_comes_with_its_index_sectors_and_dates(yahoo, monkeypatch):
    study = preset.PAPER_STUDY
    assert (len(set(study.tickers)), len(set(study.groups.values())), len(study.dates)) == (200, 11, 7)
    monkeypatch.setattr(preset, "PAPER_STUDY", replace(study, tickers=("AAPL", "JPM")))
    for symbol, name in zip(("AAPL", "JPM", "^GSPC"), PRICES, strict=False):
        yahoo.add(symbol, PRICES[name])
    panel = preset.fetch_paper_study()
    assert panel.groups == {"AAPL": "Information Technology", "JPM": "Financials"}
    assert (panel.index.name, panel.dates) == ("^GSPC", study.dates)


def test_importing_the_package_does_not_import_yfinance():
    code = "import sys, data, data.yahoo.preset; print('yfinance' in sys.modules)"
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, check=True, encoding="utf-8").stdout
        == "False\n"
    )
