from dataclasses import replace

import pytest

from app.dashboard import address
from core import Settings
from core.settings import DEFAULTS
from tests.app.dashboard.panels import BREAK, HOSTILE

EVERYTHING = {
    "date": ["2008-09-12 Eve of Lehman", "2020-02-21"],
    "window": ["6m,120"],
    "n_factors": ["4"],
    "n_components": ["2"],
    "alpha": ["0.01"],
    "seed": ["7"],
    "inference": ["asymptotic"],
    "holm": ["true"],
    "stop_at_neighbours": ["false"],
    "folds": ["4"],
    "splits": ["2"],
    "threshold": ["soft"],
    "draws": ["999"],
    "scan_draws": ["199"],
    "runs": ["8"],
    "scale": ["correlation"],
}


def test_the_documented_parameters_keep_their_meaning():
    dates = {"2008-09-12": "Eve of Lehman", "2020-02-21": ""}
    settings = Settings(
        **{"window": ("6m", 120), "n_factors": 4, "n_components": 2, "alpha": 0.01, "seed": 7, "holm": True},
        **{"inference": "asymptotic", "stop_at_neighbours": False, "folds": 4, "splits": 2, "threshold": "soft"},
        **{"draws": 999, "scan_draws": 199, "runs": 8, "scale": "correlation"},
    )
    assert address.read(EVERYTHING) == (dates, settings, [])
    assert address.write(dates, settings) == EVERYTHING


def test_no_dates_differs_from_no_word_of_dates():
    assert address.read(address.write({}, DEFAULTS)) == ({}, DEFAULTS, [])
    assert address.read({"utm_source": ["mail"]}) == (None, DEFAULTS, [])


@pytest.mark.parametrize("label", HOSTILE)
def test_labels_come_back_as_they_were(label):
    assert address.read(address.write({BREAK: label}, Settings()))[0] == {BREAK: label}


@pytest.mark.parametrize("name", EVERYTHING)
@pytest.mark.parametrize("text", ["nonsense", "nan", "-1", "1e999", "a,b", "9" * 5000])
def test_a_bad_parameter_is_named_and_the_others_still_count(name, text):
    good = "seed" if name != "seed" else "folds"
    _, settings, problems = address.read({name: [text], good: ["4"]})
    assert settings == replace(DEFAULTS, **{good: 4})
    assert len(problems) == 1
    assert name in problems[0]


def test_the_page_takes_its_choices_from_the_address_and_keeps_it_current(visit, prices):
    session = visit(prices, date=[f"{BREAK} Planted", "junk"], window="6m")
    assert (session.work.dates, session.work.settings) == ({BREAK: "Planted"}, replace(DEFAULTS, window="6m"))
    assert "'junk' is not a date" in session.said("warning")
    session.set("selectbox", "alpha", "1%")
    assert address.read(session.address) == (
        {BREAK: "Planted"},
        replace(DEFAULTS, window="6m", alpha=0.01),
        [],
    )


def test_a_link_opened_without_its_data_says_that_this_is_the_example(visit):
    assert "simulated example" in visit(date=BREAK).said("info")


@pytest.mark.parametrize("text", ["nonsense", "nan", "-1", "1e999", "a,b", "true", "9" * 5000])
def test_a_bad_focus_or_option_of_the_monitor_falls_back(text):
    parameters = {name: [text] for name in ("component", "alarms_per_year", "as_of")}
    *options, problems = address.read_monitor(parameters)
    assert (options, len(problems), address.read_focus(parameters)) == ([0.5, None], 2, (None, 1))
