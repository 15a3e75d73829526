import io
import json
import os
import zipfile
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect

import core
from app.choices import RECOMMENDED
from app.exports import FORMATS
from core.settings import DEFAULTS
from tests.app.dashboard import panels
from tests.browser.expected import table_of


@pytest.fixture
def case(request, tmp_path):
    """A file of prices, its log returns, a date to type and a date to click. The prices are real if any are at hand."""
    if os.environ.get("EIGENBREAK_DATA"):
        whole = pd.read_csv(request.getfixturevalue("real_data") / "us200_prices.csv", index_col=0, parse_dates=True)
        prices = whole.loc["2017":"2021"].iloc[:, ::4]
        prices.to_csv(tmp_path / "prices.csv")
        return tmp_path / "prices.csv", np.log(prices).diff().iloc[1:], "2020-02-21", "2018-09-12"
    (tmp_path / "prices.csv").write_bytes(panels.prices_csv(panels.returns()))
    return tmp_path / "prices.csv", panels.returns(), panels.BREAK, "2021-04-15"


def test_from_a_file_to_a_report_and_back(visitor, case, tmp_path):
    file, returns, typed, clicked = case
    analyst = visitor().open("/?draws=199&scan_draws=99")
    assert "Example (simulated)" in analyst.text()
    assert len(analyst.table()) == 3
    with analyst.settling():
        analyst.widget("advanced").get_by_text("Advanced").click()
    analyst.type("splits", "1")

    analyst.go("Data")
    analyst.upload(file)
    assert f"{returns.shape[1]} assets" in analyst.text()
    analyst.press("to-breaks")
    analyst.type("add-date", f"{pd.Timestamp(typed):%d %B %Y} The event")
    analyst.click_chart(clicked)
    (near,) = set(analyst.table()) - {typed}
    assert abs(pd.Timestamp(near) - pd.Timestamp(clicked)).days < 15

    analyst.type("window", "9m")
    settings = replace(RECOMMENDED, window="9m", draws=199, scan_draws=99, splits=1)
    expected = core.diagnose(returns, [typed, near], settings)
    assert analyst.table() == table_of(expected)
    assert "window=9m" in analyst.page.url
    check_exports({kind.ending: analyst.download(kind.ending[1:]) for kind in FORMATS}, expected, tmp_path)
    analyst.page.keyboard.press("Escape")

    analyst.focus(typed)
    analyst.press(f"explain-{typed}")
    top_mover = expected[typed].comparison.movers()["asset"][0]
    expect(analyst.widget("movers").locator(".ytick text").first).to_contain_text(top_mover)
    assert expected.verdict(typed).headline in analyst.text()
    assert expected.details()[pd.Timestamp(typed)] in analyst.text()

    analyst.go("Scan")
    found = pd.read_csv(io.BytesIO(analyst.download("csv")), parse_dates=["date"])
    assert (found["date"] - pd.Timestamp(typed)).abs().min().days < 30
    analyst.page.keyboard.press("Escape")
    analyst.press("test-found")
    assert {typed, near} <= set(analyst.table())
    for date in found["date"].dt.strftime("%Y-%m-%d"):
        if date in analyst.table():
            analyst.focus(date)
            expect(analyst.widget(f"finding-{date}")).to_contain_text("A scan chose this date")
        else:
            assert f"The scan's {date} was not added" in analyst.text()

    colleague = visitor().open("/data")
    colleague.upload(file)
    colleague.load_settings(tmp_path / "export.zip")
    assert "the data is the same" in colleague.text()
    colleague.go("Breaks")
    assert colleague.table() == table_of(expected)
    assert colleague.download("csv") == (tmp_path / "export.csv").read_bytes()


def check_exports(files, expected, folder):
    for ending, content in files.items():
        (folder / f"export{ending}").write_bytes(content)
    table, numbers = pd.read_csv(folder / "export.csv"), ["statistic", "p_asymptotic", "p_permutation", "angle"]
    np.testing.assert_allclose(table[numbers], expected.to_frame()[numbers], rtol=1e-6)
    cells = [cell for sheet in openpyxl.load_workbook(folder / "export.xlsx") for row in sheet.values for cell in row]
    assert "The event" in cells
    assert pytest.approx(table["p_permutation"][0]) in cells
    for ending in (".html", ".tex", ".svg"):
        assert "The event" in files[ending].decode()
    assert b"\\begin{tabular" in files[".tex"]
    assert files[".png"].startswith(b"\x89PNG")
    assert files[".pdf"].startswith(b"%PDF")
    assert json.loads(files[".json"])["settings"]["window"] == "9m"
    bundle = zipfile.ZipFile(folder / "export.zip")
    assert {name[name.rindex(".") :] for name in bundle.namelist()} >= set(files) - {".zip"}
    assert bundle.read("settings.json") == files[".json"]


def test_a_bad_file_loses_nothing_and_the_next_one_works(visitor, tmp_path):
    (tmp_path / "photo.csv").write_bytes(bytes(range(256)) * 20)
    (tmp_path / "undated.csv").write_text(panels.returns().to_csv(index=False), encoding="utf-8")
    analyst = visitor().open(f"/data?date={panels.BREAK}+Mine&window=6m")
    analyst.upload(tmp_path / "photo.csv")
    assert "photo.csv could not be read" in analyst.text()
    assert "Example (simulated) is still in use" in analyst.text()

    analyst.upload(tmp_path / "undated.csv")
    analyst.type("read-start", "2019-01-01")
    assert "In use: undated" in analyst.text()
    analyst.go("Breaks")
    expected = core.diagnose(np.log1p(panels.returns()), panels.BREAK, replace(DEFAULTS, window="6m"))
    assert analyst.table() == table_of(expected)
    assert "Mine" in analyst.text()


def test_the_address_brings_back_a_page_with_its_dates_and_settings(visitor):
    analyst = visitor().open()
    analyst.focus("2022-12-30")
    analyst.press("remove-2022-12-30")
    analyst.pick("alpha", "1%")
    analyst.focus("2021-03-31")
    for page in ("Explain", "Breaks"):
        analyst.go(page)
        expect(analyst.widget("chosen-date").locator("input")).to_have_value("2021-03-31 Utilities break away")
    table = analyst.table()
    assert visitor().open(analyst.page.url).table() == table
    links = analyst.page.get_by_test_id("stTopNavLink").evaluate_all("links => links.map(link => link.pathname)")
    assert links == ["/", "/explain", "/scan", "/now", "/data", "/checks", "/lab"]
