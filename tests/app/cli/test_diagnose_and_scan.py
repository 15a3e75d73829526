import os
import re
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import core
import data
from tests.app import samples
from tests.app.cli.commands import QUICK, refusal, run, succeed, write_prices

# Rows and factors on each side of the paper's dates, from an independent implementation run on us200_prices.csv.
PAPER = {
    "2008-09-12": (253, 194, 3, 6),
    "2009-06-22": (194, 252, 6, 2),
    "2011-12-21": (253, 251, 4, 6),
    "2014-10-07": (252, 252, 4, 5),
    "2016-11-07": (252, 252, 4, 4),
    "2020-02-21": (252, 251, 4, 8),
    "2022-10-17": (252, 251, 6, 4),
}


def test_the_papers_study_rejects_for_pc1_at_all_seven_dates(real_data, tmp_path):
    dates = [word for date in PAPER for word in ("--date", date)]
    result = succeed("test", real_data / "us200_prices.csv", "--paper", *dates, "--out", tmp_path / "table.csv")
    table = pd.read_csv(tmp_path / "table.csv")
    first = table[table["component"] == 1].set_index("date")
    assert (len(table), len(first), first["rejected"].all()) == (42, 14, True)
    sizes = first[["n_before", "n_after", "factors_before", "factors_after"]]
    assert {date: tuple(row) for date, row in sizes.iterrows()} == PAPER
    assert (
        len(re.findall(r"^20\d\d-\d\d-\d\d +[A-Za-z ]+ +\d+% to \d+% +\d+° +<?0\.\d+\* +<?0\.\d+\*", result.out, re.M))
        == 7
    )


def test_it_gives_the_librarys_numbers_and_sentences_with_notes_kept_apart(prices_file):
    dates = [samples.BREAK, samples.OUTSIDE]
    result = succeed("test", prices_file, "--date", "4 Dec 2020=Turn", "--date", dates[1], *QUICK, "--out", "t.CSV")
    settings = core.Settings(window=120, n_factors=2, splits=1, draws=99)
    expected, table = core.diagnose(samples.returns().iloc[1:], dates, settings), pd.read_csv("t.CSV")
    np.testing.assert_allclose(table["statistic"], expected.to_frame()["statistic"], rtol=1e-6)
    said = [*(expected.verdict(date).headline for date in expected), *expected.details().values()]
    assert all(text in result.out for text in (f"{samples.BREAK}  Turn", *said))
    assert "0.010*" in result.out
    assert "read as prices" in result.err
    assert "Testing: 100%" in result.err
    assert "Note:" not in result.out


def test_the_papers_method_can_be_checked_and_ranks_wait_for_a_format_that_holds_them(prices_file, monkeypatch):
    monkeypatch.setattr("core.rank_changes", lambda *_, **__: pytest.fail("No file holds the ranks."))
    out = succeed("test", prices_file, "--date", samples.BREAK, *QUICK, "--paper", "--check", "--out", "m.html").out
    assert "<0.001*" in out
    assert "Rerun" in Path("m.html").read_text(encoding="utf-8")


def test_the_example_brings_its_own_dates_and_groups():
    out = succeed("test", "--example", "--no-ranks").out
    assert re.search(r"2019-06-28 .*\nA break.*(\n.+)+ share of variation rose", out)
    assert re.search(r"2021-03-31 .*\nA break.*(\n.+)+ its direction turned", out)
    assert "Utilities has" in out


def test_a_run_in_which_no_date_can_be_tested_fails_and_writes_nothing(prices_file):
    message = refusal("test", prices_file, "--date", samples.OUTSIDE, "--date", "2020-01-10", "--out", "t.csv")
    assert "outside the data" in message
    assert "24 are needed" in message
    assert os.listdir() == ["prices.csv"]


def test_a_scan_prints_the_planted_break_and_finding_none_is_a_success(prices_file):
    out = succeed("scan", prices_file, *QUICK).out
    (found,) = re.findall(r"^(\S+) +\[Break\] +\[p = 0\.010\] +\[90% interval: (\S+) to (\S+)\]", out, re.M)
    assert found[1] <= samples.BREAK <= found[2]
    assert "No break found" in succeed("scan", write_prices("calm.csv", samples.returns(turn=0)), *QUICK).out


@pytest.mark.parametrize("command", [["test", "--date", f"{samples.BREAK}==1+1", "--holm"], ["scan"]])
def test_the_settings_in_a_zip_reproduce_every_number(prices_file, no_chromium, command):
    returns = samples.returns()
    returns.iloc[200, 10] = np.log(100)
    write_prices(prices_file, returns)
    Path("sectors.csv").write_text("ticker,sector\nS03,Oil\nS04,Oil\n$a$,Banks\n", encoding="utf-8")
    choices = "--index S00 --exclude S01,S02 --start 2020-02-03 --end 2021-11-01 --drop-suspects --groups sectors.csv"
    first = succeed(*command, prices_file, *QUICK, "--seed", "5", *choices.split(), "--out", "a.zip")
    again = succeed(command[0], prices_file, "--settings", "a.zip", "--out", "b.zip")
    assert again.out == first.out
    assert "Left out 1 suspect return" in again.err
    assert "differs" not in again.err
    assert "The zip has no images" in again.err
    with zipfile.ZipFile("a.zip") as a, zipfile.ZipFile("b.zip") as b:
        names = [name for name in a.namelist() if name.startswith(("tables/", "settings"))]
        assert len(names) >= 4
        assert all(a.read(name) == b.read(name) for name in names)


def test_settings_warn_of_other_data_and_give_way_to_flags(prices_file):
    succeed("test", prices_file, "--date", samples.BREAK, *QUICK, "--out", "s.json")
    other = run("test", write_prices("other.csv", samples.returns(turn=0)), "--settings", "s.json", "--alpha", "0.2")
    assert (other.status, "Warning: The data differs" in other.err, "20% level" in other.out) == (0, True, True)
    assert "it was made with prices.csv" in refusal("test", "--settings", "s.json")


def test_settings_still_serve_when_the_same_returns_come_in_another_form(prices_file):
    first = succeed("test", prices_file, "--date", samples.BREAK, *QUICK, "--out", "s.json")
    succeed("inspect", prices_file, "--out", "returns.csv")
    again = succeed("test", "returns.csv", "--settings", "s.json")
    assert again.out == first.out
    assert "guessed again" in again.err


def test_a_scans_settings_test_the_dates_that_it_found_and_say_so(prices_file):
    succeed("scan", prices_file, *QUICK, "--out", "s.json")
    assert "The scan's own p-value" in succeed("test", prices_file, "--settings", "s.json").out
    other = write_prices("other.csv", samples.returns(turn=0))
    assert "The scan's own p-value" not in succeed("test", other, "--settings", "s.json").out


def test_an_index_may_come_from_a_second_file(prices_file):
    write_prices("market.csv", samples.returns()[["S00", "S01"]].add_prefix("Index "))
    assert "Index S01" in succeed("inspect", prices_file, "--index", "market.csv", "--index-column", "Index S01").out
    assert "several series" in refusal("inspect", prices_file, "--index", "market.csv")


def test_the_verdict_comes_first_then_the_portfolio_and_the_settings_repeat_both(prices_file):
    Path("book.csv").write_text("Ticker,Weight\ns00,60%\n$a$,-40%\n", encoding="utf-8")
    more = ["--weights", "book.csv", "--check", "--title", "Q3", "--comment", "For Monday"]
    first = succeed("test", prices_file, "--date", samples.BREAK, *QUICK, *more, "--out", "a.json")
    panel, settings = data.read_panel(prices_file), core.Settings(window=120, n_factors=2, splits=1, draws=99)
    bridge = core.attribute_risk(panel, samples.BREAK, {"S00": 0.6, "$a$": -0.4}, settings)
    places = [
        first.out.index(text) for text in ("[Break]", bridge.sentence(), "PC1's share  ", "Volatility, step by step")
    ]
    assert places == sorted(places)
    assert "[Firm]" in first.out
    assert succeed("test", prices_file, "--settings", "a.json", "--out", "b.json").out == first.out
    assert Path("a.json").read_bytes() == Path("b.json").read_bytes()
    assert b'"title": "Q3"' in Path("b.json").read_bytes()


def test_resampling_is_saved_and_can_be_undone(prices_file):
    succeed("test", prices_file, "--date", samples.BREAK, "--resample", "weekly", "--window", "30", "--out", "s.json")
    rows = [
        int(re.search(r"Dates +(\d+)", succeed("inspect", prices_file, "--settings", "s.json", *more).out)[1])
        for more in ([], ["--resample", "none"])
    ]
    assert rows == [pytest.approx(499 / 5, abs=1), 499]
