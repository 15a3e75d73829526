import io
import os
import subprocess
import sys
import zipfile
from functools import cache
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import core
import data
import eigenbreak as eb
from app import exports, settings_file
from app.analysis import Analysis
from tests.app import samples

ROOT = Path(__file__).parents[2]
ANALYSES = {
    "diagnose": lambda: samples.diagnosed().diagnosis,
    "scan": lambda: samples.scanned().scan,
    "monitor": lambda: eb.monitor(samples.panel(), eb.Settings(window=60, n_factors=2), alarms_per_year=2),
    "attribute_risk": lambda: eb.attribute_risk(samples.panel(), samples.BREAK, {"S00": 1}, samples.SETTINGS),
    "check": lambda: eb.check(samples.panel(), samples.BREAK, samples.SETTINGS),
}


@cache
def result(name):
    return ANALYSES[name]()


def python(code, folder):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    return subprocess.run(
        [sys.executable, "-c", code], cwd=folder, env=environment, capture_output=True, encoding="utf-8"
    )


def test_it_offers_the_very_objects_of_core_and_data_and_a_few_more():
    assert all(getattr(eb, name) is getattr(part, name) for part in (core, data) for name in part.__all__)
    assert {*ANALYSES, "FactorModel", "export", "fetch_paper_study", "plot", "preview", "read_weights"} <= set(
        eb.__all__
    )
    assert sorted(eb.__all__) == sorted({name for name in eb.__all__ if hasattr(eb, name)})


def test_importing_it_draws_nothing_and_a_folder_of_data_files_does_no_harm(tmp_path):
    for name in ("data", "app", "core"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "prices.csv").touch()
    run = python("import sys, eigenbreak; eigenbreak.read_panel; print(*sys.modules)", tmp_path)
    assert "core.diagnosis" in run.stdout.split(), run.stderr
    assert not {"plotly", "streamlit", "yfinance", "typer"} & set(run.stdout.split())


@pytest.mark.parametrize("first", ["", "import {};"])
@pytest.mark.parametrize("file", ["core.py", "data/__init__.py", "app.py"])
def test_a_module_of_the_users_that_hides_ours_is_named_with_the_remedy(tmp_path, file, first):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).touch()
    message = python(first.format(file[:4].strip(".")) + "import eigenbreak", tmp_path).stderr.splitlines()[-1]
    assert message.startswith(f"ImportError: {tmp_path / file} hides")
    assert f"Rename {file.partition('/')[0]}," in message


@pytest.mark.parametrize("name", ANALYSES)
def test_every_result_is_plotted_and_exported_without_its_panel(name, tmp_path, no_chromium):
    assert eb.plot(result(name)).data
    with zipfile.ZipFile(eb.export(result(name), tmp_path / "all.zip")) as archive:
        assert settings_file.load(archive.read("settings.json")).settings == result(name).settings
        assert len(pd.read_csv(io.BytesIO(archive.read("tables/results.csv"))).columns) > 1
        assert b"\\begin{tabular" in archive.read("tables/results.tex")


def test_all_results_make_one_workbook_from_a_plain_frame(tmp_path):
    path = eb.export(
        [result(name) for name in ANALYSES],
        tmp_path / "memo.XLSX",
        samples.returns(),
        title="=Q3",
        comment="For Monday",
        labels={pd.Timestamp(samples.BREAK): "Turn"},
    )
    book = openpyxl.load_workbook(path)
    assert {"P-values", "Breaks", "Risk"} < set(book.sheetnames)
    assert (book["Summary"]["A1"].value, book["Summary"]["A1"].data_type) == ("=Q3", "s")
    assert {"For Monday", "Turn"} < {value for row in book["Summary"].values for value in row}


def test_the_settings_keep_the_portfolio_of_a_risk_result(tmp_path):
    path = eb.export([result("diagnose"), result("attribute_risk")], tmp_path / "settings.json")
    assert dict(settings_file.load(path.read_bytes()).weights) == {"S00": 1}


def test_a_file_that_holds_only_one_of_several_results_warns(tmp_path):
    with pytest.warns(UserWarning, match="only the first result"):
        eb.export([result("scan"), result("diagnose")], tmp_path / "table.csv")
    assert "earliest" in pd.read_csv(tmp_path / "table.csv")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: eb.export([], "a.html"), "nothing to export"),
        (lambda: eb.export("a.html", result("scan")), "results first"),
        (lambda: eb.export(samples.returns(), "a.html"), "DataFrame cannot be plotted or exported"),
        (lambda: eb.export(result("scan"), "a.docx"), "one of .html"),
        (lambda: eb.export(result("scan"), "absent/a.csv"), "no folder"),
        (lambda: eb.export(result("scan"), "a.pdf"), "apt install chromium"),
        (lambda: eb.plot(result("scan"), samples.returns().add_prefix("x")), "the one that the result came from"),
        (lambda: eb.export(result("diagnose"), "a.html", samples.returns(turn=0)), "the panel that was diagnosed"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(call, message, tmp_path, monkeypatch, no_chromium):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(eb.EigenbreakError, match=message):
        call()
    assert os.listdir() == []


@pytest.mark.parametrize(
    ("name", "by_default", "is_memo"),
    [("a.pdf", True, True), ("a.pdf", False, False), ("Q3-Memo.PDF", False, True), ("a-chart.pdf", True, False)],
)
def test_a_pdfs_name_may_say_whether_it_is_the_memo_or_the_chart(name, by_default, is_memo):
    assert (exports.format_for(Path(name), pdf_is_memo=by_default) is exports.MEMO_PDF) == is_memo


def test_a_program_written_for_the_first_release_still_runs(tmp_path, monkeypatch, no_chromium):
    from data.reading import preview
    from data.yahoo.preset import fetch_paper_study

    monkeypatch.chdir(tmp_path)
    panel, settings = data.example_panel(), core.Settings()
    diagnosis = core.diagnose(panel.returns, list(panel.dates), settings)
    analysis = Analysis(panel=panel, settings=settings, dates=panel.dates, diagnosis=diagnosis)
    for kind in exports.FORMATS:
        if exports.has_chromium() or not kind.needs_chromium:
            Path(kind.file_name(analysis)).write_bytes(kind.build(analysis))
    assert {name.rpartition("-")[2] for name in os.listdir()} == {
        f"breaks.{ending}" for ending in ("html", "xlsx", "csv", "tex", "json", "zip")
    }
    assert (preview, fetch_paper_study) == (eb.preview, eb.fetch_paper_study)
