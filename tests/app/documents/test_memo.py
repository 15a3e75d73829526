import io
import zipfile
from dataclasses import dataclass, replace

import openpyxl
import pandas as pd
import pytest

import core
from app import exports, settings_file
from app.charts import theme
from app.cli.print_memo import print_memo
from app.completion import completed
from app.documents import Column, Context, Document, Figure, Finding, Memo, Sentence, Table, Tag, blocks_of, registry
from core.risk import CorrelationChange, RiskBridge, attribute_risk
from tests.app import samples

FORMATS = {format.ending: format for format in exports.FORMATS}


@dataclass
class Skew:
    value: float


def skew_document(skew, context):
    table = Table(pd.DataFrame({"skew": [skew.value]}), {"skew": Column("Skew", ".1%")}, sheet="Skew", file="results")
    remedy = core.Remedy("Use weeks", {"resample": "weekly"})
    return Document(
        kind="skew",
        name="skew",
        title="Skewness",
        settings=core.Settings(),
        summary=[
            Finding(samples.BREAK, [Sentence("It leans left.")], tags=[Tag("Leans")]),
            core.Caution("Thin.", remedy),
        ],
        body=[Figure("skew", lambda: theme.figure(200)), replace(table, sheet="", file="")],
        data=lambda: [table],
        options={"trim": 0.1},
    )


@pytest.fixture
def skew(monkeypatch):
    monkeypatch.setitem(registry._MAKERS, Skew, skew_document)
    return Skew(-0.123456789)


def told(memo, date):
    (finding,) = (block for block in blocks_of(Finding, memo.summary) if block.date == date)
    return " ".join(block.text for block in (*finding.tags, *finding.blocks))


def test_one_function_gives_a_new_analysis_every_format_and_the_terminal(skew, no_chromium, capsys):
    memo = Memo([skew])
    with zipfile.ZipFile(io.BytesIO(FORMATS[".zip"].build(memo))) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    assert files["tables/results.csv"] == FORMATS[".csv"].build(memo) == b"skew\r\n-0.123456789\r\n"
    assert b"-12.3\\%" in files["tables/results.tex"]
    assert all(text in files["report.html"] for text in (b"It leans left.", b"-12.3%", b'data-chart="skew"'))
    cell = openpyxl.load_workbook(io.BytesIO(files["workbook.xlsx"]))["Skew"]["A2"]
    assert (cell.value, cell.number_format) == (skew.value, "0.0%")
    assert settings_file.load(files["settings.json"]).options == {"trim": 0.1}
    print_memo(memo)
    out, err = capsys.readouterr()
    assert all(text in out for text in ("[Leans]", "It leans left.", "-12.3%"))
    assert err == "Warning: Thin. Use weeks: --resample weekly\n"


def test_the_findings_of_one_date_are_joined_and_tables_of_one_name_kept_apart(skew, no_chromium):
    analysis = samples.diagnosed()
    memo = Memo([analysis.diagnosis, skew], analysis)
    assert all(text in told(memo, samples.BREAK) for text in ("turned", "Leans", "It leans left."))
    with zipfile.ZipFile(io.BytesIO(FORMATS[".zip"].build(memo))) as archive:
        assert archive.read("tables/results.csv") == FORMATS[".csv"].build(analysis)
        assert archive.read("tables/skew-results.csv").startswith(b"skew")


def test_the_first_page_gives_each_date_its_drivers_its_effect_and_its_firmness():
    analysis = samples.diagnosed()
    memo = completed(analysis.memo())
    bridge = attribute_risk(analysis.panel, analysis.diagnosis[samples.BREAK])
    checks = core.check(analysis.panel, list(samples.DATES), samples.SETTINGS)
    text = told(memo, samples.BREAK)
    assert all(part in text for part in (bridge.sentence(), checks.sentence(samples.BREAK), samples.HOSTILE[0]))
    assert list(memo.sections) == [*analysis.memo().sections, "Correlations"]
    assert text.index("A break") < text.index(bridge.sentence()) < text.index("first component")


def test_the_users_own_weights_get_a_section_and_a_book_that_cannot_be_valued_says_so():
    analysis = samples.diagnosed()
    memo = completed(replace(analysis, weights={"S00": 0.5, "S01": 0.5}).memo(), check=False)
    assert [type(result) for result in memo.results] == [core.Diagnosis, *[CorrelationChange, RiskBridge] * 2]
    assert "was not checked" in memo.summary[-1].text
    lost = completed(replace(analysis, weights={"NOPE": 1.0}).memo(), check=False)
    assert "Your risk is not shown" in told(lost, samples.BREAK)


def test_equal_weights_are_not_put_beside_a_bridge_of_the_users_own():
    analysis = samples.diagnosed()
    own = attribute_risk(analysis.panel, analysis.diagnosis[samples.BREAK], {"S00": 1})
    assert not completed(Memo([analysis.diagnosis, own], Context(panel=analysis.panel)), check=False).brief


def test_a_scan_states_no_setting_that_it_did_not_use():
    stated = dict(samples.scanned().memo().about_settings)
    assert not {"Cross-fitting", "Permutations", "Neighbouring dates"} & set(stated)
    assert "Chosen by its length" not in stated.values()


def test_a_wide_table_is_dealt_into_parts_that_repeat_the_first_columns_and_lose_none():
    columns = {"date": Column("Date"), **{f"{j}{t}": Column(t, over=f"PC{j}") for j in range(5) for t in "ab"}}
    parts = Table(pd.DataFrame(), columns | {"last": Column("Last")}).across(3)
    assert [" ".join(part.shown) for part in parts] == ["date 0a 0b 1a 1b 2a 2b", "date 3a 3b 4a 4b last"]


def test_an_export_that_fails_on_a_fault_says_which_and_why(skew):
    with pytest.raises(core.EigenbreakError, match=r"CSV table.*ZeroDivisionError"):
        replace(FORMATS[".csv"], render=lambda memo: 1 / 0).build(Memo([skew]))


def test_a_comment_longer_than_a_workbooks_cell_loses_no_word(skew):
    words = [f"word{i}" for i in range(6000)]
    content = FORMATS[".xlsx"].build(Memo([skew], Context(comment=" ".join(words))))
    cells = [row[0] for row in openpyxl.load_workbook(io.BytesIO(content))["Summary"].values]
    assert " ".join(cell for cell in cells if str(cell).startswith("word")).split() == words
