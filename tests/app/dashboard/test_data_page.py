import datetime

import numpy as np
import pandas as pd
import pytest

from tests.app.dashboard.panels import BREAK, prices_csv, returns


def test_an_upload_replaces_the_example_and_its_dates_but_not_the_analysts(visit):
    session = visit().set("text_input", "add-date", f"{BREAK} Mine").go("data")
    session.upload("mine.csv", prices_csv(returns()))
    np.testing.assert_allclose(session.work.panel.returns, returns(), atol=1e-12)
    assert session.work.dates == {BREAK: "Mine"}
    assert [metric.value for metric in session.app.metric] == ["16", "784", "2019-01-01", "2021-12-31", "0"]


@pytest.mark.parametrize("content", [b"", bytes(range(256)) * 4, b"Dear reader,\nthere is no table here.\n"])
def test_a_bad_file_is_named_and_nothing_is_lost(session, content):
    digest = session.work.source.digest
    session.go("data").upload("bad.csv", content)
    assert "bad.csv could not be read" in session.said("error")
    assert (session.work.source.digest, session.work.dates) == (digest, {BREAK: "Planted"})
    assert not session.click("dismiss").app.error


def test_a_guess_is_overridden_and_the_choice_of_assets_stays(session):
    session.go("data").upload("r.csv", returns().to_csv().encode()).set("multiselect", "assets", ["S0X3"])
    assert session.app.selectbox(key="read-kind").value == "simple (automatic)"
    session.set("selectbox", "read-kind", "log")
    np.testing.assert_allclose(session.work.panel.returns, returns().drop(columns="S0X3"), atol=1e-12)


def test_the_readers_question_is_answered_on_the_page(session):
    session.go("data").upload("undated.csv", returns().to_csv(index=False).encode())
    assert "No dates were found" in session.said("error")
    session.set("selectbox", "read-frequency", "daily").set("text_input", "read-start", "2019-01-01")
    assert list(session.work.panel.returns.index) == list(returns().index)
    assert not session.app.error


def test_assets_and_period_are_chosen_and_an_empty_choice_is_refused(session):
    session.go("data").set("segmented_control", "asset-mode", "Keep only").set(
        "multiselect", "assets", ["S0X1", "S0X2"]
    )
    session.set("date_input", "period-start", datetime.date(2020, 1, 1))
    np.testing.assert_allclose(session.work.panel.returns, returns().loc["2020":, ["S0X1", "S0X2"]], atol=1e-12)
    session.set("date_input", "period-end", datetime.date(2019, 6, 3))
    assert "holds no returns" in session.said("error")
    assert session.app.date_input(key="period-end").value == datetime.date(2021, 12, 31)


def test_an_index_comes_from_a_column_or_a_file_and_groups_from_a_file(session):
    session.go("data").set("selectbox", "index-column", "S0X0")
    assert (session.work.source.levels.name, session.work.panel.returns.shape[1]) == ("S0X0", 15)
    session.upload("market.csv", prices_csv(returns(seed=2, n_assets=2)), to="index")
    assert session.set("selectbox", "index-series", "S2X1").work.source.levels.name == "S2X1"
    assert session.click("remove-index").work.source.levels.name == "S0X0"

    session.upload("sectors.csv", b"ticker,sector\nNONE,Banks\n", to="groups")
    assert "none of the panel's assets" in session.said("error")
    session.upload("sectors.csv", b"ticker,sector\nS0X1,Banks\nS0X2,Oil\n", to="groups")
    assert session.work.panel.groups == {"S0X1": "Banks", "S0X2": "Oil"}


def test_a_split_is_kept_until_it_is_left_out(session):
    split = returns()
    split.loc["2020-03-02", "S0X5"] -= np.log(2)
    session.go("data").upload("split.csv", prices_csv(split))
    assert "S0X5 on 2020-03-02" in session.said("warning")
    assert session.work.panel.returns.notna().all(axis=None)
    missing = session.set("toggle", "drop-suspects", True).work.panel.returns.isna().stack()
    assert list(missing[missing].index) == [(pd.Timestamp("2020-03-02"), "S0X5")]
    assert session.set("toggle", "drop-suspects", False).work.panel.returns.notna().all(axis=None)


def test_a_path_that_cannot_be_opened_leaves_the_example_and_says_so(visit, tmp_path):
    session = visit(tmp_path / "absent.csv")
    assert "absent.csv cannot be opened" in session.said("error")
    assert session.work.source.simulated
