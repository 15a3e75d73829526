"""The memo as its reader and its writer meet it."""

import datetime
import io
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from pypdf import PdfReader

import core
from app.completion import completed
from app.documents import Memo
from app.exports.report import report
from tests.app import samples
from tests.browser.axe import serious_faults

TITLE, COMMENT = "Q3 <img src=x> & $a$", "For *Monday*.\n</script>=1+1"


@pytest.fixture
def open_memo(browser, tmp_path):
    """Opens a memo offline, and fails if it asks for anything or raises an error."""
    context, problems = browser.new_context(offline=True), []
    context.set_default_timeout(60_000)
    page = context.new_page()
    page.on("pageerror", lambda error: problems.append(error))
    page.on("request", lambda request: request.url.startswith("http") and problems.append(request.url))

    def open_(content):
        (tmp_path / "memo.html").write_bytes(content)
        page.goto((tmp_path / "memo.html").as_uri())
        page.evaluate("drawn.then(() => null)")
        return page

    yield open_
    context.close()
    assert not problems


def test_the_dashboards_memo_has_the_analysts_words_and_each_dates_answers_first(visitor, open_memo):
    analyst = visitor().open("?draws=199&splits=1&scan_draws=99&date=2021-03-31")
    analyst.widget("export").locator("button:visible").first.click()
    analyst.type("memo-title", TITLE)
    with analyst.settling():
        analyst.widget("memo-scan").get_by_text("Scan").click()
    # Straight from the comment to the button, as people do.
    analyst.widget("memo-comment").locator("textarea").fill(COMMENT)
    page = open_memo(analyst.download("html"))

    assert page.title() == page.inner_text("h1") == TITLE
    assert page.inner_text(".comment") == COMMENT
    assert abs(datetime.date.fromisoformat(page.text_content("time")) - datetime.date.today()).days <= 1
    finding = page.locator("#summary .finding").filter(has_text="2021-03-31").first
    tags = finding.locator(".tag").all_inner_texts()
    assert tags[0] == "Break"
    assert {"Firm", "Partly firm", "Fragile"} & set(tags)
    assert all(words in finding.inner_text() for words in ("turned by", "Utilities", "volatility"))
    sections = page.locator("section:not(#summary) > h2").all_inner_texts()
    assert sections == [
        "Break tests",
        "Correlations",
        "Scan for breaks",
        "Method",
        "Caveats",
        "Notes",
        "Data",
        "Settings",
    ]

    assert TITLE in [row[0] for row in openpyxl.load_workbook(io.BytesIO(analyst.download("xlsx")))["Summary"].values]
    pdf = PdfReader(io.BytesIO(analyst.download("memo-pdf")))
    assert (pdf.metadata.title, len(pdf.pages) > 2) == (TITLE, True)


def test_a_memo_shows_names_as_text_fits_a_phone_and_has_no_serious_fault(open_memo):
    analysis = replace(samples.diagnosed(n_components=4), weights={"S00": 0.5, "$a$": 0.5})
    checks = core.check(analysis.panel, list(samples.DATES), samples.SETTINGS)
    page = open_memo(report(completed(Memo([analysis.diagnosis, samples.scanned().scan, checks], analysis))))
    page.evaluate("document.querySelectorAll('details').forEach(fold => { fold.open = true; })")

    assert page.title() == f"Break tests: {samples.TITLE}"
    assert page.locator("main img").count() == 0
    assert page.evaluate("[...document.querySelectorAll('.chart')].every(chart => chart.querySelector('svg'))")
    ticks = page.locator(".narrow .ytick").all_text_contents()
    assert all(any(tick.startswith(name) for tick in ticks) for name in samples.HOSTILE)
    tables = page.locator("section:nth-of-type(2) > .scroll")
    frame = analysis.diagnosis.to_frame()
    assert tables.locator("td.number").count() == len(frame) + 2 * 2 * len(samples.DATES), (
        "two parts, each with the sizes"
    )
    assert tables.locator("td.rejected").count() == frame["rejected"].sum()
    assert page.evaluate("[...document.querySelectorAll('.scroll')].every(box => box.scrollWidth <= box.clientWidth)")
    assert serious_faults(page) == []

    with page.expect_download() as download:
        page.locator(".modebar-btn").first.click()
    assert Path(download.value.path()).read_bytes().startswith(b"\x89PNG")
    page.set_viewport_size({"width": 420, "height": 800})
    page.wait_for_function("() => document.documentElement.scrollWidth <= 420")
