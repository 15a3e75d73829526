from playwright.sync_api import expect

from tests.browser.axe import serious_faults

PAGES = ("Breaks", "Explain", "Scan", "Now", "Data", "Checks", "Lab")


def test_each_page_has_help_and_no_serious_fault_in_either_theme(visitor):
    analyst = visitor().open("/?draws=99&scan_draws=19&splits=1&date=2021-03-31+Utilities+break+away")
    faults = {}
    for title in PAGES:
        if title != PAGES[0]:
            analyst.go(title)
        expect(analyst.widget("help")).to_be_in_viewport()
        for scheme in ("light", "dark"):
            analyst.page.emulate_media(color_scheme=scheme)
            expect(analyst.page.locator(".stApp")).to_have_css("color-scheme", scheme)
            # The two themes differ in their colours alone.
            faults[title, scheme] = serious_faults(analyst.page, colours_only=scheme == "dark")
    analyst.widget("help").locator("button:visible").click()
    expect(analyst.widget("help-text")).to_contain_text("No sharp change")
    faults["Help"] = serious_faults(analyst.page, ".st-key-help-text")
    assert {where: found for where, found in faults.items() if found} == {}


def test_a_phone_shows_help_and_that_the_example_is_simulated_and_does_not_scroll_sideways(visitor):
    analyst = visitor(width=420, height=800).open()
    expect(analyst.page.get_by_text("Simulated example", exact=True)).to_be_in_viewport(ratio=1)
    expect(analyst.widget("help")).to_be_in_viewport(ratio=1)
    assert analyst.page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
    analyst.page.get_by_test_id("stExpandSidebarButton").click(timeout=10_000)
    expect(analyst.widget("try-real")).to_be_in_viewport()
    analyst.page.get_by_test_id("stSidebarHeader").hover()
    analyst.page.get_by_test_id("stSidebarCollapseButton").locator("button").click(timeout=10_000)
    expect(analyst.widget("try-real")).not_to_be_in_viewport()
    analyst.widget("help").locator("button:visible").click(timeout=10_000)
    expect(analyst.widget("help-text")).to_be_visible()
