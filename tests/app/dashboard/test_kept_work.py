import gc
import weakref

import pandas as pd
import pytest

from app.dashboard import state
from app.dashboard.actions.restoring import take_files
from app.dashboard.source import File, example
from app.dashboard.tab import MOST_PANELS
from app.dashboard.work import Work
from core import EigenbreakError, Remedy
from data.holdings import read_weights
from tests.app.dashboard.panels import BREAK, prices_csv, returns


@pytest.fixture
def own(visit):
    """On the Data page, with an uploaded file and one date."""
    return visit(page="data", date=f"{BREAK} Covid").upload("mine.csv", prices_csv(returns()))


def test_a_link_brings_back_all_of_the_work_and_holds_no_weights(visit, own):
    own.change(weights=read_weights({"S0X1": 0.4321}), title="Memo", component=2, as_of="2021-06-30")
    work = own.apply(Work.with_found, {"2021-03-31": 0.01}).work
    link = own.run().address
    assert set(link) == {"date", "stop_at_neighbours", "origin", "focus", "component", "as_of", "data", "work"}
    again = visit(page="data", **link).work
    assert (again, again.found) == (work, {"2021-03-31": 0.01})


@pytest.mark.parametrize("page", ["breaks", "explain", "scan", "now", "data", "checks"])
def test_data_that_is_gone_is_asked_for_by_name_and_no_result_is_shown(visit, page):
    session = visit(page=page, date=f"{BREAK} Covid", data="mine.csv", work="unknown")
    assert "no longer has mine.csv" in session.said("warning")
    assert not session.app.get("plotly_chart")
    assert 'class="finding"' not in session.html()


def test_a_token_that_the_server_did_not_make_is_never_taken_up(visit):
    session = visit(page="data", data="mine.csv", work="chosen-by-another")
    for content in (b"\0\1", prices_csv(returns())):
        assert session.upload("mine.csv", content).address["work"] != ["chosen-by-another"]


def test_dates_chosen_for_own_data_never_meet_the_example(visit, own):
    stripped = visit(page="data", **{name: value for name, value in own.address.items() if name != "work"})
    own.set("segmented_control", "origin", "Example").click("use-example").set("segmented_control", "origin", "Upload")
    for session in (own, stripped):
        assert (session.work.source.simulated, session.work.dates) == (True, example().panel.dates)
        assert session.upload("mine.csv", prices_csv(returns())).work.dates == {BREAK: "Covid"}


def test_replaced_data_is_freed_once_undo_cannot_reach_it_and_its_link_never_opens_the_new(visit, own):
    link, panel = own.address, weakref.ref(own.work.source.original)
    own.upload("other.csv", prices_csv(returns(seed=1).iloc[:100]))
    assert state.store().find(link["work"][0]).work.name == "mine.csv"
    for seed in range(2, 2 + MOST_PANELS):
        own.apply(take_files, (File("other.csv", prices_csv(returns(seed).iloc[:100])),)).tab.keep()
    own.run()
    gc.collect()
    assert panel() is None
    assert visit(page="data", **link).work.missing


def test_forgotten_data_is_freed_with_the_data_that_it_replaced(visit, own):
    link, held = own.address, [weakref.ref(own.work.source.original), weakref.ref(own.work.source.files[0])]
    own.upload("other.csv", prices_csv(returns(seed=1).iloc[:100]))
    held += [weakref.ref(own.work.panel), weakref.ref(own.work.source.files[0])]
    own.click("forget").run()
    gc.collect()
    assert ([each() for each in held], own.work.dates) == ([None] * 4, {BREAK: "Covid"})
    assert own.app.button(key="undo").disabled
    assert visit(page="data", **link).work.missing


def test_the_example_replaces_own_data_until_one_click_on_undo(own):
    before, link = own.change(weights=read_weights({"S0X1": 1})).run().work, own.address
    own.set("segmented_control", "origin", "Example").click("use-example")
    assert (own.work.source.simulated, own.work.weights) == (True, None)
    assert (own.click("undo").work, own.address) == (before, link)


def test_a_found_date_too_near_an_own_one_is_offered_and_not_forced(own):
    own.apply(Work.with_found, {"2020-07-02": 0.01, "2021-03-31": 0.02})
    assert own.work.dates == {BREAK: "Covid", "2021-03-31": ""}
    work = own.run().click("remedy-found-stop_at_neighbours").work
    assert (work.found, work.settings.stop_at_neighbours) == ({"2020-07-02": 0.01, "2021-03-31": 0.02}, False)


def test_a_remedy_makes_all_of_its_changes_or_none(own):
    start = pd.Timestamp("2020-01-01")
    with pytest.raises(EigenbreakError):
        own.apply(Work.with_remedy, Remedy("", {"scale": "correlation", "start": "2030-01-01"}))
    assert own.work.settings.scale == "covariance"
    changes = {"scale": "correlation", "start": start, "resample": "weekly", "date": "2021-01-08"}
    work = own.apply(Work.with_remedy, Remedy("", changes)).work
    assert (work.settings.scale, list(work.dates)) == ("correlation", [BREAK, "2021-01-08"])
    assert work.panel.returns.index[0] >= start
    assert set(work.panel.returns.index.day_of_week) == {4}
