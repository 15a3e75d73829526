import html
from dataclasses import replace

import pytest

import core
from core.risk import attribute_risk
from core.settings import DEFAULTS
from core.wording import share_text
from tests.app.dashboard.panels import BREAK, returns


@pytest.fixture
def explain(visit, prices):
    return visit(prices, page="explain", date=BREAK)


def test_it_shows_the_librarys_verdict_risk_sizes_and_movers(explain):
    diagnosis = core.diagnose(returns(), BREAK, DEFAULTS)
    assert diagnosis.verdict(BREAK).headline in html.unescape(explain.html())
    assert attribute_risk(returns(), diagnosis[BREAK]).sentence() in explain.said("markdown")
    for component in (1, 2):
        explain.set("segmented_control", "component", component)
        row = diagnosis.to_frame().query("component == @component").iloc[0]
        assert f"{share_text(row.share_before)} → {share_text(row.share_after)}" in explain.html()
        assert f"{row.angle:.0f}°, noise {row.noise_angle:.0f}°" in explain.html()
        movers = diagnosis[BREAK].comparison.movers(component)
        assert list(explain.app.dataframe[0].value["asset"]) == list(movers["asset"])


def test_pasted_weights_reach_the_bridge_and_stay_out_of_the_address(visit, prices):
    first, second = returns().columns[:2]
    session = visit(prices, page="data", date=BREAK)
    session.app.text_area(key="weights-text").set_value(f"{first.lower()} 70\n{second} 20\nNOPE 10")
    session.click("use-weights-text")
    assert "as percent: 100% long" in session.said("caption")
    assert "NOPE, or 10% of the gross book" in session.said("warning")

    session.app.text_area(key="weights-text").set_value(str(prices))
    assert "No weights were found" in session.click("use-weights-text").said("error")

    expected = attribute_risk(returns(), BREAK, {first: 0.7, second: 0.2, "NOPE": 0.1}, DEFAULTS)
    assert expected.sentence() in session.go("explain").said("markdown")
    assert "NOPE" not in str(session.address)
    assert session.go("data").click("clear-weights").work.weights is None


def test_a_chosen_pair_is_drawn_and_scanned_alone_and_a_hedge_gets_its_advice(explain):
    first, second, third = returns().columns[:3]
    explain.set("selectbox", "pair-1", first).set("selectbox", "pair-2", second)
    assert explain.work.pair == (first, second)
    assert f"The correlation of {first} with {second} over" in explain.said("caption")

    advice = attribute_risk(returns(), BREAK, DEFAULTS).hedge([second, third]).advice
    assert advice in explain.set("multiselect", "hedge", [second, third]).said("markdown")
    assert explain.work.context().hedge == (second, third)

    explain.change(settings=replace(DEFAULTS, scan_draws=19)).click("scan-pair")
    assert (list(explain.work.panel.returns.columns), explain.work.settings.scale) == ([first, second], "correlation")
    assert explain.app.button(key="undo")
    assert "The correlation of" in explain.go("explain").said("caption")


def test_a_date_that_cannot_be_tested_gets_its_reason_and_no_charts(visit, prices):
    session = visit(prices, page="explain", date="2019-01-10")
    assert "24 are needed" in session.html()
    assert not session.app.get("plotly_chart")


def test_with_no_dates_it_says_where_to_get_them(visit, prices):
    assert "Add one on Breaks" in visit(prices, page="explain").said("info")
