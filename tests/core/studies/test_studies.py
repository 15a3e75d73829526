"""Each study, small. A bound is 3.3 standard errors, which a true claim crosses about once in a thousand seeds."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from core import InputError
from core.studies.catalogue import find_study, run_study
from core.studies.paper import power
from core.studies.rates import LEVEL, column
from core.studies.runner import run_experiments

BOUND = 3.3
CELL = ["component", "test"]
STORE = {}


def small(name, replications, n_assets=100):
    return run_study(find_study(name, replications=replications, n_assets=n_assets), store=STORE)


def pick(table, **values):
    return table[(table[list(values)] == list(values.values())).all(axis=1)]


def against_level(rows):
    """The exact two-sided p-value that independent rows all reject at 5%."""
    rejections = round((rows["rate"] * rows["replications"]).sum())
    return stats.binomtest(rejections, int(rows["replications"].sum()), 0.05).pvalue


def lead(one, other):
    """How far one row's rate is above another's, in standard errors."""
    return (one["rate"].item() - other["rate"].item()) / np.hypot(one["error"].item(), other["error"].item())


def test_the_papers_tests_hold_their_level_where_the_covariance_test_fails():
    table = small("size", 100).table
    held = {cell: against_level(rows) > 0.001 for cell, rows in pick(table, method="asymptotic").groupby(CELL)}
    # PC3's direction needs more than 100 assets and days: docs/studies.md gives this limit.
    assert [cell for cell in held if not held[cell]] == [(3, "direction")]
    for test in ("eigenvalue", "direction"):
        assert against_level(pick(table, method="covariance", tails="gaussian", component=1, test=test)) > 0.001
    assert (pick(table, method="covariance", tails="t3", test="direction")["low"] > 0.3).all()
    assert table["paper"].isna().all()


def test_the_null_statistics_follow_their_laws_except_the_covariance_ones_under_t3():
    table = small("null", 100).table
    table["distance"] = (table["slope"] - 1) / table["slope_error"]
    broken = pick(table, method="covariance", tails="t3")
    assert (table.drop(broken.index)["distance"].abs() < BOUND).all()
    assert pick(broken, test="direction")["slope"].item() > 3


def test_a_factor_too_few_raises_false_alarms_and_one_too_many_does_not():
    # The harm grows with the number of assets, and does not show at 100.
    study = find_study("factors", replications=10, n_assets=400)
    wrong = {experiment: n for experiment, n in study.plan().items() if experiment.fitted != 3}
    table = pick(study.summarise(run_experiments(wrong, study.seed)).table, method="asymptotic", component=2)
    for test in ("eigenvalue", "direction"):
        assert against_level(pick(table, fitted=4, test=test)) > 0.001
    too_few = pick(table, fitted=2, test="direction")
    assert too_few["rate"].mean() > 0.05
    assert against_level(too_few) < 0.001


def test_power_is_equal_on_normal_returns_and_higher_on_heavy_tails(monkeypatch):
    # A point's samples do not depend on the rest of the grid, so only those that are looked at are run.
    grids = {"eigenvalue": ((1.5, 0.0), (2.5, 0.0)), "direction": ((1.0, 25.0), (1.0, 60.0))}
    assert all(set(grids[test]) < set(power.GRIDS[test]) for test in grids)
    monkeypatch.setattr(power, "GRIDS", grids)
    monkeypatch.setattr(power, "CHANGES", (*grids["eigenvalue"], *grids["direction"]))
    table = pick(small("power", 25, n_assets=70).table, level="adjusted")
    leads = []
    for largest in (pick(table, h=2.5), pick(table, theta=60.0)):
        ours, theirs = (pick(largest, method=method) for method in ("asymptotic", "covariance"))
        assert (ours["low"] > 0.05).all()
        leads.append(lead(pick(ours, tails="t3"), pick(theirs, tails="t3")))
    assert min(leads) > 0
    assert max(leads) > BOUND
    for middle in (pick(table, h=1.5, tails="gaussian"), pick(table, theta=25.0, tails="gaussian")):
        assert abs(lead(pick(middle, method="asymptotic"), pick(middle, method="covariance"))) < BOUND


def test_the_permutation_test_holds_its_level_under_stress():
    (experiment,) = find_study("stress", n_assets=30).plan()
    (measured,) = run_experiments({replace(experiment, changes=experiment.changes[:1]): 60}, 0).values()
    for test in ("eigenvalue", "direction"):
        assert stats.binomtest(int((column(measured, "permutation", test) <= LEVEL).sum()), 60, 0.05).pvalue > 0.001


def test_the_stress_test_measures_each_test_against_its_own_change():
    study = find_study("stress", replications=10, n_assets=100)
    pvalues = np.ones((10, 3, 3, 1, 2, 2))
    pvalues[:, 1, :, :, 0], pvalues[:5, 2, :, :, 1] = 0, 0
    table = study.summarise(dict.fromkeys(study.plan(), pvalues)).table
    assert list(table.groupby(["measure", "test"], sort=False)["rate"].mean()) == [0, 0, 1, 0.5]
    assert list(table["paper"].dropna()) == [0.071, 0.038, 0.071, 0.084, 0.149, 0.099, 0.127, 0.148]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("sizes", {}, "Choose from size, null, power, factors, stress"),
        ("size", {"replications": 0}, "replications must be a whole number from 10"),
        ("size", {"n_assets": 5}, "assets must be a whole number from 24"),
        ("size", {"seed": -1}, "seed must be"),
    ],
)
def test_a_study_that_cannot_run_is_refused(name, options, message):
    with pytest.raises(InputError, match=message):
        find_study(name, **options)
