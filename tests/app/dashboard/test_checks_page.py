import html
import re

import numpy as np
import pandas as pd
import pytest

from core import Settings
from tests.app.dashboard import panels


@pytest.fixture
def checks(visit, tmp_path):
    """Open Checks on some returns and dates, with few draws."""

    def start(returns, dates, **settings):
        path = tmp_path / "prices.csv"
        path.write_bytes(panels.prices_csv(returns))
        session = visit(path)
        session.work.settings = Settings(splits=1, draws=99, **settings)
        session.work.set_dates(dates)
        return session.go("checks")

    return start


def text(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def test_it_opens_with_the_planted_change_graded_firm_and_labels_stay_text(checks, monkeypatch):
    label = " ".join(panels.HOSTILE)
    session = checks(panels.returns(names=panels.HOSTILE), {panels.BREAK: label, "2030-01-01": ""})
    assert re.match(r"\*\*.* changes? found.* firm", session.said("markdown"))
    # Both rules count the two true factors, so one of the seven variations changes nothing.
    assert f"{panels.BREAK} {label} Firm held in 6 of 6" in text(session.html())
    assert "<img" not in session.html()
    assert "Tails are close to normal" in session.said("markdown")
    assert "Covariance test (reconstruction)" in session.html()
    assert set(panels.HOSTILE) <= set(session.app.dataframe[0].value["Asset"])
    assert len(session.app.get("plotly_chart")) == 5
    assert len(session.app.get("download_button")) == 7

    monkeypatch.setattr("core.checks.robustness.robustness_grid", lambda *_, **__: pytest.fail("It was run again."))
    session.set("selectbox", "chosen-date", "2030-01-01")
    assert "2030-01-01 cannot be tested" in session.said("info")


def test_ragged_monthly_data_of_few_assets_is_checked(checks):
    returns = panels.returns(n_assets=4).iloc[330:450]
    returns.index = pd.date_range("2010-01-31", periods=120, freq="ME", name="Date")
    returns.iloc[:70, 0] = np.nan
    session = checks(returns, {"2014-12-31": ""}, window="4y")
    assert not session.app.error
    assert "Shorter window (32 months) 32 and 32 rows, 1 and 1 factors" in text(session.html())


def test_without_dates_the_data_is_still_checked(checks):
    session = checks(panels.returns(), {})
    assert "no finding to check yet" in session.said("info")
    assert len(session.app.get("plotly_chart")) == 3
