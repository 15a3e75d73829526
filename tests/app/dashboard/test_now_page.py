from datetime import date

import core
from app.charts.monitor import monitor_chart
from tests.app.dashboard import panels
from tests.core.monitoring.planted import MARKET, panel


def opened(visit, tmp_path, returns):
    (tmp_path / "prices.csv").write_bytes(panels.prices_csv(returns))
    return visit(tmp_path / "prices.csv", page="now")


def test_it_opens_on_the_status_replays_a_day_and_sends_an_alarm_to_breaks(visit, tmp_path):
    returns = panel((450, MARKET), (40, 4 * MARKET)).add_prefix("**b**")
    session = opened(visit, tmp_path, returns)
    result = core.monitor(session.work.panel)
    alarm = result.alarms.iloc[-1]
    assert result.sentence() in session.said("markdown")
    assert result.conditions() in session.said("markdown")
    assert any(r"\*\*b\*\*" in element.value for element in session.app.markdown)
    assert "The last day with data is" in session.said("warning")

    session.set("date_input", "as-of", date(2010, 6, 1))
    assert "Choose a later day" in session.said("error")
    session.set("date_input", "as-of", returns.index[440].date()).set("selectbox", "alarms-per-year", 1.0)
    earlier = core.monitor(session.work.panel, alarms_per_year=1, as_of=returns.index[440])
    assert earlier.sentence() in session.said("markdown")
    assert session.address["as_of"] == [f"{returns.index[440]:%Y-%m-%d}"]

    session.set("date_input", "as-of", None).set("selectbox", "alarms-per-year", 0.5)
    session.set("selectbox", "past", f"Alarm of {alarm['date']:%Y-%m-%d}").click("test-past")
    assert session.work.dates == {f"{alarm['break_date']:%Y-%m-%d}": f"Alarm of {alarm['date']:%Y-%m-%d}"}


def test_an_alarm_has_the_date_that_the_scan_gives_its_event_and_sends_that_to_breaks(visit, prices):
    session = visit(prices, page="now", window="6m")
    events = core.scan(session.work.panel, session.work.settings, cache=session.work.cache).events
    day = f"{events.nsmallest(1, 'rank')['date'].iloc[0]:%Y-%m-%d}"
    rung = core.monitor(session.work.panel, session.work.settings).alarms.query("date > @panels.BREAK")["date"].iloc[0]
    assert f"Break, {day}" in session.html()
    session.set("selectbox", "past", f"Alarm of {rung:%Y-%m-%d}").click("test-past")
    assert list(session.work.dates) == [day]


def test_the_latest_of_the_past_are_shown_and_all_on_request(visit):
    session = visit("--real-example", page="now", as_of="2012-12-31")
    history = core.monitor(
        session.work.panel, session.work.settings, as_of="2012-12-31", cache=session.work.cache
    ).history
    days = [f">{day:%Y-%m-%d}<" for day in history["date"]]
    assert (days[-1] in session.html(), days[0] in session.html()) == (True, False)
    session.set("toggle", "all-past", True)
    assert all(day in session.html() for day in days)


def test_an_alarm_too_recent_to_test_says_what_it_waits_for(visit, tmp_path):
    session = opened(visit, tmp_path, panel((450, MARKET), (12, 8 * MARKET)))
    button = session.app.button("test-past")
    assert (button.disabled, button.help.startswith("A test needs 24 rows")) == (True, True)


def test_the_chart_runs_to_the_last_day_and_marks_each_alarm_and_notice():
    result = core.monitor(panel((300, MARKET), (20, 4 * MARKET)), core.Settings(window=60))
    traces = monitor_chart(result).data
    ends = {trace.name: trace.x[-1] for trace in traces if trace.mode == "lines"}
    assert {"Evidence", "PC1", "Volatility", "Average correlation"} <= set(ends)
    assert set(ends.values()) == {f"{result.date:%Y-%m-%d}"}
    marked = sorted(day for trace in traces if trace.mode == "markers" for day in trace.x)
    assert marked == sorted(
        f"{day:%Y-%m-%d}" for day in (*result.alarms["date"], *result.profile.dropna(subset="notice")["date"])
    )
