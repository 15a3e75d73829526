import zipfile

import numpy as np
import pandas as pd
import pytest

import core
import data
from tests.app.cli.commands import refusal, run, succeed, write_prices
from tests.core.monitoring.planted import MARKET, panel

RETURNS = panel((300, MARKET), (20, 4 * MARKET))
WINDOW = ("--window", "60")


@pytest.fixture(scope="module")
def prices(tmp_path_factory):
    return write_prices(tmp_path_factory.mktemp("monitor") / "prices.csv", RETURNS)


@pytest.fixture(scope="module")
def expected(prices):
    return core.monitor(data.read_panel(prices), core.Settings(window=60))


def test_only_an_alarm_that_stands_on_the_last_day_fails_and_the_files_are_still_written(prices, expected, tmp_path):
    failed = run("monitor", prices, *WINDOW, "--fail-on-alarm", "--out", tmp_path / "status.html")
    assert (failed.status, failed.out.splitlines()[0]) == (3, expected.sentence())
    assert expected.sentence() in (tmp_path / "status.html").read_text(encoding="utf-8")
    assert "The last day with data is 2011-03-25" in failed.err
    succeed("monitor", prices, *WINDOW)
    calm = expected.profile.query("status == 'calm'")["date"].iloc[-1].date()
    replayed = succeed("monitor", prices, *WINDOW, "--fail-on-alarm", "--as-of", calm)
    assert (replayed.out.startswith(f"Calm on {calm}"), "last day with data" in replayed.err) == (True, False)


def test_fail_on_watch_fails_on_watch_and_on_alarm_but_not_on_calm(prices, expected):
    days = expected.profile.groupby("status")["date"].last().dt.date
    found = {
        status: run("monitor", prices, *WINDOW, "--fail-on-watch", "--as-of", day).status
        for status, day in days.items()
    }
    assert found == {"alarm": 3, "watch": 3, "calm": 0}
    succeed("monitor", prices, *WINDOW, "--fail-on-alarm", "--as-of", days["watch"])


def test_the_tables_hold_the_librarys_figures(prices, expected, tmp_path):
    outs = [word for name in ("a.csv", "a.xlsx", "a.tex") for word in ("--out", tmp_path / name)]
    succeed("monitor", prices, *WINDOW, *outs)
    np.testing.assert_allclose(pd.read_csv(tmp_path / "a.csv")["evidence"], expected.profile["evidence"], atol=1e-9)
    assert list(pd.read_csv(tmp_path / "a.csv"))[-6:-3] == ["absorption_ratio", "average_correlation", "notice"]
    rung = f"{expected.alarms['date'].iloc[-1]:%Y-%m-%d}"
    assert rung in (tmp_path / "a.tex").read_text(encoding="utf-8")
    assert rung in pd.read_excel(tmp_path / "a.xlsx", "Alarms", header=None, engine="openpyxl").to_string()
    assert "On the timeline" in (tmp_path / "a.tex").read_text(encoding="utf-8")


def test_the_settings_file_repeats_it_and_a_flag_overrides_that(prices, tmp_path):
    options = ("--alarms-per-year", "2", "--as-of", "2011-03-15", "--scale", "correlation")
    first = succeed("monitor", prices, *WINDOW, *options, "--out", tmp_path / "a.json")
    assert succeed("monitor", prices, "--settings", tmp_path / "a.json").out == first.out
    assert "on 2011-03-15" in first.out
    assert (
        "budget of 1 a year"
        in succeed("monitor", prices, "--settings", tmp_path / "a.json", "--alarms-per-year", 1).out
    )


def test_every_table_is_written_when_there_has_been_no_alarm(tmp_path, no_chromium):
    prices = write_prices(tmp_path / "prices.csv", RETURNS.iloc[:95])
    outs = [word for name in ("a.zip", "a.tex") for word in ("--out", tmp_path / name)]
    assert "No alarm since" in succeed("monitor", prices, *WINDOW, "--alarms-per-year", "0.01", *outs).out
    with zipfile.ZipFile(tmp_path / "a.zip") as bundle:
        (name,) = [name for name in bundle.namelist() if name.endswith("alarms.csv")]
        assert list(pd.read_csv(bundle.open(name)))[:2] == ["date", "since"]


def test_a_short_history_names_the_flag_that_would_do(prices):
    assert refusal("monitor", prices, "--fail-on-alarm").endswith("--window 212")
