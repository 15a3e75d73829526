import pickle

import numpy as np
import pytest

import data
from tests.data.made_up import assert_returns, log_returns_of, prices_of, said, simple_returns, upload

PRICES = prices_of(simple_returns())
EXPECTED = log_returns_of(PRICES)


@pytest.fixture
def panel():
    return data.read_panel(upload(PRICES.to_csv()))


def test_assets_and_a_period_can_be_selected(panel):
    chosen = panel.select(["CCC", "AAA"], start="2021-02-01", end="2021-02-26")
    assert_returns(chosen, EXPECTED.loc["2021-02", ["CCC", "AAA"]])
    with pytest.raises(data.DataError, match="no returns"):
        panel.select(start="2030-01-01")
    with pytest.raises(data.DataError, match="no asset ZZZ"):
        panel.select(["ZZZ"])


def test_a_column_made_the_index_stops_being_an_asset(panel):
    indexed = panel.with_index("DDD")
    assert_returns(indexed, EXPECTED.drop(columns="DDD"))
    np.testing.assert_allclose(indexed.chart_series(), PRICES["DDD"][1:])


def test_without_an_index_the_chart_is_equal_weighted(panel):
    np.testing.assert_allclose(panel.chart_series(), 100 * (1 + PRICES.pct_change()[1:].mean(axis=1)).cumprod())


@pytest.mark.parametrize(
    "text",
    [
        "ticker,name,sector\nNA,National Bank,Financials\n000001,Ping An,Financials\nXOM,Exxon,Energy\n",
        "Holdings\n\nGICS Sector;Weight;Symbol\nFinancials;0,2;NA\nFinancials;0,3;000001\nEnergy;0,5;XOM\n;0,1;CASH\n",
        "NA\tFinancials\n000001\tFinancials\nXOM\tEnergy\n",
        "Stock,Desk\nNA,Financials\n000001,Financials\nXOM,Energy\n",
    ],
)
def test_groups_are_read_with_or_without_headings(text):
    assert data.read_groups(upload(text)) == {"NA": "Financials", "000001": "Financials", "XOM": "Energy"}


def test_groups_may_be_numbers():
    assert data.read_groups(upload("AAA,1\nBBB,1\nCCC,2\n")) == {"AAA": "1", "BBB": "1", "CCC": "2"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("AAA\nBBB\n", "two columns"),
        ("AAA,Energy\nAAA,Banks\n", "two groups"),
        (PRICES.to_csv(), "no column of groups"),
    ],
)
def test_a_bad_groups_file_is_refused(text, cause):
    with pytest.raises(data.DataError, match=cause):
        data.read_groups(upload(text))


def test_groups_match_loosely_and_the_rest_are_named(panel):
    grouped = panel.with_groups({"aaa": "Energy", "BBB US Equity": "Banks"})
    assert grouped.groups == {"AAA": "Energy", "BBB": "Banks"}
    assert "No group was found for CCC and DDD" in said(grouped)


def test_each_suspect_return_can_be_kept_or_left_out():
    prices = PRICES.copy()
    prices.iloc[20:, 0] /= 20
    prices.iloc[30:, 1] /= 10
    panel = data.read_panel(upload(prices.to_csv()))
    expected = log_returns_of(prices)
    expected.iloc[29, 1] = np.nan
    for cells in ([("BBB", str(prices.index[30].date()))], panel.suspects[1:]):
        chosen = panel.without_suspects(cells)
        assert_returns(chosen, expected)
        assert list(chosen.suspects["asset"]) == ["AAA"]
        assert [len(note.subjects) for note in chosen.notes if note.option == "drop_suspects"] == [1]
    assert panel.without_suspects([]) is panel
    assert "not left out: CCC on 2021-02-01" in said(panel.without_suspects([("CCC", "2021-02-01")]))


def test_a_notebook_shows_a_panel_with_its_names_as_text():
    prices = PRICES.rename(columns={"AAA": "<b>A"})
    prices.iloc[:5, 0] = np.nan
    shown = data.read_panel(upload(prices.to_csv(), "<i>.csv"))._repr_html_()
    assert "log returns of 4 assets on 59 dates" in shown
    assert shown.count("&lt;b&gt;A") == 2
    assert "<b>" not in shown
    assert "<i>" not in shown


def test_the_names_in_a_groups_file_label_the_assets(panel):
    groups = data.read_groups(upload("ticker,name,sector\naaa,Alpha Inc.,Energy\nBBB,,Banks\nZZZ,Omega,Banks\n"))
    assert panel.with_groups(pickle.loads(pickle.dumps(groups))).labels == {"AAA": "Alpha Inc."}
