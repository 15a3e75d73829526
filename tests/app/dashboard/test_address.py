from dataclasses import replace

import pytest

from app.choices import RECOMMENDED, Choices, Origin
from app.dashboard import address, caps
from app.dashboard.work import OWN
from core import Settings
from core.settings import DEFAULTS
from core.studies import LabDesign
from tests.app.dashboard.panels import BREAK, HOSTILE, returns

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
    assert address.read(EVERYTHING) == (Choices(dates=dates, settings=settings), [])
    assert address.write(Choices(dates=dates, settings=settings)) == EVERYTHING


def test_an_address_with_dates_cuts_its_windows_unless_it_says_otherwise_and_new_ones_always_say():
    assert address.read({"date": [BREAK]})[0].settings == DEFAULTS
    assert address.read({})[0].settings == replace(DEFAULTS, stop_at_neighbours=False)
    for cut in (True, False):
        choices = Choices(dates={BREAK: ""}, settings=replace(DEFAULTS, stop_at_neighbours=cut))
        assert address.write(choices) == {"date": [BREAK], "stop_at_neighbours": [str(cut).lower()]}


def test_each_of_a_tabs_own_choices_comes_back_from_the_address():
    choices = Choices(
        **{"settings": Settings.paper(), "dates": {"2019-01-02": "", BREAK: "x"}, "focus": BREAK, "component": 2},
        **{"origins": {"2019-01-02": Origin("alarm"), BREAK: Origin("scan", 0.002, "abc")}, "as_of": BREAK},
        **{"alarms_per_year": 2.0, "hedge": ("1,5", "true", "A B"), "pair": ("7", "{"), "lab": LabDesign(h=3)},
    )
    assert all(getattr(choices, name) != getattr(Choices(), name) for name in OWN)
    assert address.read(address.write(choices)) == (choices, [])


def test_no_dates_differs_from_no_word_of_dates():
    start = Choices(dates={BREAK: ""})
    assert address.read(address.write(Choices()), start) == (Choices(), [])
    assert address.read({"utm_source": ["mail"]}, start) == (start, [])


@pytest.mark.parametrize("label", HOSTILE)
def test_labels_come_back_as_they_were(label):
    assert address.read(address.write(Choices(dates={BREAK: label})))[0].dates == {BREAK: label}


@pytest.mark.parametrize("name", EVERYTHING)
@pytest.mark.parametrize("text", ["nonsense", "nan", "-1", "1e999", "a,b", "9" * 5000])
def test_a_bad_parameter_is_named_and_the_others_still_count(name, text):
    good = "seed" if name != "seed" else "folds"
    choices, problems = address.read({name: [text], good: ["4"]})
    assert choices.settings == replace(RECOMMENDED, **{good: 4})
    assert len(problems) == 1
    assert name in problems[0]


def test_the_page_takes_its_choices_from_the_address_and_keeps_it_current(visit, prices):
    session = visit(prices, date=[f"{BREAK} Planted", "junk"], window="6m")
    assert (session.work.dates, session.work.settings) == ({BREAK: "Planted"}, replace(DEFAULTS, window="6m"))
    assert "'junk' is not a date" in session.said("warning")
    session.set("selectbox", "alpha", "1%")
    choices = Choices(dates={BREAK: "Planted"}, settings=replace(DEFAULTS, window="6m", alpha=0.01))
    assert address.read(session.address) == (choices, [])


def test_a_link_opened_without_its_data_says_that_this_is_the_example(visit):
    assert "simulated example" in visit(date=BREAK).said("info")


@pytest.mark.parametrize("text", ["nonsense", "nan", "-1", "1e999", "a,b", "true", "9" * 5000])
def test_a_bad_focus_or_option_of_the_monitor_falls_back(text):
    names = ("component", "alarms_per_year", "as_of", "pair", "lab", "origin")
    choices, problems = address.read({name: [text] for name in names})
    assert (choices, len(problems)) == (Choices(), len(names))


def test_a_link_over_the_caps_keeps_its_values_and_starts_nothing_until_they_are_lowered(visit, prices):
    dates = [f"{day:%Y-%m-%d}" for day in returns().index[:101]]
    session = visit(prices, date=dates, draws="100000000", runs="24")
    assert "100,000,000 permutations for a date (its cap is 100,000) and 101 dates" in session.said("warning")
    assert session.said("code") == "eigenbreak test prices.csv --settings settings.json"
    assert (session.address["draws"], len(session.work.cache)) == (["100000000"], 0)
    lowered = session.work.with_remedy(caps.over_caps(session.work))
    assert (lowered.settings.draws, list(lowered.dates), caps.over_caps(lowered)) == (100_000, dates[:100], None)
