import gx2
import numpy as np
import pytest
from scipy import stats

from core.inference.chisquare import weighted_chisquare_tail


@pytest.mark.parametrize("n_weights", [1, 2, 3, 14, 98])
@pytest.mark.parametrize("p", [1 - 1e-9, 0.99, 0.5, 0.05, 1e-8, 1e-40])
def test_equal_weights_give_the_chi_square(n_weights, p):
    t = 0.37 * stats.chi2.isf(p, n_weights)
    assert weighted_chisquare_tail(t, np.full(n_weights, 0.37)) == pytest.approx(p, rel=1e-8)


@pytest.mark.parametrize("small", [0.5, 1e-3, 1e-6])
@pytest.mark.parametrize("t", [1e-7, 1e-3, 1, 40])
def test_weights_in_pairs_give_a_sum_of_exponentials(small, t):
    exact = (np.exp(-t / 2) - small * np.exp(-t / (2 * small))) / (1 - small)
    assert weighted_chisquare_tail(t, np.array([1, 1, small, small])) == pytest.approx(exact, rel=1e-8)


@pytest.mark.parametrize("t", [0.5, 4, 30])
def test_agrees_with_gx2(t):
    weights = np.array([2.5, 0.9, 0.3])
    other = gx2.cdf(t, weights, np.ones(3), np.zeros(3), 0, 0, side="upper")
    assert weighted_chisquare_tail(t, weights) == pytest.approx(float(np.ravel(other)[0]), abs=1e-8)


@pytest.mark.parametrize("t", [0, -3])
def test_a_statistic_of_zero_or_less_has_p_one(t):
    assert weighted_chisquare_tail(t, np.array([1.0, 2.0])) == 1
