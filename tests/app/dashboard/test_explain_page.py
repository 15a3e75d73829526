import core
from core.wording import share_text
from tests.app.dashboard.panels import BREAK, returns


def test_it_shows_the_librarys_sizes_and_movers_for_the_chosen_component(session):
    result = core.diagnose(returns(), BREAK)
    session.click(f"explain-{BREAK}").go("explain")
    for component in (1, 2):
        session.set("segmented_control", "component", component)
        row = result.to_frame().query("component == @component").iloc[0]
        shown = [metric.value for metric in session.app.metric]
        assert shown == [f"{share_text(row.share_before)} → {share_text(row.share_after)}", f"{row.angle:.0f}° turn"]
        movers = result[BREAK].comparison.movers(component)
        assert list(session.app.dataframe[0].value["asset"]) == list(movers["asset"])
    assert "than at" in session.said("markdown")


def test_a_date_that_cannot_be_tested_gets_its_reason_and_no_charts(session):
    session.set("text_input", "add-date", "2019-01-10").go("explain")
    assert "24 are needed" in session.html()
    assert not session.app.get("plotly_chart")


def test_with_no_dates_it_says_where_to_get_them(visit, prices):
    assert "Add one on Breaks" in visit(prices).go("explain").said("info")
