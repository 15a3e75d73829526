"""The fast arithmetic against slow, plain references."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import multivariate_normal, norm

from core.monitoring.contrasts import Contrasts
from core.monitoring.features import STRONGER, TURN, WEAKER, Features
from core.monitoring.gauges import gauges
from core.monitoring.scores import Scorer
from core.monitoring.spans import Spans
from core.monitoring.thresholds import Thresholds, episode_threshold
from tests.core.monitoring.planted import MARKET, panel

FEATURES = Features.of(3)


def contrast(x, kinds):
    """The scores of the 20 days to row 130 and of the 90 before, and PC1's log likelihood ratio of those kinds."""
    scores = Scorer(x, Spans(90, 252), 3, "covariance").at(125)
    deviates = Contrasts(scores, FEATURES, 90).deviates(np.array([129]), np.array([20]))[0, 0]
    chosen = np.isin(FEATURES.kinds, kinds) & (FEATURES.components == 0) & (FEATURES.partners < 2)
    return scores.factors[20:110], scores.factors[110:130], deviates[chosen].max() ** 2 / 2


def test_a_turns_contrast_is_the_maximised_likelihood_ratio():
    before, since, found = contrast(panel((110, MARKET), (20, MARKET * np.resize([1.6, 0.4], 20))).to_numpy(), [TURN])

    def cost(first, second, angles):
        turns = [np.array([[np.cos(a), -np.sin(a)], [np.sin(a), np.cos(a)]]) for a in angles]
        laws = [multivariate_normal(cov=turn * np.exp([first, second]) @ turn.T) for turn in turns]
        return -sum(law.logpdf(side[:, :2]).sum() for law, side in zip(laws, (before, since), strict=True))

    start = np.log(before[:, :2].var(axis=0))
    same = minimize(lambda p: cost(p[0], p[1], [p[2], p[2]]), [*start, 0]).fun
    own = minimize(lambda p: cost(p[0], p[1], p[2:]), [*start, 0, 0]).fun
    assert (found > 1, found) == (True, pytest.approx(same - own, rel=1e-3))


def test_with_many_assets_a_strengths_contrast_is_that_of_two_variances():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(130, 1)) * np.r_[np.ones(110), np.full(20, 2)][:, None] + rng.normal(size=(130, 600))
    before, since, found = contrast(x, [STRONGER, WEAKER])

    def fit(scores):
        return norm.logpdf(scores[:, 0], scale=np.sqrt(np.mean(scores[:, 0] ** 2))).sum()

    assert found == pytest.approx(fit(before) + fit(since) - fit(np.vstack([before, since])), rel=0.1)


def test_the_thresholds_would_have_rung_as_often_as_the_budget_and_four_times_that():
    series = np.convolve(np.random.default_rng(0).exponential(size=4000), np.ones(6), "valid")
    thresholds = Thresholds.learn(series, np.ones(len(series), dtype=bool), 12)

    def rings(level):
        count, stands = 0, False
        for value in series:
            count += value >= level and not stands
            stands = value >= level or (stands and value >= (level + np.median(series)) / 2)
        return count

    assert (rings(thresholds.alarm), rings(thresholds.watch)) == (pytest.approx(12, abs=2), pytest.approx(48, abs=5))


def test_an_episodes_threshold_is_passed_in_that_many_runs_of_days():
    series = np.convolve(np.random.default_rng(0).exponential(size=2000), np.ones(3), "valid")
    days = np.flatnonzero(series >= episode_threshold(series, 5, 20))
    assert 1 + (np.diff(days) > 5).sum() == 20 < len(days)


@pytest.mark.parametrize("rows", [15, 200])
def test_the_gauges_are_the_absorption_ratio_and_the_average_correlation(rows):
    returns = panel((rows, MARKET))
    values = np.linalg.eigvalsh(returns.cov())[::-1]
    pairs = returns.corr().to_numpy()[np.triu_indices(20, 1)]
    assert gauges(returns.to_numpy()) == pytest.approx(
        (values[: min(rows, 20) // 5].sum() / values.sum(), pairs.mean())
    )
