import io
import re

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader

DATE = "2020-02-21"
HOLDINGS = """Positions as of,2024-01-31

Ticker,Name,Quantity,Market Value
s00,First,100,"$45,000"
S01,Second,50,"$30,000"
S02,Third,-20,"($10,000)"
S00,First,30,"$15,000"
GONE,Unlisted,10,"$10,000"
Cash,,,"$10,000"
Total,,,"$100,000"
"""


def test_the_bridge_of_uploaded_holdings_is_the_same_on_the_page_and_in_the_workbook(visitor, tmp_path):
    rng, days = np.random.default_rng(0), pd.bdate_range("2018-12-03", "2021-04-30")
    market = rng.standard_normal(len(days)) * np.where(days > DATE, 2.5, 1)
    returns = pd.DataFrame(market[:, None] + rng.standard_normal((len(days), 20)), days) / 150
    returns.columns = [f"S{i:02}" for i in range(20)]
    (100 * np.exp(returns.cumsum())).rename_axis("Date").to_csv(tmp_path / "prices.csv")
    (tmp_path / "holdings.csv").write_text(HOLDINGS, encoding="utf-8")

    analyst = visitor().open(f"/data?date={DATE}")
    analyst.upload(tmp_path / "prices.csv")
    analyst.upload(tmp_path / "holdings.csv", to="weights")
    assert "as market values, each taken as a part of the net value of 100,000" in analyst.text()
    analyst.go("Explain")
    assert "GONE, or 9.1% of the gross book" in analyst.text()
    assert "GONE" not in analyst.page.url

    ticks = analyst.widget(f"holdings-{DATE}").locator(".ytick")
    ticks.nth(3).wait_for()
    shown = [float(re.search(r"[-+\d.]+(?=%)", text.replace("−", "-"))[0]) for text in ticks.all_text_contents()]
    portfolio = returns[["S00", "S01", "S02"]] @ [0.6, 0.3, -0.1]
    windows = portfolio["2019-02-22":DATE], portfolio["2020-02-22":"2021-02-21"]
    assert [shown[0], shown[-1]] == pytest.approx([100 * x.std(ddof=0) * 252**0.5 for x in windows], abs=0.05)

    sheet = pd.read_excel(io.BytesIO(analyst.download("xlsx")), "Risk by holdings", header=None, engine="calamine")
    rows = sheet[pd.to_numeric(sheet[2], errors="coerce").notna()]
    assert [text.split()[0] for text in ticks.all_text_contents()] == [name.split()[0] for name in rows[1]]
    assert [100 * value for value in rows[2]] == pytest.approx(shown, abs=0.05)


def test_the_first_page_of_a_sixty_forty_memo_names_the_pair_and_both_steps(visitor, real_data, tmp_path):
    (tmp_path / "book.csv").write_text("Ticker,Weight\nSPY,60%\nIEF,40%\n", encoding="utf-8")
    analyst = visitor().open("/data?date=2021-12-31&splits=1&draws=199")
    analyst.upload(real_data / "multi_asset_etf_daily_simple_returns.csv")
    analyst.upload(tmp_path / "book.csv", to="weights")
    analyst.go("Explain")
    assert "The correlation of SPY with IEF changed sign" in analyst.text()

    page = " ".join(PdfReader(io.BytesIO(analyst.download("memo-pdf"))).pages[0].extract_text().split())
    assert "correlation of SPY with IEF (−0.08 to 0.19)" in page
    steps = re.search(r"About ([\d.]+) points came from the holdings' volatilities.*?and ([\d.]+) from the corr", page)
    assert [round(float(step)) for step in steps.groups()] == [7, 1]
