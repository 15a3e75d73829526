import io

import numpy as np
import pandas as pd
import pytest

import data
from tests.data.made_up import prices_of, said, simple_returns, upload

DAYS = pd.bdate_range("2021-01-04", periods=80, name="date")
CURVE = pd.DataFrame(
    np.random.default_rng(0).normal(0, 0.02, (80, 4)).cumsum(axis=0) + np.arange(3, 7) / 2, DAYS
).round(3)


def read(text, name="file.csv"):
    return data.read_panel(upload(text, name))


@pytest.mark.parametrize("corner", ["", "Date", "Maturity"])
@pytest.mark.parametrize("years", [["0.0833", "0.5", "2.5", "10.0"], ["0.5", "1.0", "1.5", "2.0"]])
def test_maturities_in_decimals_name_the_levels(years, corner):
    panel = read(CURVE.set_axis(years, axis=1).to_csv(index_label=corner))
    assert (panel.kind, list(panel.returns)) == ("levels", years)
    np.testing.assert_allclose(panel.returns, CURVE.diff().iloc[1:])


@pytest.mark.parametrize("heading", ["收益率(%)", "Rendite"])
def test_a_heading_that_means_both_yield_and_return_is_settled_by_the_names_and_the_moves(heading):
    curve = CURVE.set_axis(["3m", "1y", "5y", "10y"], axis=1)
    panel = read(curve.rename_axis(columns="tenor").stack().rename(heading).to_csv())
    np.testing.assert_allclose(panel.returns, curve.diff().iloc[1:])
    returns = simple_returns(80, 4).rename_axis(index="date", columns="ticker")
    panel = read((100 * returns).stack().rename(heading).to_csv())
    np.testing.assert_allclose(panel.returns, np.log1p(returns))


@pytest.mark.parametrize("tenors", [("1Y", "5Y"), (1, 5)])
def test_two_columns_may_name_a_series_together(tenors):
    keys = pd.MultiIndex.from_product([("Oak", "Elm"), tenors], names=["name", "tenor"])
    long = CURVE.set_axis(keys, axis=1).stack(["name", "tenor"]).rename("spread").reset_index().assign(ccy="EUR")
    panel = read(long.to_csv(index=False))
    assert list(panel.returns) == [f"{name} {tenor}" for name, tenor in keys]
    np.testing.assert_allclose(panel.returns, CURVE.diff().iloc[1:])
    with pytest.raises(data.DataError, match="two values on 2021-01-04"):
        read(long.drop(columns="tenor").to_csv(index=False))


@pytest.mark.parametrize("headings", [["0"], ["Close", "End", "Volume"]])
def test_one_security_without_a_name_is_named_after_its_file(headings):
    prices = prices_of(simple_returns(40, 1))
    table = prices.assign(end=prices.index, volume=1000).iloc[:, : len(headings)].set_axis(headings, axis=1)
    panel = read(table.to_csv(), "ACME.csv")
    assert list(panel.returns) == ["ACME"]
    assert "by their place" not in said(panel)


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("above", ["# Saved: 2024-03-01\n# Source: me, again\n", "Sectors of 1 March 2024\n", "# "])
def test_comments_and_titles_are_no_groups(above, separator):
    rows = "ticker,sector\nOAK,Energy\n# to check,soon\nELM,Utilities\nFIR,Energy\n".replace(",", separator)
    assert data.read_groups(io.BytesIO((above + rows).encode())) == {
        "OAK": "Energy",
        "ELM": "Utilities",
        "FIR": "Energy",
    }


def test_a_huge_suspect_return_is_not_called_infinite():
    returns = simple_returns(80, 4) * 1e11
    panel = data.read_panel(io.BytesIO(returns.to_csv().encode()), kind="log", percent=False)
    assert "over a millionfold" in said(panel)
    assert "inf%" not in said(panel)
