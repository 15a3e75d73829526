import numpy as np
import pytest

from core.simulation.models import FactorModel
from core.timing import part_explained, time_panel
from core.timing.scores import local_scores
from core.timing.steps import steps

MODEL, WINDOWS = FactorModel.random(20, 0), (100, 100)


def broken(split=300, n=600, **change):
    return np.vstack([MODEL.sample(split, 1), MODEL.changed(**change).sample(n - split, 2)])


def test_no_more_than_the_level_of_a_panels_days_can_pass_it_whatever_its_volatility_does():
    pvalues = time_panel(MODEL.sample(400, 3, garch=0.99), WINDOWS, 3).pvalues
    pvalues = pvalues[np.isfinite(pvalues)]
    for level in (0.01, 0.05, 0.2):
        assert level - 2 / len(pvalues) <= np.mean(pvalues <= level) <= level


def test_a_step_equals_the_plain_weighted_formula():
    scores, split, (before, after) = local_scores(broken(h=3)[200:400], 1), 90, (60, 120)
    distance = np.arange(200) - split + 0.5
    sides = [
        (distance < 0) * np.clip(1 + distance / before, 0, 1),
        (distance > 0) * np.clip(1 - distance / after, 0, 1),
    ]
    weights = [side**2 / (side**2).sum() for side in sides]
    first, rest = scores.factors[:, 0] ** 2, (scores.factors[:, 1:] ** 2).sum(axis=1) + scores.rest
    logits = [np.log(w @ first / (w @ rest)) for w in weights]
    expected = (logits[1] - logits[0]) / np.sqrt(2 * sum(w @ w for w in weights))
    assert steps(scores, np.array([split]), (before, after), 1)[0, 0, 0] == pytest.approx(expected)


def test_it_depends_on_neither_unit_nor_level_nor_the_order_of_assets():
    x = broken(h=4)
    one, other = (time_panel(y, WINDOWS, 3) for y in (x, 100 * x[:, ::-1] + 3))
    np.testing.assert_allclose(other.evidence, one.evidence, rtol=1e-4, atol=1e-6)
    assert other.peaks == one.peaks


def test_a_rise_in_the_first_share_is_no_step_in_the_second():
    found = time_panel(broken(h=12), WINDOWS, 3).steps[300]
    assert found[0, 0] > 4
    assert found[1:, 0].max() < 3


def test_a_large_turn_out_of_the_factors_space_is_found_and_dated():
    loadings = MODEL.loadings.copy()
    loadings[:5, 0] += 3
    timing = time_panel(np.vstack([MODEL.sample(300, 1), FactorModel(loadings).sample(300, 2)]), WINDOWS, 3)
    assert timing.pvalues[300] <= 0.05
    assert abs(max(timing.peaks, key=lambda split: timing.evidence[split]) - 300) <= 5


def test_a_break_explains_the_difference_that_it_made_and_no_other():
    x = broken(split=1500, n=2000, h=8)
    owed, unrelated = part_explained(x, 1000, [1500, 400])
    assert owed == pytest.approx(1, abs=0.25)
    assert unrelated == pytest.approx(0, abs=0.25)


@pytest.mark.parametrize("d", [2, 3, 5])
def test_few_assets_and_copies_give_finite_evidence(d):
    x = broken(h=4)[:, :d]
    for y in (x, np.hstack([x, x])):
        assert np.isfinite(time_panel(y, WINDOWS, 3).evidence[16:-16]).all()
