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
        session = visit(path, page="lab")
        session.change(settings=Settings(stop_at_neighbours=False, splits=1, draws=99, **settings), dates=dates)
        return session.go("checks")

    return start


def unfold(session):
    for key in [key for key in session.app.session_state if key.startswith("fold-")]:
        session.app.session_state[key] = True
    return session.run()


def text(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def test_it_leads_with_the_grades_folds_the_rest_and_labels_stay_text(checks, monkeypatch):
    label = " ".join(panels.HOSTILE)
    session = checks(panels.returns(names=panels.HOSTILE), {panels.BREAK: label, "2030-01-01": ""})
    assert re.search(r"changes? found.* firm", session.said("markdown"))
    # Both rules count the two true factors, so one of the seven variations changes nothing.
    assert re.search(
        rf"{re.escape(label)} (Firm|Partly firm) Break held in \d of \d Firm held in 6 of 6", text(session.html())
    )
    assert "2030-01-01 cannot be tested" in session.said("warning")
    assert "Tails: close to normal" in [fold.label.replace("\\", "") for fold in session.app.expander]
    assert not session.app.get("plotly_chart")
    assert "CSV table" in [button.label for button in session.app.button]

    monkeypatch.setattr("core.checks.checks.robustness_grid", lambda *_, **__: pytest.fail("It was run again."))
    unfold(session)
    assert "Covariance test (reconstruction)" in session.html()
    assert "<img" not in session.html()
    assert len(session.app.get("plotly_chart")) == 6

    session.go("breaks").set("text_input", "add-date", "2019-03-01")
    assert re.search(rf"{panels.BREAK} {re.escape(label)} Break (Firm|Partly firm) ", text(session.html()))


def test_ragged_monthly_data_of_few_assets_is_checked(checks):
    returns = panels.returns(n_assets=4).iloc[330:450]
    returns.index = pd.date_range("2010-01-31", periods=120, freq="ME", name="Date")
    returns.iloc[:70, 0] = np.nan
    session = unfold(checks(returns, {"2014-12-31": ""}, window="4y"))
    assert not session.app.error
    assert "Shorter window (32 months) 32 and 32 rows, 1 and 1 factors" in text(session.html())


def test_without_dates_the_data_is_still_checked(checks):
    session = unfold(checks(panels.returns(), {}))
    assert "no finding to check yet" in session.said("info")
    assert len(session.app.get("plotly_chart")) == 3
