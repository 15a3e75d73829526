import numpy as np
import pandas as pd
import pytest
from scipy import stats

from core import InputError
from core.checks.tails import check_tails


def panel(values, frequency="B"):
    days = pd.date_range("2015-01-01", periods=len(values), freq=frequency)
    return pd.DataFrame(values, days, [f"S{i}" for i in range(values.shape[1])])


@pytest.fixture
def heavy():
    return panel(np.random.default_rng(0).standard_t(4, (780, 12)))


def test_kurtosis_is_scipys_for_each_asset_and_year(heavy):
    expected = {str(year): stats.kurtosis(rows) for year, rows in heavy.groupby(heavy.index.year)}
    tails = check_tails(heavy)
    assert list(tails.kurtosis.columns) == ["2015", "2016", "2017"]
    np.testing.assert_allclose(tails.kurtosis, pd.DataFrame(expected))
    assert tails.sentence().startswith("Tails are heavy")


def test_normal_returns_lie_on_the_line_though_each_year_has_its_own_scale():
    returns = panel(np.random.default_rng(0).standard_normal((780, 40)))
    returns.loc["2016"] *= 5
    tails = check_tails(returns)
    middle = tails.qq[tails.qq["normal"].abs() < 2]
    # A quantile at 2 has a standard error of 0.016 here.
    np.testing.assert_allclose(middle["observed"], middle["normal"], atol=4 * 0.016)
    assert tails.sentence().startswith("Tails are close to normal")


def test_one_bad_price_is_traced_to_its_asset_and_year(heavy):
    heavy.loc["2016-03-01", "S7"] = 500
    worst = check_tails(heavy).by_asset().set_index("asset").sort_values("highest").iloc[-1]
    assert (worst.name, worst["period"]) == ("S7", "2016")


def test_holidays_late_listings_and_flat_assets_are_left_out(heavy):
    ragged = heavy.copy()
    ragged.iloc[::10] = 0
    ragged.loc[:"2015-12-20", "S0"] = np.nan
    ragged["S1"] = 0.001
    kurtosis = check_tails(ragged).kurtosis
    assert np.isnan(kurtosis.loc["S0", "2015"])
    assert "S1" not in kurtosis.index
    assert kurtosis.loc["S2", "2016"] == pytest.approx(stats.kurtosis(ragged.loc["2016", "S2"].loc[lambda r: r != 0]))


def test_monthly_returns_are_taken_several_years_at_a_time():
    tails = check_tails(panel(np.random.default_rng(0).standard_normal((96, 3)), "ME"))
    assert list(tails.kurtosis.columns) == ["2015–2018", "2019–2022"]


def test_a_panel_with_nothing_to_measure_is_refused():
    with pytest.raises(InputError, match="Bring a longer history"):
        check_tails(panel(np.zeros((60, 3))))


def test_real_stocks_have_tails_like_those_of_the_papers_panel(us200):
    tails = check_tails(us200)
    assert tails.kurtosis.notna().sum().sum() == 3600
    assert tails.median == pytest.approx(2.65, abs=0.005)
