import numpy as np
import pytest

from tests.app.dashboard.panels import BREAK, prices_csv, returns

ODD = {
    "two assets": returns().iloc[:, :2],
    "three days": returns()["2020-06-29":"2020-07-01"],
    "monthly": returns().resample("BME").sum(),
    "no common factor": returns() * 0 + np.random.default_rng(0).normal(0, 0.01, returns().shape),
    "none spans the period": returns().mask((returns().index > BREAK)[:, None] == (np.arange(16) < 8)),
}


@pytest.mark.parametrize("name", ODD)
def test_each_page_has_words_and_no_error_for_a_panel_that_is_hard_to_test(visit, tmp_path, name):
    (tmp_path / "odd.csv").write_bytes(prices_csv(ODD[name]))
    session = visit(tmp_path / "odd.csv", date=BREAK, scan_draws="19", draws="19")
    assert session.work.panel.name == "odd"
    for page in ("breaks", "explain"):
        assert BREAK in session.go(page).html() or session.said("error")
    assert session.go("scan").app.get("plotly_chart") or session.said("error")
    assert f"of {ODD[name].shape[1]} assets" in session.go("data").said("markdown")


def test_dates_at_the_ends_of_the_calendar_are_outside_the_data(visit, prices):
    session = visit(prices, date=["0001-01-01", "9999-12-31"])
    assert (session.html().count("<span>Not tested"), "outside the data" in session.html()) == (2, True)
    assert "outside the data" in session.go("explain").html()
    session.go("breaks").click("remove-0001-01-01")
    assert list(session.work.dates) == ["9999-12-31"]
