"""The main page, as an analyst meets it on a laptop."""

import io

from playwright.sync_api import expect
from pypdf import PdfReader

import core
from tests.browser.expected import table_of

SEVEN = ["2008-09-12", "2009-06-22", "2011-12-21", "2014-10-07", "2016-11-07", "2020-02-21", "2022-10-17"]
COVID, MONTH_LATER = "2020-02-21", "2020-03-23"


def test_the_papers_seven_dates_fit_above_the_fold_and_export_as_published(visitor, real_data, us200):
    analyst = visitor(height=768).open("/data")
    analyst.upload(real_data / "us200_prices.csv")
    analyst.go("Breaks")
    analyst.type("add-date", " ".join(["Date", *SEVEN]))
    chart, rows = analyst.widget("breaks-chart"), analyst.widget("date-rows").locator("tbody tr")
    for part in (analyst.widget("add-date"), chart, analyst.widget(f"finding-{SEVEN[0]}").locator(".finding p").first):
        expect(part).to_be_in_viewport(ratio=1)
    verdicts = rows.locator("td:nth-child(2) > :first-child").all_inner_texts()
    expect(chart.locator(".annotation-text")).to_have_text(list(map("".join, zip(SEVEN, verdicts, strict=True))))
    expect(analyst.page.locator(".finding")).to_have_count(1)
    assert len(analyst.page.get_by_test_id("stMain").inner_text().split()) < 400

    before, words = analyst.table(), rows.all_inner_texts()
    analyst.type("add-date", MONTH_LATER)
    assert [text for text in rows.all_inner_texts() if not text.startswith(MONTH_LATER)] == words
    for row, feature in ((1, "PC1's strength"), (4, "PC2's direction")):
        expect(analyst.point_at(COVID, row)).to_have_text(f"{COVID}{feature}: p = {before[COVID][row - 1][0]}")
    analyst.press(f"remove-{MONTH_LATER}")

    analyst.press("preset", "As published")
    table = analyst.table()
    assert table == table_of(core.diagnose(us200, SEVEN, core.Settings.paper()))
    assert all(cells[0][1] and cells[1][1] for cells in table.values())
    expect(analyst.widget(f"finding-{SEVEN[0]}")).to_contain_text("Between the cut windows")
    analyst.set_dates(COVID)
    first_page = PdfReader(io.BytesIO(analyst.download("memo-pdf"))).pages[0].extract_text()
    assert all(text in " ".join(first_page.split()) for text in (COVID, "Break", "Strength differs", "asymptotic"))


def test_a_click_adds_a_date_or_puts_one_in_focus_and_a_double_click_does_neither(visitor):
    analyst = visitor().open("/?date=&draws=199&splits=1")
    analyst.click_chart("2020-02-21")
    (clicked,) = analyst.table()
    analyst.type("add-date", "2021-03-31")
    dates = [clicked, "2021-03-31"]
    for date, where in ((dates[0], {"shift": 5}), (dates[1], {"row": 2})):
        analyst.click_chart(date, **where)
        expect(analyst.widget(f"finding-{date}")).to_be_visible()
        assert list(analyst.table()) == dates

    analyst.point_at("2022-09-30")
    for count in (1, 2):
        analyst.page.mouse.down(click_count=count)
        analyst.page.mouse.up(click_count=count)
    analyst.page.wait_for_timeout(800)
    analyst.focus(clicked)
    assert list(analyst.table()) == dates

    analyst.press(f"remove-{clicked}")
    analyst.click_chart(clicked)
    assert len(analyst.table()) == 2

    event = analyst.point_at("2019-06-28", row=7).text_content()
    assert event[10:] == "Break: click to test it"
    analyst.click_chart("2019-06-28", row=7)
    expect(analyst.widget(f"finding-{event[:10]}")).to_contain_text("A scan chose this date")
