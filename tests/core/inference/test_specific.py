import numpy as np
import pytest

import core
from core.inference.specific import OwnRisk, residuals
from core.simulation.models import FactorModel

SETTINGS = core.Settings(n_factors=3, splits=1, draws=399)


def windows(seed, own=1.0, betas=1.0, d=40):
    """Three factors and t₃ days. Afterwards each asset's noise and betas are multiplied as given."""
    rng = np.random.default_rng(seed)
    loadings = FactorModel.random(d, rng).loadings
    return [
        (rng.standard_normal((252, 3)) @ loadings.T * beta + rng.standard_normal((252, d)) * noise)
        / np.sqrt(rng.chisquare(3, (252, 1)))
        for noise, beta in ((1, 1), (own, betas))
    ]


@pytest.mark.parametrize("scale", ["covariance", "correlation"])
def test_the_assets_whose_own_risk_changed_are_found_with_their_ratios(scale):
    own = np.r_[2, 0.5, 8, np.ones(37)]
    table = core.compare(*windows(0, own), core.Settings(n_factors=3, splits=1, draws=399, scale=scale)).specific()
    assert list(table.columns) == ["asset", "ratio", "p_value", "rejected"]
    assert list(table.loc[table["rejected"], "asset"]) == ["1", "2", "3"]
    np.testing.assert_allclose(np.log(table["ratio"]), np.log(own), atol=0.3)


def test_a_rise_in_all_volatility_changes_nothing_and_swapped_windows_invert_the_ratios():
    before, after = windows(1)
    plain, doubled, swapped = (
        OwnRisk.of(*pair, 3, SETTINGS, daily=True).test(SETTINGS)
        for pair in ((before, after[:200]), (before, 2 * after[:200]), (after[:200], before))
    )
    np.testing.assert_allclose(doubled, plain)
    np.testing.assert_allclose((1 / swapped[0], swapped[1]), plain)


def test_some_asset_is_flagged_at_about_the_level_when_only_betas_change():
    betas, draws = np.r_[np.full(20, 1.6), np.ones(20)], 200
    found = [
        OwnRisk.of(*windows(i, betas=betas), 3, SETTINGS, daily=True).test(SETTINGS)[1].min() for i in range(draws)
    ]
    assert np.mean(np.less_equal(found, 0.05)) <= 0.05 + 3 * np.sqrt(0.05 * 0.95 / draws)
    assert np.mean(np.less_equal(found, 0.5)) >= 0.5 - 3 * np.sqrt(0.25 / draws)


def test_residuals_are_those_of_one_regression_for_each_asset():
    z = windows(2, d=8)[0]
    axes = np.linalg.svd(z, full_matrices=False)[2][:2].T
    for i, found in enumerate(residuals(z, axes).T):
        factors = np.delete(z, i, axis=1) @ np.delete(axes, i, axis=0)
        np.testing.assert_allclose(found, z[:, i] - factors @ np.linalg.lstsq(factors, z[:, i])[0], atol=1e-7)
