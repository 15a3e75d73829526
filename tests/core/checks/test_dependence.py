import numpy as np
import pandas as pd
import pytest
from scipy import stats

from core import InputError, Settings
from core.checks.dependence import check_dependence
from core.simulation.models import FactorModel

MODEL = FactorModel.random(20, 0)


def panel(values, frequency="B"):
    return pd.DataFrame(values, pd.date_range("2000-01-03", periods=len(values), freq=frequency))


def test_independent_heavy_tailed_days_give_a_uniform_p_value():
    draws = 200
    pvalues = np.array([check_dependence(panel(MODEL.sample(500, seed))).pvalue for seed in range(draws)])
    for level in (0.05, 0.5):
        assert stats.binomtest(int((pvalues <= level).sum()), draws, level).pvalue > 0.001


def test_an_autoregression_shows_its_own_coefficient():
    found = check_dependence(panel(MODEL.sample(5000, 0, tails="gaussian", ar=0.5)))
    np.testing.assert_allclose(found.autocorrelations["return"].iloc[:3], [0.5, 0.25, 0.125], atol=2.5 * found.band)
    assert found.found


def test_spells_in_the_factors_are_reported_as_harmful():
    found = check_dependence(panel(MODEL.sample(5000, 0, garch=0.98)))
    assert found.found
    assert "too small" in found.sentence()


def test_spells_that_scale_all_assets_alike_are_seen_and_do_no_harm():
    x = MODEL.sample(5000, 0, tails="gaussian") * np.exp(np.sin(np.arange(5000) / 15))[:, None]
    found = check_dependence(panel(x))
    assert found.autocorrelations["size"].iloc[0] > 0.5
    assert not found.found


def test_a_break_at_a_given_date_does_not_pass_for_dependence():
    returns = panel(np.vstack([MODEL.sample(130, 0), MODEL.changed(h=30).sample(130, 1)]))
    assert check_dependence(returns).found
    assert not check_dependence(returns, [returns.index[129]]).found


def test_monthly_data_with_gaps_gets_fewer_lags():
    returns = panel(MODEL.sample(120, 0), "ME")
    returns.iloc[:70, 0] = returns.iloc[5, 1] = np.nan
    table = check_dependence(returns, settings=Settings(window="5y")).autocorrelations
    assert len(table) == 10
    assert np.isfinite(table).all().all()


def test_dates_that_leave_no_stretch_are_refused():
    returns = panel(MODEL.sample(60, 0))
    with pytest.raises(InputError, match="fewer dates"):
        check_dependence(returns, returns.index[[19, 39]])


def test_real_days_are_not_independent(us200):
    assert check_dependence(us200).pvalue < 1e-6
