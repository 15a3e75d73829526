import numpy as np
import pytest

from core.preparation.gaps import fill
from core.simulation.models import FactorModel
from core.timeline import back_by, part_explained
from core.timeline.contrasts import LATER_AXES, NEXT_AXIS, STRENGTH, spans_of, structure_steps
from core.timeline.scores import Scores, projected
from core.timeline.tapers import Sums, noise

MODEL, WHOLE = FactorModel.random(20, 0), 3


def weights(n, split, spans):
    rows = np.arange(n)
    before = (rows < split) * np.clip(spans[0] - (split - 1 - rows), 0, None)
    after = (rows >= split) * np.clip(spans[1] - (rows - split), 0, None)
    return before / before.sum(), after / after.sum()


@pytest.mark.parametrize("spans", [(5, 9), (40, 3), (100, 100)])
def test_tapered_means_and_their_noise_equal_the_plain_weights_up_to_either_end(spans):
    x, splits = np.random.default_rng(0).normal(size=(60, 2)), np.arange(1, 60)
    plain = np.array([weights(60, split, spans) for split in splits]).swapaxes(0, 1)
    np.testing.assert_allclose(Sums(x).sides(splits, spans), plain @ x, atol=1e-10)
    np.testing.assert_allclose(noise(splits, 60, spans), np.square(plain).sum(axis=2))


def test_the_mean_before_a_split_ignores_later_rows():
    x = np.random.default_rng(0).normal(size=50)
    assert Sums(x[:30]).before(np.array([30]), 20) == Sums(x).before(np.array([30]), 20)


def test_a_step_equals_the_plain_weighted_formula():
    scores, windows = Scores.of(MODEL.sample(200, 1), 1), (60, 120)
    f, sides = scores.factors, weights(200, 90, windows)
    error = np.sqrt(sum(w @ w for w in sides))
    strength = [np.log(w @ f[:, 0] ** 2 / (w @ ((f[:, 1:] ** 2).sum(axis=1) + scores.rest))) for w in sides]
    fisher = [np.arctanh(w @ (f[:, 0] * f[:, 1]) / np.sqrt(np.prod(w @ f[:, :2] ** 2))) for w in sides]
    found = structure_steps(scores, np.array([90]), windows, 1)[0, spans_of(windows).index(windows), 0]
    assert found[STRENGTH] == pytest.approx(np.diff(strength)[0] / error / np.sqrt(2))
    assert found[NEXT_AXIS] == pytest.approx(np.diff(fisher)[0] / error)


def test_with_no_change_steps_of_strength_and_correlation_are_standard_normal():
    draws = 100
    steps = [structure_steps(Scores.of(MODEL.sample(200, i), 1), np.array([100]), (100, 100), 1) for i in range(draws)]
    squares = np.square(steps)[:, 0, WHOLE, 0, [STRENGTH, NEXT_AXIS, LATER_AXES]].mean(axis=0)
    np.testing.assert_allclose(squares, 1, atol=3 * np.sqrt(2 / draws))


def test_a_rise_in_the_first_share_is_no_step_in_the_second():
    x = np.vstack([MODEL.sample(100, 1), MODEL.changed(h=12).sample(100, 2)])
    found = np.abs(structure_steps(Scores.of(x, 3), np.array([100]), (100, 100), 3)[0, WHOLE, :, STRENGTH])
    assert found[0] > 4
    assert found[1:].max() < 3


def by_projection(holed):
    axes, holes = np.linalg.qr(np.ones((holed.shape[1], 1)))[0], np.isnan(holed)
    return projected(np.nan_to_num(holed), holes, axes)[0] @ axes.T


@pytest.mark.parametrize("filled", [fill, by_projection])
def test_a_hole_takes_its_value_from_the_same_days_other_assets_and_not_from_the_mean(filled):
    rng = np.random.default_rng(0)
    x = rng.normal(size=(300, 1)) + 0.3 * rng.normal(size=(300, 10))
    holes = rng.random(x.shape) < 0.03
    errors = (filled(np.where(holes, np.nan, x)) - x)[holes]
    # The mean would err by 1.04. The other nine assets leave the asset's own noise and a ninth of theirs.
    assert errors.std() == pytest.approx(0.3 * np.sqrt(1 + 1 / 9), rel=3 / np.sqrt(2 * holes.sum()))


def test_a_break_explains_the_difference_that_it_made_and_no_other():
    x = np.vstack([MODEL.sample(1500, 1), MODEL.changed(h=8).sample(500, 2)])
    assert part_explained(x, 1000, [1500, 400]) == pytest.approx([1, 0], abs=0.25)


def test_a_figure_is_back_from_the_first_day_of_a_whole_spell_in_its_range():
    figure = np.resize([1.0, 1.2, 0.8, 1.0], 400)
    figure[200:230], figure[235:250] = 3, 3
    assert back_by(figure, 200, 150, 10, 1.0) == 250


def test_a_lasting_step_that_strays_into_its_old_range_is_not_back():
    figure = np.resize([1.0, 1.2, 0.8, 1.0], 400)
    figure[200:] += 0.5
    figure[240:255] = 1.1
    assert (back_by(figure, 200, 150, 10), back_by(figure, 200, 150, 10, 1.0)) == (240, None)
