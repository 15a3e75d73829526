from playwright.sync_api import expect

import core
from core.settings import DEFAULTS
from tests.app.dashboard import panels
from tests.browser.expected import table_of


def test_five_visitors_at_once_each_get_the_results_of_their_own_file(visitor, tmp_path):
    """The files have the same name, size, assets and dates, so only their numbers tell them apart."""
    returns = [panels.returns(seed).set_axis(panels.returns().columns, axis=1) for seed in range(5)]
    visitors = [visitor().open(f"/data?date={panels.BREAK}") for _ in returns]
    for i, (each, own) in enumerate(zip(visitors, returns, strict=True)):
        (tmp_path / str(i)).mkdir()
        (tmp_path / str(i) / "prices.csv").write_bytes(panels.prices_csv(own))
        each.widget("upload-data").locator("input[type=file]").set_input_files(tmp_path / str(i) / "prices.csv")
    for each in visitors:
        expect(each.page.get_by_text("In use: prices")).to_be_visible()
    for each in visitors:
        each.widget("to-breaks").locator("button:visible").dispatch_event("click")

    expected = [table_of(core.diagnose(own, panels.BREAK, DEFAULTS)) for own in returns]
    assert len(set(map(str, expected))) == 5
    assert [each.table() for each in visitors] == expected
