import datetime
import math

import pandas as pd
import pytest
from currency_converter import CurrencyConverter

import core
import data


def test_the_example_is_labelled_and_shows_what_it_plants():
    panel = data.example_panel()
    assert "simulated" in panel.name
    assert "simulated" in str(panel.notes[0])
    diagnosis = core.diagnose(panel.returns, list(panel.dates), core.Settings(alpha=0.01))
    first = diagnosis.to_frame().query("component == 1")
    assert first["rejected"].tolist() == [True, False, False, True, False, False]
    groups = diagnosis.results[1].comparison.group_movers(panel.groups)
    assert groups["group"][0] == "Utilities"


@pytest.fixture(scope="module")
def currencies():
    """A fixed period, since the package that holds the rates grows."""
    return data.example_panel("currencies").select(start="2011-01-04", end="2024-12-31")


def test_the_currencies_are_the_rates_that_the_package_itself_gives_with_credit(currencies):
    days = [datetime.date(2015, 1, 14), datetime.date(2015, 1, 15)]
    converter = CurrencyConverter()
    for code, move in currencies.returns.loc["2015-01-15"].items():
        before, after = (converter.convert(1, "EUR", code, day) for day in days)
        assert move == pytest.approx(math.log(after / before))
    assert currencies.returns.notna().all(axis=None)
    assert set(currencies.groups) == set(currencies.labels) == set(currencies.returns)
    assert "European Central Bank" in str(currencies.notes[0])


def test_the_currencies_show_the_events_that_everyone_knows(currencies):
    settings = core.Settings(scale="correlation", stop_at_neighbours=False, splits=1, draws=199)
    diagnosis = core.diagnose(currencies, list(currencies.dates), settings)
    franc, brexit, covid = map(diagnosis.verdict, currencies.dates)
    assert (franc.asset, franc.event_date) == ("CHF", pd.Timestamp("2015-01-14"))
    assert (brexit.event, brexit.event_date) == ("shock", pd.Timestamp("2016-06-23"))
    assert "led by GBP" in diagnosis.sentences()[brexit.date]
    assert covid.event in ("volatility", "structure")
    risk = core.attribute_risk(currencies, diagnosis["2015-01-14"], {"CHF": 1}).by_holdings().set_index("part")
    assert risk["volatility"]["after"] > 5 * risk["volatility"]["before"]


def test_an_unknown_or_missing_example_says_what_to_do(monkeypatch):
    with pytest.raises(data.DataError, match="'simulated' or 'currencies'"):
        data.example_panel("stocks")
    monkeypatch.setattr("data.currencies.find_spec", lambda name: None)
    with pytest.raises(data.DataError, match="pip install CurrencyConverter"):
        data.example_panel("currencies")
