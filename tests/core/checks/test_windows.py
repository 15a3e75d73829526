import numpy as np
import pandas as pd
import pytest

import core
from core.checks.covariance import covariance_eigenvalue_test, fit_covariance
from core.checks.windows import check_windows
from core.simulation.models import FactorModel

QUICK = {"window": 150, "splits": 1, "draws": 99}


@pytest.fixture(scope="module")
def returns():
    return pd.DataFrame(FactorModel.random(60, 0).sample(300, 0), pd.bdate_range("2020-01-01", periods=300))


def checked(returns, dates=None, **settings):
    return check_windows(
        returns, core.diagnose(returns, dates or [returns.index[149]], core.Settings(**QUICK | settings))
    )


def test_the_counts_are_the_lowest_points_of_the_criteria(returns):
    checks = checked(returns)
    assert list(checks.counts["signs"]) == list(checks.counts["used"]) == [3, 3]
    assert list(checks.counts["bai-ng"]) == [core.count_factors(x, "bai-ng") for x in (returns[:150], returns[150:])]
    assert "use 3 factors, and never fewer" in checks.factor_sentence()


def test_the_scree_of_the_returns_is_that_of_their_covariance(returns):
    values = np.linalg.eigvalsh(returns[150:].cov())[::-1]
    rows = checked(returns).criteria.query("side == 'after' and rule == 'bai-ng' and k > 0")
    np.testing.assert_allclose(rows["share"], values[:12] / values.sum())


def test_too_few_factors_are_pointed_out(returns):
    assert "At 2020-07-28 the tests use fewer factors" in checked(returns, n_factors=2).factor_sentence()


def test_the_covariance_tests_get_the_same_windows_and_assets(returns):
    ragged = returns.copy()
    ragged.iloc[:100, 0] = np.nan
    x = returns.to_numpy()[:, 1:]
    expected = covariance_eigenvalue_test(fit_covariance(x[:150], 3), fit_covariance(x[150:], 3), 2).pvalue
    row = checked(ragged).tests.query("component == 2 and test == 'eigenvalue'")
    assert row["p_covariance"].item() == pytest.approx(expected)


def test_the_sentence_counts_who_rejects_alone(returns):
    checks = checked(returns)
    checks.tests["p_asymptotic"] = [0.01, 0.01, 0.5, 0.5, 0.5, np.nan]
    checks.tests["p_covariance"] = [0.01, 0.5, 0.01, 0.01, 0.5, 0.01]
    assert "2 of 5 cases" in checks.covariance_sentence()
    assert "They find 2 more changes and miss 1 change." in checks.covariance_sentence()


def test_an_untestable_date_has_no_second_opinion(returns):
    checks = checked(returns, ["1999-01-01"])
    assert checks.tests["p_covariance"].isna().all()
    assert checks.factor_sentence() == checks.covariance_sentence() == ""
