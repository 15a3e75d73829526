import re

import pytest
from playwright.sync_api import expect

from tests.app.dashboard import panels
from tests.app.dashboard.panels import BREAK


@pytest.fixture
def file():
    return {"name": "mine.csv", "mimeType": "text/csv", "buffer": panels.prices_csv(panels.returns())}


def shows_no_result(tab):
    expect(tab.page.get_by_role("heading", name="Bring your data to go on")).to_be_visible()
    assert "mine.csv" in tab.text()
    expect(tab.page.locator(".finding, .js-plotly-plot")).to_have_count(0)


def test_work_survives_a_reload_reaches_only_those_with_its_link_and_can_be_forgotten(visitor, file):
    analyst = visitor().open(f"/data?date=2019-09-30&date={BREAK}+Covid&draws=199")
    analyst.upload(file)
    analyst.upload({**file, "name": "g.csv", "buffer": b"ticker,sector\nS0X1,Banks\nS0X2,Oil\n"}, to="groups")
    analyst.upload({**file, "name": "i.csv", "buffer": panels.prices_csv(panels.returns(1).iloc[:, :1])}, to="index")
    analyst.reload()
    for words in ("In use: mine", "2 assets in 2 groups", "In use: S1X0", "Anyone with this page's link"):
        assert words in analyst.text()

    analyst.go("Breaks")
    analyst.focus(BREAK)
    analyst.press(f"explain-{BREAK}")
    analyst.press("component", "PC2")
    link, shown = analyst.page.url, analyst.page.locator(".finding").first.inner_text()
    colleague = visitor().open(link)
    assert colleague.page.locator(".finding").first.inner_text() == shown
    assert "Covid" in shown
    expect(colleague.widget("component").locator("[aria-checked=true], [aria-pressed=true]")).to_have_text("PC2")

    (token,) = re.findall(r"work=([\w-]{32,})", link)
    colleague.open(link.replace(token, token[::-1]))
    shows_no_result(colleague)
    colleague.open(link)
    table = colleague.download("csv")
    assert analyst.page.request.get(colleague.downloaded).body() == table
    analyst.widget("ask-forget").locator("button:visible").click()
    analyst.press("forget")
    assert analyst.page.request.get(colleague.downloaded).status == 404
    shows_no_result(analyst)
    shows_no_result(colleague)

    analyst.upload(file)
    assert analyst.page.locator(".finding").first.inner_text().startswith(f"{BREAK}\nCovid")
    assert token not in analyst.page.url


def test_settings_from_now_restore_all_and_a_fetch_that_half_fails_replaces_nothing(visitor, file):
    def csv(name, content):
        return {**file, "name": name, "buffer": content}

    index = csv("i.csv", panels.prices_csv(panels.returns(1).iloc[:, :1]))
    analyst = visitor().open(f"/data?date={BREAK}+Covid&draws=99&scan_draws=19&splits=1&n_components=1")
    analyst.upload(file)
    analyst.upload(csv("g.csv", b"ticker,name,sector\nS0X1,First Bank,Banks\nS0X2,Big Oil,Oil\n"), to="groups")
    analyst.upload(index, to="index")
    analyst.upload(csv("w.csv", b"Name,Weight\nFirst Bank,70%\nBig Oil,30%\n"), to="weights")

    analyst.press("origin", "Yahoo Finance")
    analyst.widget("yahoo-tickers").locator("textarea").fill("AAA BBB DOWN")
    analyst.press("fetch")
    assert all(words in analyst.text() for words in ("DOWN", "Your work on mine is unchanged", "In use: mine"))
    analyst.press("use-partial")
    assert "In use: Yahoo Finance" in analyst.text()
    analyst.press("undo")
    analyst.go("Explain")
    tables = analyst.page.get_by_test_id("stMain").locator(".table")
    expect(tables.first).to_contain_text("S0X2")
    figures = tables.all_text_contents()

    analyst.go("Now")
    settings = csv("settings.json", analyst.download("json"))

    analyst.open("/data").upload(settings)
    analyst.upload(csv("wrong.csv", panels.prices_csv(panels.returns(2))))
    analyst.upload(file)
    assert "had the index S1X0, from i.csv" in analyst.text()
    assert "saved results" not in analyst.text()
    analyst.upload(index, to="wanted-index")
    analyst.go("Explain")
    expect(tables).to_have_text(figures)


def test_found_dates_join_the_analysts_removals_are_undone_and_history_holds_only_pages(visitor, file):
    analyst = visitor().open("/data?draws=199&scan_draws=99")
    entries = analyst.page.evaluate("history.length")
    analyst.upload(file)
    analyst.go("Breaks")
    analyst.type("add-date", "2019-06-28 Mine")
    analyst.go("Scan")
    analyst.press("test-found")
    merged = analyst.table()
    assert "2019-06-28" in merged
    assert len(merged) > 1

    analyst.focus("2019-06-28")
    analyst.press("remove-2019-06-28")
    assert "2019-06-28" not in analyst.table()
    analyst.press("undo")
    assert analyst.table() == merged
    assert "2019-06-28+Mine" in analyst.page.url

    assert analyst.page.evaluate("history.length") == entries + 3
    with analyst.settling():
        analyst.page.go_back()
    assert "/scan?" in analyst.page.url
    link = analyst.page.get_by_test_id("stTopNavLink").filter(has_text="Explain")
    link.focus()
    assert "work=" in link.get_attribute("href")


def test_mistakes_are_answered_beside_the_input(visitor, file):
    analyst = visitor(height=768).open("/data?draws=199")

    def answer(key, words):
        """It is on screen without scrolling, and within a hand's breadth of the control."""
        message = analyst.page.get_by_test_id("stAlert").filter(has_text=words)
        expect(message).to_be_in_viewport(ratio=1)
        assert 0 < message.bounding_box()["y"] - analyst.widget(key).bounding_box()["y"] < 150

    analyst.upload(file)
    analyst.upload({**file, "name": "one.csv", "buffer": panels.prices_csv(panels.returns().iloc[:, :1])})
    answer("upload-data", "only one asset")
    assert "In use: mine" in analyst.text()

    analyst.go("Breaks")
    analyst.type("add-date", "12 Sep 2008")
    answer("add-date", "is outside the data")
    expect(analyst.widget("add-date").locator("input")).to_have_value("12 Sep 2008")
    assert "2008" not in analyst.page.url
    analyst.type("add-date", "27 June 2020")
    answer("add-date", "is a Saturday, so Friday")
    assert list(analyst.table()) == ["2020-06-26"]
    analyst.type("window", "2 weeks")
    answer("window", "too few")
