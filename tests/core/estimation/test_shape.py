import json

import numpy as np
import pytest
from statsmodels.robust.covariance import cov_tyler

import core
from core.estimation.location import spatial_median
from core.simulation.models import FactorModel

MODEL = FactorModel.random(60, 0)
X = MODEL.sample(150, 1)


@pytest.mark.parametrize("number", range(3))
def test_matches_the_independent_reference_values(real_data, us200, number):
    path = real_data.parent / "reference_values.json"
    if not path.exists():
        pytest.skip("needs reference_values.json beside the folder of real prices")
    case = json.loads(path.read_text(encoding="utf-8"))["cases"][number]
    rows = us200.loc[case["first_day"] : case["last_day"]].to_numpy()[:, : case["first_assets"]]
    windows = np.split(rows, [case["n"][0]])
    assert [core.count_factors(x, "bai-ng") for x in windows] == case["bai_ng_raw"]
    assert [core.count_factors(x) for x in windows] == case["bai_ng_signs"]
    shapes = [
        core.estimate_shape(x, m, folds=np.arange(len(x)) % 3) for x, m in zip(windows, case["n_factors"], strict=True)
    ]
    np.testing.assert_allclose([shape.eigenvalues[:3] for shape in shapes], case["eigenvalues"], rtol=1e-5)
    for name, test in (("eigenvalue", core.eigenvalue_test), ("direction", core.direction_test)):
        results = [test(*shapes, component=j) for j in (1, 2, 3)]
        found = [(result.statistic, result.pvalue) for result in results]
        np.testing.assert_allclose(found, case[f"{name}_statistic_and_p"], rtol=1e-4, atol=1e-10)


def test_the_spatial_median_of_a_triangle_is_its_fermat_point():
    t = (3 - np.sqrt(3)) / 6
    np.testing.assert_allclose(spatial_median(np.array([[0.0, 0], [1, 0], [0, 1]])), [t, t], atol=1e-5)


def test_a_row_that_holds_the_majority_is_the_median():
    x = np.vstack([np.tile(X[0], (30, 1)), X[1:20]])
    assert (spatial_median(x) == X[0]).all()
    assert np.isfinite(core.estimate_shape(x, 2, rng=0).eigenvalues).all()


@pytest.mark.parametrize("n", [40, 150])
@pytest.mark.parametrize(("scale", "shift"), [(1e-150, 0), (1e150, 0), (-3, 0), (0.01, 5)])
def test_scale_and_shift_change_nothing(n, scale, shift):
    one, other = (core.estimate_shape(x, rng=0) for x in (X[:n], scale * X[:n] + shift))
    np.testing.assert_allclose(other.eigenvalues, one.eigenvalues, rtol=1e-8)
    np.testing.assert_allclose(other.eigenvectors, one.eigenvectors, atol=1e-8)


def test_reordering_assets_reorders_the_loadings():
    order = np.random.default_rng(0).permutation(60)
    one, other = core.estimate_shape(X, rng=0), core.estimate_shape(X[:, order], rng=0)
    np.testing.assert_allclose(other.eigenvectors, one.eigenvectors[order], atol=1e-8)


def test_a_long_sample_gives_the_true_shape_and_tylers():
    model, n = FactorModel.random(20, 3), 20_000
    x = model.sample(n, 4)
    shape = core.estimate_shape(x, rng=0)
    for matrix in (model.shape_matrix(), cov_tyler(x, normalize="trace").cov):
        values, vectors = np.linalg.eigh(20 * matrix / np.trace(matrix))
        np.testing.assert_allclose(shape.eigenvalues, values[:-4:-1], rtol=4 * np.sqrt(2 / n))
        assert abs(shape.eigenvectors[:, 0] @ vectors[:, -1]) > 0.995


def test_the_papers_interval_covers_the_true_eigenvalue():
    truth, draws = np.linalg.eigvalsh(MODEL.shape_matrix())[-1], 200
    ends = np.array([core.estimate_shape(MODEL.sample(250, i), rng=i).interval(level=0.8) for i in range(draws)])
    assert np.mean((ends[:, 0] < truth) & (truth < ends[:, 1])) == pytest.approx(0.8, abs=3 * np.sqrt(0.16 / draws))


def test_signs_count_the_factors_where_raw_returns_overcount():
    samples = [FactorModel.random(200, i).sample(250, 100 + i) for i in range(8)]
    assert [core.count_factors(x) for x in samples] == [3] * 8
    assert np.median([core.count_factors(x, "bai-ng") for x in samples]) > 3


def test_the_count_is_capped_with_few_assets_and_is_zero_for_noise():
    assert core.count_factors(X[:, :7]) <= 2
    assert core.count_factors(np.random.default_rng(0).standard_normal((200, 100))) == 0


@pytest.mark.parametrize(
    ("x", "options", "cause"),
    [
        (X[:23], {}, "23 rows"),
        (X[:, 0], {}, "one asset"),
        (np.where(X > 3, np.nan, X), {}, "missing or infinite"),
        (np.where(X > 3, np.inf, X), {}, "missing or infinite"),
        (np.ones((50, 5)), {}, "constant"),
        ([["a", "b"]] * 30, {}, "not numbers"),
        (X[:, :3], {}, "too many"),
        (X, {"folds": [0, 1]}, "150 labels"),
        (X, {"threshold": "firm"}, "'hard' or 'soft'"),
    ],
)
def test_bad_input_names_its_cause(x, options, cause):
    with pytest.raises(ValueError, match=cause):
        core.estimate_shape(x, **options)


def test_an_estimate_repeats_to_the_last_bit_wherever_its_arrays_lie_in_memory():
    x, held, found = FactorModel.random(130, 0).sample(400, 1), [], set()
    for repeat in range(8):
        held += [np.empty(size + repeat) for size in (130, 266, 267)]
        shape = core.estimate_shape(x, rng=0)
        found.add(shape.eigenvalues.tobytes() + shape.eigenvectors.tobytes())
    assert len(found) == 1
