import io

import pandas as pd

import core
from core.settings import DEFAULTS
from tests.app.dashboard.panels import BREAK, prices_csv, returns


def test_the_found_dates_join_the_analysts_own_with_their_p_values(visit, prices):
    events = core.scan(returns(), DEFAULTS).events.query("counted")
    found = dict(zip(events["date"].dt.strftime("%Y-%m-%d"), events["p_value"], strict=True))
    assert abs(events.nsmallest(1, "rank")["date"].iloc[0] - pd.Timestamp(BREAK)).days < 15

    session = visit(prices, page="scan", date="2020-10-20 Mine")
    assert all(date in session.html() for date in found)
    session.click("test-found").go("breaks")
    assert session.work.found == {date: p for date, p in found.items() if pd.notna(p)}
    assert dict(session.work.dates) == {"2020-10-20": "Mine", **dict.fromkeys(found, "")}


def test_a_young_panel_is_warned_of_with_a_button_that_keeps_its_assets(visit, tmp_path):
    young = pd.read_csv(io.BytesIO(prices_csv(returns())), index_col=0)
    young.iloc[:100, 4:] = None
    young.to_csv(tmp_path / "young.csv")
    session = visit(tmp_path / "young.csv", page="scan", window="6m")
    assert "Only 4 assets of 16" in session.said("warning")
    assert "Only 4 assets" not in session.click("remedy-start").said("warning")


def test_other_data_drops_the_scans_p_values(session):
    session.go("scan").click("test-found").go("data").upload("other.csv", prices_csv(returns(seed=1)))
    assert session.work.dates
    assert (session.work.found, session.work.origins) == ({}, {})


def test_another_period_of_the_data_still_knows_that_a_scan_chose_the_date(session):
    origins = session.go("scan").click("test-found").work.origins
    session.go("data").upload("newer.csv", prices_csv(returns()[5:]))
    assert (session.work.found, session.work.origins) == ({}, origins)
    assert origins


def test_no_break_is_a_result(visit, tmp_path):
    (tmp_path / "calm.csv").write_bytes(prices_csv(returns()[:BREAK]))
    session = visit(tmp_path / "calm.csv", page="scan", window="6m")
    assert "No break found" in session.said("markdown")
    assert len(session.app.get("plotly_chart")) == 1


def test_a_window_too_long_for_the_data_gets_the_longest_that_fits(session):
    session.set("selectbox", "window", "5 years").go("scan")
    assert f"fits is {len(returns()) // 2} observations" in session.said("error")
    assert not session.set("selectbox", "window", "1 year").app.error
