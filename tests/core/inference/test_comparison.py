import tracemalloc
from dataclasses import replace
from math import comb

import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.multitest import multipletests

import core
from core.inference.matching import closeness_warning
from core.inference.table import holm
from core.simulation.models import FactorModel
from core.wording import p_text

MODEL = FactorModel.random(50, 0)
QUICK = core.Settings(n_factors=3, splits=1, draws=199)
BEFORE, AFTER = MODEL.sample(240, 1), MODEL.changed(h=3).sample(200, 2)
FIGURES = ["statistic", "p_asymptotic", "p_permutation", "share_before", "share_after", "angle", "noise_angle"]


def table(before=BEFORE, after=AFTER, **changes):
    return core.compare(before, after, replace(QUICK, **changes)).to_frame()


def test_the_eigenvalue_test_is_the_formula_by_hand():
    axes = np.eye(10)[:, :1]
    one, other = (core.Shape(np.array([value]), axes, 100, value**2 + 4, 1.0) for value in (5.0, 4.0))
    variances = [2 * 12 * (100 - 20 * value + value**2 + 4) / 1000 / 100 for value in (5, 4)]
    assert core.eigenvalue_test(one, other).statistic == pytest.approx(np.log(1.25) / np.sqrt(sum(variances)))


def test_swapping_the_windows_changes_no_p_value():
    one, other = table(), table(AFTER, BEFORE)
    columns = ["p_asymptotic", "p_permutation", "angle", "noise_angle"]
    np.testing.assert_allclose(other[columns], one[columns], rtol=1e-8)
    np.testing.assert_allclose(other["share_after_low"], one["share_before_low"])
    np.testing.assert_allclose(other["statistic"][::2], -one["statistic"][::2])


def test_scale_shift_and_asset_order_change_nothing():
    order = np.random.default_rng(0).permutation(50)
    moved = table(100 * BEFORE[:, order] + 1, 100 * AFTER[:, order] + 1)
    np.testing.assert_allclose(moved[FIGURES], table()[FIGURES], rtol=1e-6)


def test_one_windows_volatility_and_mean_change_nothing():
    np.testing.assert_allclose(table(after=3 * AFTER + 1)[FIGURES], table()[FIGURES], rtol=1e-6)


def test_frames_are_matched_by_name():
    before, after = pd.DataFrame(BEFORE), pd.DataFrame(AFTER)
    pd.testing.assert_frame_equal(table(before, after.iloc[:, ::-1]), table())
    with pytest.raises(ValueError, match="Only one of the samples has 49"):
        table(before, after.iloc[:, :-1])


def test_the_chosen_p_value_decides():
    for changes, column in (({}, "p_permutation"), ({"inference": "asymptotic"}, "p_asymptotic")):
        found = table(alpha=0.004, **changes)
        assert (found["rejected"] == (found[column] <= 0.004)).all()
        assert found["rejected"].any() == (column == "p_asymptotic")
    assert table(alpha=0.02)["rejected"].any()
    assert not table(alpha=0.02, holm=True)["rejected"].any()


def test_holm_agrees_with_statsmodels_and_counts_no_missing_test():
    p = np.random.default_rng(0).uniform(0, 0.3, 12)
    adjusted = holm(np.r_[np.nan, p, np.nan])
    np.testing.assert_allclose(adjusted[1:-1], multipletests(p, method="holm")[1])
    assert np.isnan(adjusted[[0, -1]]).all()


def test_a_component_past_the_factors_is_na_with_its_reason():
    found = table(n_factors=1)
    assert found["p_permutation"].notna().tolist() == [True, True, False, False, False, False]
    assert found["p_asymptotic"].notna().tolist() == [True, False, False, False, False, False]
    assert "second factor" in found["note"][1]
    assert "only 1 factor" in found["note"][2]


def test_zero_factors_are_named():
    noise = np.random.default_rng(0).standard_normal((2, 200, 80))
    assert core.compare(*noise).to_frame()["note"].str.contains("Zero factors").all()


def test_a_permutation_p_value_stops_at_what_its_draws_can_show():
    found = table(after=MODEL.changed(h=20).sample(200, 2), draws=19)
    assert found["p_permutation"][0] == 1 / 20
    assert "too few draws" in found["note"][0]
    assert (p_text(1 / 2000, 1 / 2000), p_text(1 / 3000, 1 / 3000), p_text(1e-9)) == ("0.0005", "0.0004", "<0.001")


def test_few_runs_are_enumerated_and_the_short_window_is_noted():
    found = table(BEFORE[:48], MODEL.changed(h=100).sample(48, 2), draws=1999)
    assert found["p_permutation"][0] == pytest.approx(2 / comb(12, 6))
    assert "too short for enough runs" in found["note"][0]


def test_memory_does_not_grow_with_the_draws():
    peaks = []
    for draws in (2_000, 12_000):
        tracemalloc.start()
        table(draws=draws)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.3 * peaks[0]


def test_movers_name_the_assets_and_the_group_that_changed():
    loadings = MODEL.loadings.copy()
    loadings[:5, 0] += 2.5
    comparison = core.compare(MODEL.sample(500, 1), FactorModel(loadings).sample(500, 2), QUICK)
    movers = comparison.movers()
    assert set(movers["asset"][:5]) == set("12345")
    assert movers["part"].sum() == pytest.approx(1)
    groups = comparison.group_movers(dict.fromkeys("12345", "moved"))
    assert groups["group"][0] == "moved"
    assert groups["part"][0] == pytest.approx(movers["part"][:5].sum())
    assert comparison.subspace.pvalue == 1 / 200


def test_a_swap_is_flagged():
    axes = np.linalg.qr(MODEL.loadings)[0]
    first, swapped = (FactorModel(axes * roots) for roots in ([9, 5, 3], [5, 9, 3]))
    comparison = core.compare(first.sample(400, 1), swapped.sample(400, 2), QUICK)
    assert comparison.matches() == {1: 2, 2: 1, 3: 3}
    assert "swapped" in comparison.to_frame()["note"][1]
    assert table(first.sample(400, 1), first.sample(400, 2))["note"][1] == ""


@pytest.mark.parametrize(("errors", "flagged"), [(1.9, True), (2.1, False)])
def test_eigenvalues_within_two_standard_errors_are_flagged(errors, flagged):
    # The log ratio of two eigenvalues from 400 days has a standard error of 0.1.
    apart, near = (
        core.Shape(np.array([9, 9 * np.exp(-gap)]), np.eye(30)[:, :2], 400, 200, 1) for gap in (1, 0.1 * errors)
    )
    assert [bool(closeness_warning(apart, near, component)) for component in (1, 2)] == [flagged] * 2
