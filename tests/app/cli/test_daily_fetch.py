"""`eigenbreak fetch` run again and again on one file, as a daily job runs it."""

from pathlib import Path

import pandas as pd
import pytest

import data
from tests.app.cli.commands import refusal, run, succeed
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


def test_the_daily_job_tells_of_a_crash_on_its_evening(yahoo, monkeypatch):
    returns = simple_returns(420, 6)
    returns.iloc[-1] = [-0.08, -0.09, -0.2, -0.07, -0.1, -0.08]
    prices, today = prices_of(returns), returns.index[-1]
    monkeypatch.setattr(pd.Timestamp, "today", lambda: today + pd.Timedelta(hours=23))
    for name in prices:
        yahoo.add(name, prices[name])
    succeed("fetch", *prices, "--start", "2021-01-04", "--out", "prices.csv")
    job = run("monitor", "prices.csv", "--fail-on-watch", "--out", "status.html")
    said = f"{today:%Y-%m-%d} was the most unusual day in the data so far"
    assert (job.status, said in job.out, "CCC (−20.0%)" in job.out) == (3, True, True)
    assert said in Path("status.html").read_text(encoding="utf-8")
    assert "last day with data" not in job.err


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
