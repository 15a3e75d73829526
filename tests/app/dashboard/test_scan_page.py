import pandas as pd

import core
from tests.app.dashboard.panels import BREAK, prices_csv, returns


def test_the_found_dates_go_to_breaks_with_their_p_values_and_earlier_dates_come_back(visit, prices):
    breaks = core.scan(returns()).breaks
    found = dict(zip(breaks["date"].dt.strftime("%Y-%m-%d"), breaks["p_value"], strict=True))
    assert abs(breaks["date"][0] - pd.Timestamp(BREAK)).days < 15

    session = visit(prices, date="2020-07-20 Mine").go("scan")
    assert list(session.app.table[0].value["Date"]) == list(found)
    session.click("test-found").go("breaks")
    assert session.work.found == found
    assert set(session.work.dates) == set(found)
    assert "Found by the scan" in session.html()
    assert session.click("bring-back").work.dates["2020-07-20"] == "Mine"


def test_other_data_drops_the_scans_p_values(session):
    session.go("scan").click("test-found").go("data").upload("other.csv", prices_csv(returns(seed=1)))
    assert session.work.dates
    assert not session.work.found


def test_no_break_is_a_result(visit, tmp_path):
    (tmp_path / "calm.csv").write_bytes(prices_csv(returns()[:BREAK]))
    session = visit(tmp_path / "calm.csv", window="6m").go("scan")
    assert "No break found" in session.said("info")
    assert len(session.app.get("plotly_chart")) == 2


def test_a_window_too_long_for_the_data_gets_the_longest_that_fits(session):
    session.set("selectbox", "window", "5 years").go("scan")
    assert f"fits is {len(returns()) // 2} observations" in session.said("error")
    assert not session.set("selectbox", "window", "1 year").app.error
