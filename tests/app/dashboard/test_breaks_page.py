import datetime
import json

import pandas as pd
import pytest
from markupsafe import escape

import core
import data
from app.choices import RECOMMENDED
from app.dashboard import results
from app.dashboard.sidebar import settings as sidebar
from app.dashboard.sidebar.windows import typed_window, window_text
from core.diagnosis import dates
from core.settings import DEFAULTS
from tests.app.dashboard.panels import BREAK, returns


@pytest.fixture
def fits(monkeypatch):
    """The number of rows before the date, for each fit that is made."""
    made, compare = [], dates.compare_samples

    def counting(before, *rest, **keywords):
        made.append(len(before))
        return compare(before, *rest, **keywords)

    monkeypatch.setattr(dates, "compare_samples", counting)
    return made


def test_it_opens_on_the_results_of_the_example(visit):
    session, example = visit(), data.example_panel()
    diagnosis = core.diagnose(example, list(example.dates), RECOMMENDED)
    told = [escape(f"{diagnosis.verdict(day).headline} {sizes}") for day, sizes in diagnosis.details().items()]
    assert [text in session.html() for text in told] == [True, False, False], "only the date in focus has words"
    assert "Simulated" in session.html()
    assert all(f">{tag}<" in session.html() for tag in ("Break", "PC1 strength", "Volatility shift"))
    assert told[1] in session.set("selectbox", "chosen-date", session.app.selectbox("chosen-date").options[1]).html()


def test_a_date_near_a_break_names_it_and_a_button_adds_it(visit):
    session = visit(date="2021-01-29")
    assert "No break here. The windows differ because of the break around 2021-03" in session.html()
    assert len(session.click("remedy-date").work.dates) == 2
    assert ">Break<" in session.html()
    assert "remedy-date" not in [button.key for button in session.app.button]


def test_dates_are_typed_picked_labelled_and_removed(session):
    session.set("text_input", "add-date", "1 March 2021 Spring")
    session.set("date_input", "pick-date", datetime.date(2019, 9, 2))
    session.set("text_input", "label-2019-09-02", "Autumn")
    assert session.work.dates == {"2019-09-02": "Autumn", BREAK: "Planted", "2021-03-01": "Spring"}
    assert session.app.text_input(key="add-date").value == ""
    assert list(session.click("remove-2019-09-02").work.dates) == [BREAK, "2021-03-01"]


def test_a_mistyped_date_is_named_and_stays_in_its_box(session):
    session.set("text_input", "add-date", "2020-02-31")
    assert "2020-02-31" in session.said("error")
    assert session.app.text_input(key="add-date").value == "2020-02-31"
    assert session.work.dates == {BREAK: "Planted"}


def test_editing_the_list_keeps_a_label_that_looks_like_a_date(session):
    session.set("text_input", f"label-{BREAK}", "Unlike 2008-09-12")
    box = session.app.text_area(key="date-list")
    box.set_value(box.value + "\n2 Sep 2019\tAutumn")
    assert session.click("use-dates").work.dates == {"2019-09-02": "Autumn", BREAK: "Unlike 2008-09-12"}


def test_a_date_outside_the_data_gets_its_reason_and_the_others_run(visit, prices):
    session = visit(prices, date=["1999-01-04", BREAK])
    assert "outside the data" in session.html()
    session.change(focus=BREAK)
    session.run()
    assert escape(core.diagnose(returns(), BREAK, DEFAULTS).details().popitem()[1]) in session.html()


def test_a_weekend_and_its_friday_share_one_row(session):
    session.set("text_input", "add-date", "2021-03-05, 2021-03-06")
    assert session.html().count("<span>2021-03-0") == 1
    assert list(session.click("remove-2021-03-05").work.dates) == [BREAK]


def test_with_no_dates_the_largest_event_is_marked_and_offered_and_says_that_the_data_chose_it(visit, prices):
    session = visit(prices)
    assert "Click the chart or type a date" in session.said("info")
    (chart,) = session.app.get("plotly_chart")
    (marked,) = (trace["x"] for trace in json.loads(chart.proto.spec)["data"] if trace.get("name") == "Events")
    dates = session.click("test-largest").work.dates
    assert set(dates) <= set(marked)
    assert min(abs(pd.Timestamp(date) - pd.Timestamp(BREAK)).days for date in dates) < 15
    assert "A scan chose this date" in session.html()


def test_the_shocks_of_one_crisis_give_way_to_its_break_or_to_the_largest():
    days = pd.to_datetime(["2008-09-12", "2008-09-26", "2011-08-03", "2011-08-17", "2020-02-21"])
    kinds = ["structure", "shock", "shock", "shock", "volatility"]
    events = pd.DataFrame({"date": days, "kind": kinds, "rank": [3, 1, 4, 2, 5]})
    assert results.largest(events, 2) == [days[3], days[0]]


def test_level_label_and_correction_need_no_new_fit(fits, session):
    assert len(fits) == 1
    session.set("selectbox", "alpha", "1%").set("toggle", "holm", True).set("text_input", f"label-{BREAK}", "New")
    assert (session.work.settings.alpha, session.work.settings.holm) == (0.01, True)
    assert "1% level" in session.said("caption")
    assert len(fits) == 1


def test_a_new_date_is_the_only_one_fitted_if_it_leaves_the_others_windows(fits, session):
    session.set("selectbox", "window", "6 months")
    fits.clear()
    session.set("text_input", "add-date", "2021-06-30")
    assert len(fits) == 1


def test_the_published_preset_keeps_the_windows_and_the_level(session):
    session.set("selectbox", "window_after", "6 months").set("selectbox", "alpha", "10%")
    session.set("segmented_control", "preset", "As published")
    assert session.work.settings == core.Settings.paper(window=("1y", "6m"), alpha=0.1)
    session.set("text_input", "splits", "2")
    assert session.app.segmented_control(key="preset").value is None


@pytest.mark.parametrize(("text", "level"), [("0.5", 0.005), ("0.05", 0.05), ("5", 0.05), ("0,1", 0.1), ("50%", 0.5)])
def test_a_level_is_taken_as_it_was_meant(text, level):
    assert sidebar.typed_level(text) == level


@pytest.mark.parametrize(
    ("text", "window"), [("252 days", 252), ("60 trading days", 60), ("90d", "90d"), ("90 calendar days", "90d")]
)
def test_days_of_daily_data_are_trading_days_and_the_box_shows_which(text, window):
    days = returns().index
    assert typed_window(text, days) == typed_window(window_text(window), days) == window
    assert typed_window("900 days", days[::21]) == "900d"


def test_a_refused_setting_is_explained_and_goes_back(session):
    for key, text in {"draws": "3", "seed": "-1", "folds": "many", "splits": "1.5"}.items():
        session.set("text_input", key, text)
        assert f"{key} must be a whole number" in session.said("error")
        assert session.work.settings == DEFAULTS
        assert session.app.text_input(key=key).value == str(getattr(DEFAULTS, key))


def test_choices_survive_a_walk_through_the_pages(session):
    session.set("selectbox", "window", "6 months").go("data").go("explain").go("breaks")
    assert session.app.selectbox(key="window").value == "6 months"
    assert (session.work.dates, session.work.panel.name) == ({BREAK: "Planted"}, "prices")


def test_without_chromium_images_are_off_and_the_remedy_is_given(session, monkeypatch):
    monkeypatch.setattr("app.exports.has_chromium", lambda: False)
    off = {button.label for button in session.run().app.button if button.disabled and "export" in button.key}
    assert off == {"PNG chart", "SVG chart", "PDF chart", "PDF memo"}
    assert "Install" in session.said("info")


@pytest.mark.parametrize("page", ["breaks", "data", "explain", "scan"])
def test_each_control_has_help(session, page):
    app = session.go(page).app
    kinds = ("button", "date_input", "file_uploader", "multiselect", "segmented_control", "selectbox", "text_area")
    controls = [control for kind in (*kinds, "text_input", "toggle") for control in getattr(app, kind)]
    assert len(controls) > 5
    assert [control.label for control in controls if not control.proto.help] == []
