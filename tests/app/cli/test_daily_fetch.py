"""`eigenbreak fetch` run again and again on one file, as a daily job runs it."""

from pathlib import Path

import pandas as pd
import pytest

import data
from tests.app.cli.commands import refusal, succeed
from tests.data.fake_yahoo import FakeYahoo
from tests.data.made_up import prices_of, simple_returns

PRICES = prices_of(simple_returns(40, 3))


@pytest.fixture
def yahoo(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    return FakeYahoo().install(monkeypatch, tmp_path)


@pytest.fixture
def job(yahoo, monkeypatch):
    """Makes it the evening of one of the days, when Yahoo has prices up to it, and gives the command."""

    def on(day, adjustment=1.0):
        monkeypatch.setattr(pd.Timestamp, "today", lambda: PRICES.index[day] + pd.Timedelta(hours=23))
        for name in PRICES:
            yahoo.add(name, adjustment * PRICES[name].iloc[: day + 1])
        return "fetch", *PRICES, "--start", "2021-01-04", "--out", "prices.csv"

    return on


def test_each_day_replaces_the_file_with_the_whole_adjusted_history(job):
    succeed(*job(30))
    succeed(*job(31, adjustment=0.5))
    pd.testing.assert_frame_equal(
        data.read_panel("prices.csv").prices, 0.5 * PRICES.iloc[:32], check_names=False, check_freq=False
    )


def test_the_monitor_reads_the_fetched_file_up_to_its_last_day(yahoo):
    prices = prices_of(simple_returns(900, 6))
    for name in prices:
        yahoo.add(name, prices[name])
    last = f"{prices.index[-1]:%Y-%m-%d}"
    succeed("fetch", *prices, "--start", "2021-01-04", "--end", last, "--out", "prices.csv")
    assert last in succeed("monitor", "prices.csv").out


def test_a_passing_failure_never_costs_the_file_a_ticker_but_a_delisting_does(yahoo, job):
    succeed(*job(30))
    before = Path("prices.csv").read_bytes()
    yahoo.fail("BBB", 429)
    assert "BBB could not be fetched" in refusal(*job(31))
    assert Path("prices.csv").read_bytes() == before

    yahoo.failures.clear()
    command = job(32)
    del yahoo.listings["BBB"]
    assert "BBB" in succeed(*command).err
    assert list(pd.read_csv("prices.csv")) == ["Date", "AAA", "CCC"]
