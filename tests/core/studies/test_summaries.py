"""The arithmetic that turns replications into tables, on draws whose law is known."""

import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.proportion import proportions_ztest

from core.simulation.models import FactorModel
from core.studies.catalogue import find_study
from core.studies.paper.null import Law, histogram, qq_points, qq_slope
from core.studies.paper.power import adjusted_rate, effect
from core.studies.rates import beside_paper, rate


@pytest.mark.parametrize("k", [0, 7, 40])
def test_a_rate_has_the_exact_binomial_interval(k):
    row, interval = rate(np.arange(40) < k), stats.binomtest(k, 40).proportion_ci()
    assert (row["rate"], row["low"], row["high"]) == pytest.approx((k / 40, interval.low, interval.high))


def test_the_gap_counts_both_studies_errors():
    row = beside_paper(rate(np.arange(2000) < 130), (0, 0, 0.05, 0), "direction", "asymptotic", 5000)
    assert row["gap"] == pytest.approx(proportions_ztest([130, 250], [2000, 5000])[0])


def test_each_rate_stands_beside_the_papers_figure_for_the_same_cell():
    study = find_study("size", replications=10)
    table = study.summarise({experiment: np.ones((10, 1, 3, 3, 2, 2)) for experiment in study.plan()}).table
    printed = table.set_index(["tails", "component", "test", "method"])["paper"]
    assert len(printed) == 36
    assert printed["t3", 3, "direction", "covariance"] == 0.995
    assert printed["t3", 1, "eigenvalue", "covariance"] == 0.004
    assert printed["t8", 3, "direction", "asymptotic"] == 0.058


def test_the_law_of_equal_weights_is_a_chi_square():
    levels = np.array([0.05, 0.5, 0.95, 0.9999])
    law = Law.weighted_chisquare(np.array([3.0, 3.0]))
    np.testing.assert_allclose(law.quantile(levels), 3 * stats.chi2.ppf(levels, 2), rtol=2e-3)


def test_the_envelope_holds_a_correct_sample_95_times_in_100():
    rng, law, draws = np.random.default_rng(0), Law.normal(), 400
    points = [qq_points(rng.standard_normal(50), law).iloc[44] for _ in range(draws)]
    inside = sum(point["low"] <= point["observed"] <= point["high"] for point in points)
    assert stats.binomtest(int(inside), draws, 0.95).pvalue > 0.001


def test_a_statistic_twice_too_wide_has_slope_two_and_spills_out_of_the_histogram():
    values = 2 * stats.norm.ppf((np.arange(2000) + 0.5) / 2000)
    assert qq_slope(values, Law.normal()) == pytest.approx(2, abs=1e-3)
    bins = histogram(values, Law.normal())
    mass = bins[["observed", "expected"]].sum() * bins["centre"].diff().mean()
    assert list(mass) == pytest.approx([2 * stats.norm.cdf(2) - 1, 2 * stats.norm.cdf(4) - 1], abs=1e-3)


def test_adjusted_power_is_unbiased_and_its_error_counts_the_critical_value():
    rng, draws = np.random.default_rng(0), 300
    rows = [adjusted_rate(3 * rng.normal(1.6, 1, 400), 3 * rng.normal(0, 1, 400), rng) for _ in range(draws)]
    rates, errors = (np.array([row[name] for row in rows]) for name in ("rate", "error"))
    assert rates.mean() == pytest.approx(stats.norm.sf(1.645 - 1.6), abs=4 * rates.std() / np.sqrt(draws))
    assert errors.mean() == pytest.approx(rates.std(), rel=4 / np.sqrt(2 * draws))


def test_the_planted_turn_is_the_turn_of_the_full_shape_when_factors_dominate():
    assert effect(FactorModel.random(400, 0), (1.0, 25.0), "direction") == pytest.approx(25, abs=0.2)
