import datetime

import numpy as np
import pytest

from tests.app.dashboard.panels import BREAK, returns
from tests.data.fake_yahoo import FakeYahoo

RETURNS = returns(n_assets=3, names=["AAA", "BBB", "^GSPC"])


@pytest.fixture
def yahoo(monkeypatch, tmp_path):
    fake = FakeYahoo().install(monkeypatch, tmp_path)
    for name, prices in (100 * np.exp(RETURNS.cumsum())).items():
        fake.add(name, prices)
    return fake


def fetch(session, tickers):
    app = session.go("data").set("segmented_control", "origin", "Yahoo Finance").app
    app.text_area(key="yahoo-tickers").set_value(tickers)
    app.date_input(key="yahoo-start").set_value(datetime.date(2019, 1, 1))
    return session.click("fetch")


def test_fetched_prices_come_into_use_and_an_unknown_ticker_is_named(yahoo, session):
    work = fetch(session, "aaa, BBB nope").work
    np.testing.assert_allclose(work.panel.returns, RETURNS.iloc[1:, :2], atol=1e-9)
    assert (work.source.index_series.name, work.source.recipe.source) == ("^GSPC", "yahoo")
    assert "NOPE" in session.said("warning")


def test_with_no_network_the_data_the_dates_and_the_tickers_stay(yahoo, session):
    yahoo.offline = True
    fetch(session, "AAA BBB")
    assert "Check the connection" in session.said("error")
    assert (session.work.panel.name, session.work.dates) == ("prices", {BREAK: "Planted"})
    assert session.app.text_area(key="yahoo-tickers").value == "AAA BBB"


def test_tickers_that_fail_for_a_passing_reason_replace_nothing_until_a_retry_brings_them(yahoo, session):
    yahoo.add("CCC", 100 * np.exp(RETURNS["AAA"].cumsum() / 2))
    yahoo.fail("CCC", 429)
    before = session.work.source
    assert "Your work on prices is unchanged" in fetch(session, "AAA BBB CCC").said("warning")
    assert session.work.source is before
    yahoo.failures.clear()
    work = session.click("fetch-again").work
    assert (list(work.panel.returns), work.partial) == (["AAA", "BBB", "CCC"], None)
