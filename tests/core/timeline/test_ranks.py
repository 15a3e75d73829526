import numpy as np
import pytest

from core.simulation.models import FactorModel
from core.timeline import KINDS, find_peaks, rank_days
from core.timeline.contrasts import structure_steps
from core.timeline.scores import Scores

MODEL, WINDOWS = FactorModel.random(30, 0), (120, 120)


def regimes(*parts, seed=0):
    rng = np.random.default_rng(seed)
    return np.vstack([model.sample(n, rng) for n, model in parts])


def with_betas(model, rows, times):
    loadings = model.loadings.copy()
    loadings[rows, 0] *= times
    return FactorModel(loadings)


def passing(make, *splits, draws=8):
    """Random evidence would pass each split in 5% of the draws."""
    ranks = [rank_days(make(seed), WINDOWS, 3).pvalues["structure"] for seed in range(draws)]
    return np.mean([(each[list(splits)] <= 0.05).all() for each in ranks])


def test_no_more_than_the_level_of_a_panels_days_pass_and_they_are_those_at_its_break():
    x = np.vstack([MODEL.sample(400, 3, garch=0.9), MODEL.changed(h=10).sample(400, 4, garch=0.9)])
    timeline = rank_days(x, WINDOWS, 3)
    for kind in KINDS:
        pvalues = timeline.pvalues[kind][np.isfinite(timeline.pvalues[kind])]
        for level in (0.01, 0.05, 0.2):
            # A shock's size is shared by three dates.
            assert level - 3 / len(pvalues) <= np.mean(pvalues <= level) <= level
    # A tenth of the days are this near.
    assert np.mean(np.abs(np.flatnonzero(timeline.pvalues["structure"] <= 0.05) - 400) <= 40) > 0.5


def test_it_depends_on_neither_unit_nor_level_nor_the_order_of_assets():
    x = regimes((300, MODEL), (300, MODEL.changed(h=4)))
    one, other = (rank_days(y, WINDOWS, 3) for y in (x, 100 * x[:, ::-1] + 3))
    for kind in KINDS[:3]:
        np.testing.assert_allclose(other.pvalues[kind], one.pvalues[kind], atol=0.005)


def test_on_the_correlation_scale_no_assets_unit_changes_a_rank():
    x = regimes((300, MODEL), (300, MODEL.changed(h=4)))
    one, other = (rank_days(y, WINDOWS, 3, "correlation") for y in (x, x * np.geomspace(1e-3, 1e3, 30)))
    for kind in KINDS:
        np.testing.assert_allclose(other.pvalues[kind], one.pvalues[kind], atol=1e-12)


def test_a_turn_that_no_axis_shows_is_found_by_the_betas():
    # Eight strong factors take all the axes, and the turn is square to them.
    axes = np.linalg.qr(np.random.default_rng(0).normal(size=(60, 9)))[0]
    before = axes[:, :8] * [12, 9, 8, 7, 7, 7, 7, 7]
    after = before.copy()
    after[:, 0] = 12 * (np.cos(0.3) * axes[:, 0] + np.sin(0.3) * axes[:, 8])
    assert passing(lambda seed: regimes((300, FactorModel(before)), (300, FactorModel(after)), seed=seed), 300) > 0.5


def test_a_turn_so_large_that_it_makes_a_new_axis_is_found():
    turned = with_betas(MODEL, slice(6), -1)
    assert passing(lambda seed: regimes((300, MODEL), (300, turned), seed=seed), 300) > 0.5


def test_a_huge_break_does_not_hide_a_smaller_one():
    stronger = MODEL.changed(h=6)
    parts = ((400, MODEL), (400, stronger), (400, with_betas(stronger, slice(12), -1)))
    assert passing(lambda seed: regimes(*parts, seed=seed), 400, 800, draws=6) >= 0.5


def test_two_breaks_a_quarter_of_a_window_apart_are_two_peaks():
    stronger = MODEL.changed(h=10)
    x = regimes((900, MODEL), (60, stronger), (900, with_betas(stronger, slice(8), -1)))
    splits = sorted(peak.split for peak in find_peaks(x, rank_days(x, (240, 240), 3), 0.05)[:2])
    assert splits == pytest.approx([900, 960], abs=15)


def test_drift_is_allowed_for_so_that_its_steps_count_as_noise():
    rng, loadings, parts = np.random.default_rng(0), MODEL.loadings, []
    for _ in range(120):
        loadings = 0.95 * loadings + 0.25 * rng.normal(size=loadings.shape)
        parts.append((10, FactorModel(loadings)))
    x = regimes(*parts)
    timeline = rank_days(x, WINDOWS, 3)
    splits = np.arange(120, 240)
    steps = np.vstack(
        [structure_steps(Scores.of(x[at : at + 360], 3), splits, WINDOWS, 3) for at in range(0, 840, 120)]
    )
    assert timeline.drifts
    # The median square of a normal deviate is 0.45.
    assert np.median(np.square(steps[:, 3])) > 1
    assert np.median(timeline.usual.squares(steps)[:, 3]) < 0.7
    assert not rank_days(regimes((1200, MODEL)), WINDOWS, 3).drifts


@pytest.mark.parametrize("d", [2, 3, 5])
def test_few_assets_and_copies_give_finite_ranks(d):
    x = regimes((200, MODEL), (200, MODEL.changed(h=4)))[:, :d]
    for y in (x, np.hstack([x, x])):
        timeline = rank_days(y, WINDOWS, 3)
        assert all(np.isfinite(timeline.pvalues[kind][40:-20]).all() for kind in KINDS)
        assert all(peak.split in peak.days for peak in find_peaks(y, timeline, 0.05))
