from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import core
from core.preparation import cover, equalised, moving_equalised, prepare
from core.preparation.scale import equalised_runs
from core.simulation import FactorModel
from tests.core.preparation.made_up import QUICK, returns

CORRELATION = replace(QUICK, scale="correlation")
DATE = "2019-12-31"
UNITS = np.geomspace(1e-4, 1e4, 16)


def table(frame, settings=CORRELATION):
    return core.diagnose(frame, DATE, settings).to_frame()


def test_an_assets_unit_changes_nothing_even_where_it_changes_at_the_date():
    frame = returns()
    frame.iloc[50, 3] = np.nan
    other = frame * UNITS
    other.iloc[261:, :4] *= 2
    pd.testing.assert_frame_equal(table(other), table(frame), rtol=1e-5)


@pytest.mark.parametrize("trailing", [False, True])
def test_a_moving_spread_removes_units_and_follows_volatility(trailing):
    x = returns(1200).to_numpy(copy=True)
    np.testing.assert_allclose(
        moving_equalised(x * UNITS, 100, trailing), moving_equalised(x, 100, trailing), rtol=1e-8
    )
    x[600:, 0] *= 5
    sizes = np.abs(moving_equalised(x, 100, trailing)[800:]).mean(axis=0)
    assert sizes[0] == pytest.approx(sizes[1:].mean(), rel=0.15)


def test_equalised_returns_have_the_first_component_of_the_correlation_matrix():
    model = FactorModel.random(30, 0)
    sigma = model.shape_matrix()
    expected = np.linalg.eigh(sigma / np.sqrt(np.outer(sigma.diagonal(), sigma.diagonal())))[1][:, -1]
    x = model.sample(5000, 1) * np.geomspace(1, 10, 30)
    raw, level = (abs(core.estimate_shape(y, rng=0).eigenvectors[:, 0] @ expected) for y in (x, equalised(x)))
    assert raw < 0.9 < 0.99 < level


def test_every_set_of_equalised_runs_is_equalised():
    z = equalised_runs(returns(60).to_numpy() * UNITS, np.array([0, 10, 35, 60]))
    np.testing.assert_allclose(np.square(np.vstack([z[:10], z[35:]])).mean(axis=0), 1)


def test_doubled_volatility_gives_uniform_p_values():
    draws, found = 40, []
    for seed in range(draws):
        x = FactorModel.random(20, seed).sample(300, [seed, 1])
        x[150:, :4] *= 2
        found.append(core.compare(x[:150], x[150:], CORRELATION).to_frame()["p_permutation"][:2])
    np.testing.assert_allclose(np.mean(found, axis=0), 0.505, atol=3 / np.sqrt(12 * draws))


@pytest.mark.parametrize("unit", [1, 1e4])
def test_a_pegged_asset_is_named_and_left_out_on_the_correlation_scale_alone(unit):
    frame = returns()
    frame["A5"] = unit * np.diff(np.log(1.9558 + 1e-4 * np.random.default_rng(0).integers(0, 3, 521)))
    result = core.diagnose(frame, DATE, CORRELATION)[DATE]
    assert result.left_out_assets == cover(prepare(frame), CORRELATION).left_out == {"A5": "pegged"}
    assert core.compare(frame[:261], frame[261:], CORRELATION).assets == result.comparison.assets
    assert not core.diagnose(frame, DATE, QUICK)[DATE].left_out_assets


def test_an_asset_that_makes_up_a_component_is_named_until_the_remedy_is_taken():
    frame = returns(d=24)
    frame.iloc[261:, 11] *= 8
    comparison = core.compare(frame[:261], frame[261:], QUICK)
    assert comparison.dominant_assets(1) == ("A11",)
    (caution,) = [c for c in comparison.warnings if "PC1 is mostly A11" in c.text]
    assert comparison.to_frame()["note"][:2].str.contains("mostly A11").all()
    followed = core.compare(frame[:261], frame[261:], replace(QUICK, **caution.remedy.changes))
    assert followed.dominant_assets(1) == ()
    assert not followed.to_frame()["rejected"][:2].any()


def test_the_franc_moves_most_when_its_floor_ends(real_data):
    rates = pd.read_csv(real_data / "ecb_fx_per_eur.csv", index_col=0, parse_dates=True).sort_index()
    comparison = core.diagnose(np.log(rates).diff(), "2015-01-14", CORRELATION).results[0].comparison
    assert comparison.movers()["asset"][0] == "CHF"
    assert comparison.to_frame()["rejected"][1]


def test_components_of_mere_noise_name_no_asset():
    for seed in range(8):
        rng = np.random.default_rng(seed)
        x = rng.standard_normal((240, 12)) + 3 * rng.standard_normal((240, 1))
        assert not [c for c in core.compare(x[:120], x[120:], QUICK).warnings if "mostly" in c.text]
