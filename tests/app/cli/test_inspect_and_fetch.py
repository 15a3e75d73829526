from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import data
from data.yahoo.preset import PAPER_STUDY
from tests.app import samples
from tests.app.cli.commands import refusal, succeed
from tests.data.fake_yahoo import FakeYahoo

PRICES = 100 * np.exp(samples.returns().iloc[:30, 5:8].cumsum()).set_axis(["AAA", "BBB", "^GSPC"], axis=1)
PERIOD = ("--start", "6 Jan 2020", "--end", "2020-02-14")


@pytest.fixture
def yahoo(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    fake = FakeYahoo().install(monkeypatch, tmp_path)
    for name in PRICES:
        fake.add(name, PRICES[name])
    return fake


def test_inspect_states_each_guess_with_the_flag_that_overrides_it(prices_file):
    out = succeed("inspect", prices_file).out
    assert "499, from 2020-01-07 to 2021-12-03" in out
    assert "read as prices. (--kind)" in out
    assert f"{samples.returns().iloc[1, 0]:.5f}" in out


def test_the_saved_returns_read_back_the_same_with_their_names(prices_file):
    succeed("inspect", prices_file, "--out", "returns.csv")
    assert Path("returns.csv").read_text(encoding="utf-8").startswith("Date (log returns),'=1+1,</script>")
    assert data.read_panel("returns.csv").digest() == data.read_panel(prices_file).digest()


def test_a_pattern_that_the_shell_left_alone_names_its_files_and_protects_them(prices_file):
    for name in ("AAA", "BBB"):
        PRICES[name].rename("Close").to_csv(f"stock-{name}.csv", index_label="Date")
    assert "stock-AAA.csv and stock-BBB.csv" in succeed("inspect", "stock-*.csv").out
    assert "would be lost" in refusal("inspect", "stock-*.csv", "--out", "stock-BBB.csv")


def test_reading_flags_settle_what_the_file_cannot(prices_file):
    Path("bare.csv").write_text("A;B\n" + "1,5;-2,0\n-0,5;1,0\n2,5;0,5\n" * 10, encoding="utf-8")
    assert refusal("inspect", "bare.csv").endswith("The flag is --first-date.")
    flags = "--first-date 2020-01-31 --frequency monthly --kind simple --percent --separator ; --decimal comma"
    succeed("inspect", "bare.csv", *flags.split(), "--assets", "B", "--out", "returns.csv")
    returns = pd.read_csv("returns.csv", index_col=0)
    assert returns.iloc[:2].to_dict() == {"B": pytest.approx({"2020-01-31": np.log(0.98), "2020-02-29": np.log(1.01)})}


def test_fetch_saves_prices_that_the_other_commands_read_and_names_a_failed_ticker(yahoo):
    result = succeed("fetch", "aaa,BBB", "NOPE", *PERIOD, "--index", "^GSPC", "--out", "prices.csv")
    pd.testing.assert_frame_equal(
        pd.read_csv("prices.csv", index_col=0, parse_dates=True), PRICES, check_names=False, check_freq=False
    )
    assert "NOPE" in result.err
    assert "--index '^GSPC'" in result.out
    assert "2: AAA and BBB" in succeed("inspect", "prices.csv", "--index", "^GSPC").out


def test_the_papers_study_asks_for_its_tickers_and_index(yahoo, monkeypatch):
    study = type(PAPER_STUDY)(**{**vars(PAPER_STUDY), "tickers": ("AAA", "BBB"), "groups": {"AAA": "Oil"}})
    monkeypatch.setattr("data.yahoo.preset.PAPER_STUDY", study)
    succeed("fetch", "--paper", "--out", "prices.csv")
    assert list(pd.read_csv("prices.csv")) == ["Date", "AAA", "BBB", "^GSPC"]


def test_a_fetch_that_fails_leaves_the_old_file(yahoo):
    yahoo.offline = True
    Path("prices.csv").write_text("old", encoding="utf-8")
    assert "Check the connection" in refusal("fetch", "AAA", *PERIOD, "--out", "prices.csv")
    assert Path("prices.csv").read_text(encoding="utf-8") == "old"


def test_nothing_is_fetched_for_a_command_that_cannot_succeed(yahoo):
    assert ".csv" in refusal("fetch", "AAA", *PERIOD, "--out", "prices.pdf")
    assert "--start" in refusal("fetch", "AAA", "--out", "prices.csv")
    assert "its own tickers" in refusal("fetch", "AAA", "--paper", "--out", "prices.csv")
    assert not yahoo.requests
