import datetime

import numpy as np
import pandas as pd
import pytest

from tests.app.dashboard.panels import BREAK, prices_csv, returns


@pytest.fixture
def session(visit, prices):
    return visit(prices, page="data", date=f"{BREAK} Planted")


def test_an_upload_replaces_the_example_and_its_dates_but_not_the_analysts(visit):
    session = visit().set("text_input", "add-date", f"{BREAK} Mine").go("data")
    session.upload("mine.csv", prices_csv(returns()))
    np.testing.assert_allclose(session.work.panel.returns, returns(), atol=1e-12)
    assert session.work.dates == {BREAK: "Mine"}
    assert "16 assets on 784 dates, from 2019-01-01 to 2021-12-31, with none missing" in session.said("markdown")


@pytest.mark.parametrize("content", [b"", bytes(range(256)) * 4, b"Dear reader,\nthere is no table here.\n"])
def test_a_bad_file_is_named_and_nothing_is_lost(session, content):
    digest = session.work.source.digest
    session.upload("bad.csv", content)
    assert "bad.csv could not be read" in session.said("error")
    assert (session.work.source.digest, session.work.dates) == (digest, {BREAK: "Planted"})
    assert not session.click("dismiss").app.error


def test_a_guess_is_overridden_and_the_choice_of_assets_stays(session):
    session.upload("r.csv", returns().to_csv().encode()).set("multiselect", "assets", ["S0X3"])
    assert session.app.selectbox(key="read-kind").value == "simple (automatic)"
    session.set("selectbox", "read-kind", "log")
    np.testing.assert_allclose(session.work.panel.returns, returns().drop(columns="S0X3"), atol=1e-12)


def test_the_readers_question_is_answered_on_the_page(session):
    session.upload("undated.csv", returns().to_csv(index=False).encode())
    assert "No dates were found" in session.said("error")
    session.set("selectbox", "read-frequency", "daily").set("text_input", "read-start", "2019-01-01")
    assert list(session.work.panel.returns.index) == list(returns().index)
    assert not session.app.error


def test_assets_and_period_are_chosen_and_an_empty_choice_is_refused(session):
    session.set("segmented_control", "asset-mode", "Keep only").set("multiselect", "assets", ["S0X1"])
    assert (session.work.panel.returns.shape[1], session.app.multiselect(key="assets").value) == (16, ["S0X1"])
    session.set("multiselect", "assets", ["S0X1", "S0X2"])
    session.set("date_input", "period-start", datetime.date(2020, 1, 1))
    np.testing.assert_allclose(session.work.panel.returns, returns().loc["2020":, ["S0X1", "S0X2"]], atol=1e-12)
    session.set("date_input", "period-end", datetime.date(2019, 6, 3))
    assert "holds no returns" in session.said("error")
    assert session.app.date_input(key="period-end").value == datetime.date(2021, 12, 31)


def test_an_index_comes_from_a_column_or_a_file_and_groups_from_a_file(session):
    session.set("selectbox", "index-column", "S0X0")
    assert (session.work.source.index_series.name, session.work.panel.returns.shape[1]) == ("S0X0", 15)
    session.upload("market.csv", prices_csv(returns(seed=2, n_assets=2)), to="index")
    assert session.set("selectbox", "index-series", "S2X1").work.source.index_series.name == "S2X1"
    assert session.click("remove-index").work.source.index_series.name == "S0X0"

    session.upload("sectors.csv", b"ticker,sector\nNONE,Banks\n", to="groups")
    assert "none of the panel's assets" in session.said("error")
    session.upload("sectors.csv", b"ticker,sector\nS0X1,Banks\nS0X2,Oil\n", to="groups")
    assert session.work.panel.groups == {"S0X1": "Banks", "S0X2": "Oil"}


def test_each_split_is_listed_once_and_kept_until_it_is_left_out(session):
    split, cells = returns(), [(pd.Timestamp("2020-03-02"), "S0X5"), (pd.Timestamp("2021-03-02"), "S0X7")]
    for cell in cells:
        split.loc[cell] -= np.log(2)

    def left_out():
        words = [session.said("warning"), session.said("markdown"), *(box.label for box in session.app.checkbox)]
        assert [" ".join(words).count(f"{asset} on") for _, asset in cells] == [1, 1]
        missing = session.work.panel.returns.isna().stack()
        return list(missing[missing].index)

    assert "2 suspect returns are in the data" in session.upload("split.csv", prices_csv(split)).said("warning")
    assert left_out() == []
    for kind, key, value, expected in (
        ("checkbox", "suspect-1", True, cells[1:]),
        ("toggle", "drop-suspects", True, cells),
        ("checkbox", "suspect-1", False, cells[:1]),
    ):
        session.set(kind, key, value)
        assert left_out() == expected


def test_one_series_is_refused_as_the_data_and_offered_as_the_index(session):
    session.upload("one.csv", prices_csv(returns(seed=2).iloc[:, :1]))
    assert "only one asset, S2X0" in session.said("error")
    work = session.click("as-index").work
    assert (work.panel.name, work.source.index_series.name, work.unread) == ("prices", "S2X0", None)


def test_yields_are_guessed_to_be_levels_and_the_guess_can_be_changed(session):
    yields = (4 + 5 * returns().iloc[:, :4].cumsum()).set_axis(["3 Mo", "2 Yr", "10 Yr", "30 Yr"], axis=1)
    session.upload("curve.csv", yields.to_csv().encode())
    assert session.app.selectbox(key="read-kind").value == "levels (automatic)"
    assert "The changes" in session.said("markdown")
    np.testing.assert_allclose(session.work.panel.returns, yields.diff().iloc[1:], atol=1e-9)
    assert "The log returns" in session.set("selectbox", "read-kind", "prices").said("markdown")


def test_monthly_returns_are_sums_and_the_window_that_is_used_is_shown(session):
    assert "too little to test" in session.set("selectbox", "resample", "Monthly").said("error")
    days = pd.bdate_range("2013-01-01", "2021-12-31")
    long = pd.concat([returns(seed).iloc[:, :4].set_axis(list("ABCD"), axis=1) for seed in range(3)])
    long = long.iloc[: len(days)].set_axis(days)
    session.upload("long.csv", prices_csv(long)).set("selectbox", "resample", "Monthly")
    np.testing.assert_allclose(session.work.panel.returns, long.resample("BME").sum(), atol=1e-12)
    assert session.go("breaks").app.selectbox(key="window").value == "36 rows"
    assert "6 rows of this data, which is too few" in session.set("selectbox", "window", "6 months").said("error")


def test_a_path_that_cannot_be_opened_leaves_the_example_and_says_so(visit, tmp_path):
    session = visit(tmp_path / "absent.csv")
    assert "absent.csv cannot be opened" in session.said("error")
    assert session.work.source.simulated


def test_a_folder_given_to_the_command_is_read_whole(visit, tmp_path):
    (tmp_path / "panel").mkdir()
    for i, columns in enumerate((slice(0, 2), slice(2, 4))):
        (tmp_path / "panel" / f"{i}.csv").write_bytes(prices_csv(returns().iloc[:, columns]))
    panel = visit(tmp_path / "panel", page="data").work.panel
    np.testing.assert_allclose(panel.returns, returns().iloc[:, :4], atol=1e-12)


def test_the_period_takes_a_day_before_the_first_and_it_and_the_index_column_can_be_reset(visit, prices):
    session = visit(prices, page="data")
    whole = session.work.source.digest
    session.set("date_input", "period-start", "2020-01-02").set("date_input", "period-start", "1990-01-01")
    assert session.work.source.recipe.start is None
    session.set("date_input", "period-end", "2021-01-04").set("selectbox", "index-column", "S0X0")
    assert session.click("whole-period").click("remove-index-column").work.source.digest == whole


def test_leaving_out_an_asset_in_a_second_tab_keeps_those_left_out_in_the_first(visit, prices):
    first = visit(prices, page="data")
    second = visit(page="data", **first.address)
    first.set("multiselect", "assets", ["S0X1"])
    assert second.set("multiselect", "assets", ["S0X2"]).work.source.left_out == {"S0X1", "S0X2"}
