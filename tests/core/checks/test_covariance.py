import numpy as np
import pytest
from scipy import stats

from core.checks.covariance import covariance_direction_test, covariance_eigenvalue_test, fit_covariance
from core.simulation.models import FactorModel
from core.threads import one_blas_thread

TESTS = (covariance_eigenvalue_test, covariance_direction_test)


def plain_fit(x, m):
    values, vectors = np.linalg.eigh(np.cov(x, rowvar=False, bias=True))
    values, vectors = values[::-1], vectors[:, ::-1]
    return values[:m], vectors[:, :m], values.sum(), stats.kurtosis(x @ vectors[:, :m], fisher=False) - 1


@pytest.mark.parametrize("n_assets", [30, 200])
@pytest.mark.parametrize("j", [0, 1])
def test_the_statistics_follow_their_formulas(n_assets, j):
    model = FactorModel.random(n_assets, 0)
    samples, factors = (model.sample(90, 1) + 0.3, 5 * model.changed(2, 20).sample(140, 2)), (3, 2)
    ratios, variances, biases, axes = [], [], [], []
    for x, m in zip(samples, factors, strict=True):
        values, vectors, trace, s = plain_fit(x, m)
        e = values[j] / (trace - values[j])
        others = sum(values[k] ** 2 * s[k] for k in range(m) if k != j)
        ratios.append(e)
        variances.append(e**2 * (s[j] + others / (trace - values[j]) ** 2) / len(x))
        biases.append(n_assets / (n_assets - m) * (trace - values.sum()) / values[j] / len(x))
        axes.append(vectors[:, j])
    z = (ratios[0] - ratios[1]) / np.sqrt(sum(variances))
    t = (2 * (1 - abs(axes[0] @ axes[1])) - sum(biases)) / (1 / 90 + 1 / 140)

    strength, direction = (test(*map(fit_covariance, samples, factors), j + 1) for test in TESTS)
    assert (strength.statistic, direction.statistic) == pytest.approx((z, t))
    assert strength.pvalue == pytest.approx(2 * stats.norm.sf(abs(z)))


def test_p_values_are_uniform_on_normal_returns_that_did_not_change():
    model, rng, draws = FactorModel.random(80, 0), np.random.default_rng(0), 300
    with one_blas_thread():
        fits = [[fit_covariance(model.sample(400, rng, tails="gaussian"), 3) for _ in range(2)] for _ in range(draws)]
    for test in TESTS:
        pvalues = np.array([test(*pair).pvalue for pair in fits])
        for level in (0.05, 0.25, 0.5):
            assert stats.binomtest(int((pvalues <= level).sum()), draws, level).pvalue > 0.001


def test_a_test_that_does_not_apply_says_why():
    x = FactorModel.random(20, 0).sample(200, 0)
    before, after = fit_covariance(x[:100], 1), fit_covariance(x[100:], 1)
    assert "only 1 factor" in covariance_eigenvalue_test(before, after, 2).note
    assert "second factor" in covariance_direction_test(before, after, 1).note
    assert np.isnan(covariance_direction_test(before, after, 1).pvalue)
