import gc
import weakref

import pandas as pd
import pytest

from app.dashboard import remedies
from app.dashboard.date_list import DateList
from app.dashboard.source import example
from core import EigenbreakError, Remedy
from data.holdings import read_weights
from tests.app.dashboard.panels import BREAK, prices_csv, returns


@pytest.fixture
def own(visit):
    """On the Data page, with an uploaded file and one date."""
    return visit(page="data", date=f"{BREAK} Covid").upload("mine.csv", prices_csv(returns()))


def test_each_removal_is_undone_in_turn_and_later_dates_stay():
    dates = DateList(dates={"a": "A", "b": "B", "c": ""})
    dates.remove_dates(["a"])
    dates.set_dates({"c": "", "x": ""})
    dates.add_dates({"z": ""})
    dates.undo()
    assert dates.dates == {"b": "B", "c": "", "z": ""}
    dates.undo()
    assert (dates.dates, dates.removals) == ({"a": "A", "b": "B", "c": "", "z": ""}, ())


def test_a_link_brings_back_all_of_the_work_and_holds_no_weights(visit, own):
    work = own.work
    work.weights = read_weights({"S0X1": 0.4321})
    work.title, work.component, work.as_of = "Memo", 2, "2021-06-30"
    work.use_found({"2021-03-31": 0.01})
    link = own.run().address
    assert set(link) == {"date", "focus", "component", "as_of", "data", "work"}
    again = visit(page="data", **link).work
    for name in ("panel", "dates", "found", "chosen", "component", "weights", "title", "as_of"):
        assert getattr(again, name) == getattr(work, name)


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
        session.work.undo()
        assert (session.work.source.simulated, session.work.dates) == (True, example().panel.dates)
        assert session.upload("mine.csv", prices_csv(returns())).work.dates == {BREAK: "Covid"}


def test_replaced_data_is_freed_and_its_link_does_not_open_the_new(visit, own):
    link, panel = own.address, weakref.ref(own.work.panel)
    own.upload("other.csv", prices_csv(returns(seed=1))).run()
    gc.collect()
    assert panel() is None
    assert visit(page="data", **link).work.missing


def test_forgotten_data_is_freed(own):
    panel, file = weakref.ref(own.work.panel), weakref.ref(own.work.source.files[0])
    own.click("forget").run()
    gc.collect()
    assert (panel(), file(), own.work.dates) == (None, None, {BREAK: "Covid"})


def test_a_found_date_too_near_an_own_one_is_offered_and_not_forced(own):
    own.work.use_found({"2020-07-02": 0.01, "2021-03-31": 0.02})
    assert own.work.dates == {BREAK: "Covid", "2021-03-31": ""}
    work = own.run().click("remedy-date-stop_at_neighbours").work
    assert (work.found, work.settings.stop_at_neighbours) == ({"2020-07-02": 0.01, "2021-03-31": 0.02}, False)


def test_a_remedy_makes_all_of_its_changes_or_none(own):
    work, start = own.work, pd.Timestamp("2020-01-01")
    with pytest.raises(EigenbreakError):
        remedies.apply(Remedy("", {"scale": "correlation", "start": "2030-01-01"}), work)
    assert work.settings.scale == "covariance"
    changes = {"scale": "correlation", "start": start, "resample": "weekly", "date": "2021-01-08"}
    remedies.apply(Remedy("", changes), work)
    assert (work.settings.scale, list(work.dates)) == ("correlation", [BREAK, "2021-01-08"])
    assert work.panel.returns.index[0] >= start
    assert set(work.panel.returns.index.day_of_week) == {4}
