"""Small versions of benchmarks/calibration.py. Every bound allows three Monte Carlo errors."""

import numpy as np
import pandas as pd
import pytest

import core
from core.simulation.models import FactorModel, shuffle_runs

MODEL = FactorModel.random(40, 0)
SETTINGS = core.Settings(n_factors=3, splits=1, draws=59)


def error(rate, draws):
    return 3 * np.sqrt(rate * (1 - rate) / draws)


def tables(pairs):
    return pd.concat(core.compare(*pair, SETTINGS).to_frame() for pair in pairs)


def rejections(found, column):
    """By row of the table: PC1's eigenvalue, PC1's direction, PC2's eigenvalue and so on."""
    return (found[column] <= 0.05).groupby(level=0).mean()


@pytest.mark.parametrize(("ar", "before", "draws"), [(0, 250, 150), (0.6, 250, 400), (0, 120, 150)])
def test_false_alarms_keep_to_the_level_and_intervals_cover(ar, before, draws):
    # The test is exact on independent days. Dependence links neighbouring runs, and 8% is what is promised then.
    level = 0.08 if ar else 0.05
    found = tables(np.split(MODEL.sample(500, i, ar=ar), [before]) for i in range(draws))
    assert rejections(found, "p_permutation").max() < level + error(level, draws)
    assert found.loc[0, "p_permutation"].mean() == pytest.approx(0.5, abs=3 / np.sqrt(12 * draws))
    assert (rejections(found, "p_asymptotic")[0] > level + error(level, draws)) == bool(ar)
    share, first = np.linalg.eigvalsh(MODEL.shape_matrix())[-1] / 40, found.loc[0]
    covered = (first["share_before_low"] < share) & (share < first["share_before_high"])
    assert covered.mean() > 0.95 - error(0.95, draws)


@pytest.mark.parametrize(("change", "row", "other_row"), [({"h": 2.5}, 0, 1), ({"theta": 45}, 1, 0)])
def test_a_change_sets_off_its_own_test_and_not_the_other(change, row, other_row):
    draws = 60
    found = tables((MODEL.sample(400, i), MODEL.changed(**change).sample(400, 1000 + i)) for i in range(draws))
    for column in ("p_permutation", "p_asymptotic"):
        assert rejections(found, column)[row] > 0.9 - error(0.9, draws)
        assert rejections(found, column)[other_row] < 0.1 + error(0.1, draws)


def test_on_shuffled_real_runs_only_the_permutation_test_keeps_its_level(us200):
    draws, rng, x = 100, np.random.default_rng(0), us200.to_numpy()[:, ::3]
    starts = rng.integers(len(x) - 504, size=draws)
    found = tables(np.split(shuffle_runs(x[first : first + 504], 14, rng), 2) for first in starts)
    assert rejections(found, "p_permutation").max() < 0.08 + error(0.08, draws)
    assert rejections(found, "p_asymptotic")[1] > 0.08 + error(0.08, draws)


def test_false_alarms_from_persistent_volatility_are_warned_of_and_true_alarms_seldom_are():
    def warned(pairs):
        alarms = tables(pairs).loc[0].query("rejected")
        return alarms["note"].str.contains("long spells").mean(), len(alarms)

    rate, n = warned(np.split(MODEL.sample(500, i, garch=0.98), 2) for i in range(80))
    assert rate > 0.05 + error(0.05, n)
    rate, n = warned((MODEL.sample(250, i), MODEL.changed(h=3).sample(250, 1000 + i)) for i in range(40))
    assert rate < 0.05 + error(0.05, n)
