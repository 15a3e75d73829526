import numpy as np
import pytest
from scipy import stats

from core.simulation.models import TAILS, FactorModel, shuffle_runs

MODEL = FactorModel.random(12, 0)


def factor_part(model):
    values, vectors = np.linalg.eigh(model.loadings @ model.loadings.T)
    return values[:-4:-1], vectors[:, :-4:-1]


def test_h_scales_the_first_eigenvalue_and_theta_turns_the_first_two_directions():
    values, vectors = factor_part(MODEL)
    np.testing.assert_allclose(factor_part(MODEL.changed(h=2))[0], values * [2, 1, 1])
    turned_values, turned = factor_part(MODEL.changed(theta=60))
    np.testing.assert_allclose(turned_values, values)
    np.testing.assert_allclose(np.abs(np.vecdot(turned.T, vectors.T)), [0.5, 0.5, 1])


@pytest.mark.parametrize("options", [{"tails": "gaussian"}, {"tails": "t8"}, {"tails": "independent-t5", "ar": 0.3}])
def test_samples_have_the_models_covariance(options):
    x = MODEL.sample(100_000, 1, **options)
    errors = (x[:, :, None] * x[:, None]).std(axis=0) / np.sqrt(len(x))
    assert np.trace(MODEL.shape_matrix()) == pytest.approx(12)
    assert (np.abs(x.T @ x / len(x) - MODEL.shape_matrix()) < 4.5 * errors).all()


def test_t3_has_students_margins():
    margin = MODEL.sample(5000, 1)[:, 0] / np.sqrt(MODEL.shape_matrix()[0, 0] / TAILS["t3"])
    assert stats.kstest(margin, stats.t(3).cdf).pvalue > 0.001


def test_shuffled_runs_keep_their_days_together():
    runs = shuffle_runs(np.arange(40), 4, np.random.default_rng(0)).reshape(10, 4)
    assert (np.diff(runs) == 1).all()
    assert sorted(runs[:, 0]) == list(range(0, 40, 4)) != list(runs[:, 0])
