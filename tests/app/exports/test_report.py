import datetime
import io
import re
from dataclasses import replace

from pypdf import PdfReader

from app import exports
from app.completion import completed
from app.documents import Memo
from app.exports.report import page
from tests.app import samples


def report(analysis):
    return page.report(analysis.memo())


def test_the_pdf_has_numbered_pages_with_the_answers_first_and_the_method_last(chromium):
    analysis = replace(samples.diagnosed(), title="Risk committee", comment="For <b>Monday</b>")
    memo = completed(Memo([analysis.diagnosis, samples.scanned().scan], analysis, made=datetime.date(2024, 5, 6)))
    document = PdfReader(io.BytesIO(exports.MEMO_PDF.build(memo)))
    pages = [re.sub(r"\s", "", each.extract_text()) for each in document.pages]
    assert document.metadata.title == "Risk committee"
    assert all(f"{i}of{len(pages)}" in text for i, text in enumerate(pages, 1))
    assert all(words in pages[0] for words in ("For<b>Monday</b>", "2024-05-06", samples.BREAK, "volatility", "Firm"))
    assert "Equal-weightedindex" in pages[0], "the chart's axis"
    whole = "".join(pages[1:])
    assert (
        whole.index("asymptoticp-values,unadjusted")
        < whole.index("Scanforbreaks")
        < whole.index("Method")
        < whole.index("Caveats")
    )


def test_finding_nothing_is_reported_as_a_result():
    assert b"No break found from" in report(samples.scanned(turn=0))
    assert b"The date is outside the data" in report(samples.untestable())


def test_the_caveats_follow_the_settings():
    paper, uncorrected = b"p-values decide here", b"not corrected for the number of tests"
    published, corrected = report(samples.diagnosed(inference="asymptotic")), report(samples.diagnosed(holm=True))
    assert (paper in published, uncorrected in published) == (True, True)
    assert (paper in corrected, uncorrected in corrected) == (False, False)
