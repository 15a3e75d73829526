from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from app.exports.report import report
from tests.app import samples
from tests.browser.driver import FLAGS


@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=FLAGS)


@pytest.fixture
def open_report(browser, tmp_path):
    """Opens an analysis's report offline, and fails if it asks for anything or raises an error."""
    context, problems = browser.new_context(offline=True), []
    context.set_default_timeout(120_000)
    page = context.new_page()
    page.on("pageerror", lambda error: problems.append(error))
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("request", lambda request: request.url.startswith("http") and problems.append(request.url))

    def open_(analysis):
        (tmp_path / "report.html").write_bytes(report(analysis))
        page.goto((tmp_path / "report.html").as_uri())
        page.wait_for_function("() => [...document.querySelectorAll('.chart')].every(c => c.querySelector('svg'))")
        return page

    yield open_
    context.close()
    assert not problems


def test_a_diagnosis_shows_its_sentences_table_charts_and_source_with_names_as_text(open_report):
    analysis = samples.diagnosed(n_components=4)
    page = open_report(analysis)
    text, frame = page.inner_text("main"), analysis.diagnosis.to_frame()
    assert all(sentence in text for sentence in analysis.diagnosis.sentences().values())
    assert "There is evidence of change at 1 of the 2 dates tested." in text
    assert "Xu, Wen and Feng, Two-sample tests for principal eigenvalues and eigenvectors" in text
    assert page.locator("h2").all_inner_texts()[-4:] == ["Method", "Caveats", "Data", "Settings"]
    assert page.locator(".p-values td:is(.eigenvalue, .direction)").count() == len(frame)
    assert page.locator(".p-values td.rejected:not(.space)").count() == frame["rejected"].sum()
    assert page.evaluate("[...document.querySelectorAll('.scroll')].every(box => box.scrollWidth <= box.clientWidth)")

    assert page.title() == page.inner_text("h1") == f"Break tests: {samples.TITLE}"
    assert page.locator("main img").count() == 0
    assert samples.DATES[samples.BREAK] in page.locator(".annotation-text").all_text_contents()
    for chart in page.locator(".pair .chart").all():
        assert set(samples.HOSTILE) <= set(chart.locator(".ytick").all_text_contents())
    assert page.locator(".pair .chart").count() == 2


def test_a_scan_shows_its_breaks_and_a_charts_own_download_needs_no_browser_on_the_server(no_chromium, open_report):
    analysis = samples.scanned()
    page = open_report(analysis)
    assert page.inner_text("h1") == f"Scan for breaks: {samples.TITLE}"
    assert page.locator("main img").count() == 0
    assert analysis.scan.sentences()[0] in page.inner_text("main")
    assert "PC1's direction" in page.inner_text("#breaks")
    assert page.locator(".chart").count() == 2
    with page.expect_download() as download:
        page.locator(".modebar-btn").first.click()
    assert Path(download.value.path()).read_bytes().startswith(b"\x89PNG")


def test_finding_nothing_is_reported_as_a_result():
    assert b"No break found from" in report(samples.scanned(turn=0))
    assert b"2031-01-01 cannot be tested." in report(samples.untestable())


def test_the_caveats_follow_the_settings():
    paper, uncorrected = b"p-values decide here", b"not corrected for the number of tests"
    published, corrected = report(samples.diagnosed(inference="asymptotic")), report(samples.diagnosed(holm=True))
    assert (paper in published, uncorrected in published) == (True, True)
    assert (paper in corrected, uncorrected in corrected) == (False, False)
