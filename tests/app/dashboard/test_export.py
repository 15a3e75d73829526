import io
import zipfile
from dataclasses import replace

import pandas as pd

import core
from app import exports, settings_file
from app.dashboard.exporting import build
from app.dashboard.source import Source
from app.dashboard.work import Work
from app.recipe import Recipe
from tests.app import samples
from tests.app.dashboard.panels import BREAK

FORMATS = {format.ending: format for format in exports.FORMATS}


def test_the_scan_pages_zip_leads_with_the_scan_and_says_why_a_ticked_part_is_missing(no_chromium):
    source = Source(original=samples.panel(), recipe=Recipe())
    work = Work(loaded=source, dates={samples.BREAK: "Turn"}, settings=samples.SETTINGS, parts=("monitor",), title="Q3")
    work = replace(work, alarms_per_year=2.0, as_of="2020-02-03")
    _, content = build(FORMATS[".zip"], work, [samples.scanned().scan])
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        assert "earliest" in pd.read_csv(archive.open("tables/results.csv"))
        assert set(pd.read_csv(archive.open("tables/breaks-results.csv"))["label"]) == {"Turn"}
        assert b"Now is left out." in archive.read("report.html")
        saved = settings_file.load(archive.read("settings.json"))
    assert (saved.kind, saved.title, saved.dates) == ("scan", "Q3", work.dates)
    assert "monitor" in saved.parts
    assert saved.options == {"alarms_per_year": 2.0, "as_of": "2020-02-03"}


def test_a_memo_grades_its_dates_by_reruns_that_run_once_and_show_progress(monkeypatch):
    source, said = Source(original=samples.panel(), recipe=Recipe()), []
    settings = replace(samples.SETTINGS, n_components=1, draws=39)
    work = Work(loaded=source, dates={samples.BREAK: ""}, settings=settings)
    own = [core.diagnose(work.panel, [samples.BREAK], settings, cache=work.cache)]

    def memo(*parts):
        return build(FORMATS[".html"], replace(work, parts=parts), own, lambda _, text: said.append(text))[1]

    assert b"was not checked" not in memo()
    assert any(text.startswith("Verdicts, ") for text in said)
    monkeypatch.setattr("core.checks.checks.verdict_reruns", lambda *_, **__: 1 / 0)
    assert all(b"The verdict is" in memo(*parts) for parts in ((), ("checks",)))


def test_an_export_that_fails_says_why_on_every_page_until_it_is_dismissed(visit, prices, monkeypatch):
    session = visit(prices, date=BREAK, draws="19", splits="1")
    with monkeypatch.context() as patch:
        patch.setattr("app.dashboard.exporting.completed", lambda *_, **__: 1 / 0)
        session.click("export-html")
    assert "was not exported. It is a fault in Eigenbreak (ZeroDivisionError" in session.go("data").said("error")
    assert not session.click("dismiss-export").said("error")
    assert len(session.go("breaks").click("export-json").app.get("download_button")) == 1


def test_the_zip_holds_the_data_only_if_that_is_ticked_and_then_carries_the_analysis(visit, prices, no_chromium):
    session = visit(prices, date=BREAK, draws="19", splits="1", n_components="1")
    checks = [core.check(session.work.panel, [BREAK], session.work.settings, cache=session.work.cache)]
    _, private = build(FORMATS[".zip"], session.work, checks)
    assert not settings_file.load(private, with_data=True).attached
    work = session.set("checkbox", "with-data", True).work
    colleague = visit(page="data").upload(*build(FORMATS[".zip"], work, checks))
    assert colleague.work.saved() == work.saved()
    assert "Checks has the saved results" in colleague.said("success")
