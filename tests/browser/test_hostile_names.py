from urllib.parse import urlencode

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from tests.app.dashboard.panels import BREAK, HOSTILE, prices_csv, returns

FILE = "<img src=x> $a$ **b** :smile:"
# The dashboard's own links carry the labels in their query.
LINK = "a[href*=example]:not([href^='http://127.0.0.1'])"
MARKUP = f"img[src$=x], {LINK}, .katex, :is(b, strong, tspan[style*=bold]):text-matches('^(b|%.x.)$')"
QUICK = {"stop_at_neighbours": "false", "n_components": 1, "splits": 1, "draws": 99, "scan_draws": 99}


def check_text(analyst, names):
    assert analyst.page.locator(MARKUP).evaluate_all("found => found.map(each => each.outerHTML)") == []
    for name in names:
        assert name in analyst.page.locator("body").text_content().replace("\u2060", "")
    assert not [url for url in analyst.requests if url.endswith("/x")]


def test_names_of_files_assets_groups_and_dates_stay_text_on_each_page(visitor, tmp_path):
    panel = returns(n_assets=12, names=HOSTILE)
    panel.iloc[100, : len(HOSTILE)] -= np.log(100) * np.resize([1, -1], len(HOSTILE))
    for i in range(len(HOSTILE)):
        panel.iloc[200 + 10 * i, i] = np.nan
    file = {"name": f"{FILE}.csv", "mimeType": "text/csv", "buffer": prices_csv(panel)}
    pd.DataFrame({"ticker": HOSTILE, "sector": HOSTILE[::-1]}).to_csv(tmp_path / "groups.csv", index=False)
    dates = [BREAK, *(f"{day:%Y-%m-%d}" for day in pd.date_range("2019-04-01", periods=len(HOSTILE) - 1, freq="130D"))]
    labelled = [f"{date} {name}" for date, name in zip(dates, HOSTILE, strict=True)]
    analyst = visitor().open("/data?" + urlencode({"date": labelled, "focus": BREAK, **QUICK}, doseq=True))

    analyst.upload(file)
    analyst.upload(tmp_path / "groups.csv", to="groups")
    expect(analyst.widget("coverage").locator(".y2tick text")).to_contain_text([name[:20] for name in HOSTILE])
    check_text(analyst, [FILE, *(f"{name} on 2019-05-21" for name in HOSTILE)])

    analyst.go("Breaks")
    labels = analyst.page.locator(".table td:first-child small")
    expect(labels).to_have_count(len(HOSTILE))
    assert set(labels.all_text_contents()) == set(HOSTILE)
    expect(analyst.widget("breaks-chart").locator(".annotation-text")).to_contain_text(["<img src=x>"])
    check_text(analyst, [FILE])
    for name in HOSTILE:
        analyst.type("add-date", name)
        check_text(analyst, [f"'{name}' is not a date"])

    analyst.press(f"explain-{BREAK}")
    for chart in (f"correlations-{BREAK}", "movers", "groups"):
        expect(analyst.widget(chart).locator(".ytick text", has_text="<img src=x>")).to_have_count(1)
    check_text(analyst, [FILE, *HOSTILE[:6]])

    for page in ("Scan", "Now", "Checks"):
        analyst.go(page)
        check_text(analyst, [FILE])
