"""The fast paths give what the plain transcription of the paper gives."""

from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from core.estimation import poet, shifted_inverse
from core.estimation.spectra import least_eigenvalue, top_eigenpairs
from core.simulation.models import FactorModel
from tests import dense_reference

# The sizes at which each path takes over are lowered, so that small samples reach all three.
PATHS = {"dense": (10**6, 0, 0.0), "groups": (0, 10**6, 0.0), "factorised": (0, 0, 2.0)}


def estimate(path, x, m, labels, threshold):
    most_dense, large_group, density = PATHS[path]
    with (
        mock.patch.multiple(poet, MOST_DENSE=most_dense, _STRIP=32),
        mock.patch.multiple(shifted_inverse, LARGE_GROUP=large_group, MOST_DENSITY=density),
    ):
        return core.estimate_shape(x, m, folds=labels, threshold=threshold)


def assert_agrees(shape, x, labels, threshold="hard"):
    m = shape.n_factors
    values, vectors = dense_reference.estimate(x, m, labels, threshold)
    np.testing.assert_allclose(shape.eigenvalues, values[:m], rtol=1e-6)
    np.testing.assert_allclose(shape.sum_of_squares, values @ values, rtol=1e-6)
    signs = np.sign(np.vecdot(shape.eigenvectors.T, vectors.T[:m]))
    np.testing.assert_allclose(shape.eigenvectors * signs, vectors[:, :m], atol=1e-6)


def sample(n, d, seed, copies=0):
    rng = np.random.default_rng(seed)
    x = FactorModel.random(d, rng).sample(n, rng) * rng.uniform(0.5, 2, d)
    x[:, :copies] = x[:, copies : 2 * copies]
    return x


@pytest.mark.parametrize("path", PATHS)
@given(
    n=st.integers(30, 150),
    d=st.integers(12, 160),
    m=st.integers(1, 5),
    copies=st.sampled_from([0, 0, 1, 5]),
    threshold=st.sampled_from(["hard", "soft"]),
    seed=st.integers(0, 10**6),
)
def test_every_path_agrees_on_random_samples(path, n, d, m, copies, threshold, seed):
    x, labels = sample(n, d, seed, copies), np.arange(n) % 3
    assert_agrees(estimate(path, x, m, labels, threshold), x, labels, threshold)


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("threshold", ["hard", "soft"])
@pytest.mark.parametrize(("n", "d"), [(60, 130), (240, 130)])
@pytest.mark.parametrize("kind", ["shifted", "unshifted", "not sparse"])
def test_every_path_agrees_in_each_regime(path, threshold, n, d, kind):
    rng = np.random.default_rng(1)
    loadings = rng.choice([-0.5, 0.5], (d, 3)) * (4 if kind == "not sparse" else 1)
    x = rng.standard_normal((n, 3)) @ loadings.T + rng.standard_normal((n, d))
    m, labels = 1 if kind == "not sparse" else 3, np.arange(n) % 3
    if kind == "shifted":
        x[:, :8] = x[:, :1] + 0.3 * x[:, :8]
        x[:, 8] *= 1e-3
    y = x[labels != 0] - dense_reference.spatial_median(x[labels != 0])
    if kind == "not sparse":
        signs = y / np.linalg.norm(y, axis=1, keepdims=True) * np.sqrt(d / len(y))
        assert (np.abs(signs.T @ signs) > 0.45).mean() > 0.1
    else:
        assert (dense_reference.pilot(y, m, threshold)[1] > 0) == (kind == "shifted")
    assert_agrees(estimate(path, x, m, labels, threshold), x, labels, threshold)


@pytest.mark.parametrize(("n", "d", "m"), [(252, 200, 3), (120, 600, 3), (400, 420, 3), (100, 400, 1), (400, 330, 8)])
def test_the_path_that_the_size_picks_agrees(n, d, m):
    x, labels = sample(n, d, 2, copies=2), np.arange(n) % 3
    assert_agrees(core.estimate_shape(x, m, folds=labels), x, labels)


@pytest.mark.parametrize(("n_before", "n_after", "d"), [(150, 90, 40), (60, 80, 120)])
@pytest.mark.parametrize("component", [1, 2, 3])
def test_the_direction_test_agrees(n_before, n_after, d, component):
    model = FactorModel.random(d, 3)
    samples = [model.sample(n_before, 4), model.changed(theta=25).sample(n_after, 5)]
    sides = [(*dense_reference.estimate(x, 3, np.arange(len(x)) % 3), len(x)) for x in samples]
    statistic, weights = dense_reference.direction_test(*sides, 3, component - 1)
    found = core.direction_test(*(core.estimate_shape(x, 3, folds=np.arange(len(x)) % 3) for x in samples), component)
    assert found.statistic == pytest.approx(statistic, abs=1e-4)
    assert found.pvalue == pytest.approx(dense_reference.chisquare_tail(statistic, weights), abs=1e-6)


@pytest.mark.parametrize("last_day", ["2009-03-09", "2017-06-30", "2020-12-31"])
def test_real_windows_agree(us200, last_day):
    x, labels = us200.loc[:last_day].to_numpy()[-252:], np.arange(252) % 3
    assert_agrees(core.estimate_shape(x, 4, folds=labels), x, labels)


@pytest.mark.parametrize(
    "spectrum",
    [
        np.r_[50, 9, 4, np.linspace(3, -0.2, 197)],
        np.r_[9, 9, 9, np.ones(197)],
        np.r_[5, 2, np.zeros(198)],
        np.r_[50, 9, 9 - 1e-5, np.linspace(3, 0, 195), -1e-5, -1e-5],
        np.linspace(2, 1, 200),
    ],
)
def test_the_ends_of_a_planted_spectrum_are_found(spectrum):
    axes = np.linalg.qr(np.random.default_rng(0).standard_normal((200, 200)))[0]
    matrix = axes * spectrum @ axes.T
    values, vectors = top_eigenpairs(matrix, 3)
    np.testing.assert_allclose(values, spectrum[:3], atol=1e-9)
    np.testing.assert_allclose(matrix @ vectors, vectors * values, atol=1e-8)
    assert least_eigenvalue(matrix) == pytest.approx(spectrum[-1], abs=1e-9)


@pytest.mark.parametrize("rank", [3, 40, 5000])
@pytest.mark.parametrize("side", [1 - 1e-11, 1 + 1e-11])
def test_single_precision_never_decides_which_entries_pass_the_threshold(rank, side):
    rng = np.random.default_rng(rank)
    signs, factors = rng.standard_normal((80, 300)) / 9, rng.standard_normal((300, 2)) / 9
    remainder = np.triu(signs.T @ signs - factors @ factors.T, 1)
    tau = side * np.sort(np.abs(remainder), axis=None)[-rank]
    found = poet.thresholded_remainder(signs, factors, tau, "hard")
    rows, columns = np.nonzero(np.abs(remainder) > tau)
    np.testing.assert_array_equal([found.rows, found.columns], [rows, columns])
    np.testing.assert_allclose(found.values, remainder[rows, columns], rtol=1e-12)
