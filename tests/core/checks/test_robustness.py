from dataclasses import replace
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import core
from core.checks.robustness import robustness_grid, scaled
from core.checks.summary import grade_findings, headline
from core.inference.table import deciding
from core.simulation.models import FactorModel

SETTINGS = core.Settings(window="6m", n_factors=3, n_components=2, splits=1, draws=199)
BREAK, CALM = "2020-09-30", "2021-04-30"
MODEL = FactorModel.random(30, 0)


@pytest.fixture(scope="module")
def diagnosis(returns):
    return core.diagnose(returns, [BREAK, CALM], SETTINGS)


@pytest.fixture(scope="module")
def grid(returns, diagnosis):
    return robustness_grid(returns, diagnosis)


@pytest.mark.parametrize(
    ("variation", "change"),
    [
        ("As set", {}),
        ("Shorter window (4 months)", {"window": "4m"}),
        ("Longer window (9 months)", {"window": "9m"}),
        ("One factor fewer", {"n_factors": 2}),
        ("One factor more", {"n_factors": 4}),
        ("Robust factor count", {"n_factors": "signs"}),
        ("Seed 2", {"seed": 2}),
    ],
)
def test_each_variation_is_what_changing_that_setting_gives(returns, grid, variation, change):
    expected = core.diagnose(returns, [BREAK, CALM], replace(SETTINGS, **change)).to_frame()
    rows = grid[grid["variation"] == variation]
    np.testing.assert_array_equal(rows["p"], expected["p_permutation"])
    np.testing.assert_array_equal(rows[["n_before", "n_after"]], expected[["n_before", "n_after"]])


def test_holms_correction_spans_all_dates_of_a_variation(returns):
    settings = replace(SETTINGS, holm=True, inference="asymptotic", draws=19)
    grid = robustness_grid(returns, core.diagnose(returns, [BREAK, CALM], settings))
    for variation, change in {"Seed 1": {"seed": 1}, "Permutation p-value": {"inference": "permutation"}}.items():
        other = replace(settings, **change)
        expected = deciding(core.diagnose(returns, [BREAK, CALM], other).to_frame(), other)
        np.testing.assert_array_equal(grid.loc[grid["variation"] == variation, "p"], expected)


def test_a_variation_that_changes_nothing_or_cannot_run_is_not_counted(returns):
    short = returns.iloc[165:225]
    diagnosis = core.diagnose(short, [short.index[29]], replace(SETTINGS, window=30))
    grid = robustness_grid(short, diagnosis)
    states = grid.groupby("variation")["state"].first()
    assert (states["Shorter window (20 rows)"], states["Longer window (45 rows)"]) == ("untestable", "same")
    assert grade_findings(diagnosis, grid)["tried"].iloc[0] == (states == "run").sum() - 1


def test_a_large_planted_change_is_firm(diagnosis, grid):
    first = grade_findings(diagnosis, grid).iloc[0]
    assert (first["grade"], first["why"], first["agreed"]) == ("firm", "", first["tried"])


def test_grades_follow_from_the_variations_that_disagree(diagnosis, grid):
    grid = grid.assign(rejected=False, state="run")
    strength = (grid["component"] == 1) & (grid["test"] == "eigenvalue")
    grid.loc[strength & (grid["date"] == BREAK) & (grid["kind"] != "seed"), "rejected"] = True
    grid.loc[strength & (grid["date"] == CALM) & (grid["variation"] == "One factor more"), "rejected"] = True
    grades = grade_findings(diagnosis, grid)
    assert grades.loc[grades["grade"] != "no evidence", ["grade", "agreed", "why"]].to_numpy().tolist() == [
        ["fragile", 5, "It is lost with another seed."],
        ["borderline", 6, "It appears only with one factor more."],
    ]
    assert headline(grades) == "The one change found is fragile."


def test_a_rejection_for_components_that_swapped_places_is_never_firm():
    x = np.vstack([MODEL.sample(200, 0), MODEL.changed(theta=90).sample(200, 1)])
    returns = pd.DataFrame(x, pd.bdate_range("2020-01-01", periods=400))
    diagnosis = core.diagnose(returns, [returns.index[199]], replace(SETTINGS, window=200))
    direction = grade_findings(diagnosis, robustness_grid(returns, diagnosis)).iloc[1]
    assert direction["grade"] == "fragile"
    assert "swapped places" in direction["why"]


def test_two_assets_of_weekly_data_and_a_date_outside_it_are_graded(returns):
    weekly = returns.iloc[:, :2].resample("W-FRI").sum()
    diagnosis = core.diagnose(weekly, ["2020-12-31", "2030-01-01"], replace(SETTINGS, window="1y", n_factors="signs"))
    grades = grade_findings(diagnosis, robustness_grid(weekly, diagnosis))
    assert list(grades["grade"] == "not tested") == [False] * 2 + [True] * 6


def test_with_no_testable_date_there_is_no_finding(returns):
    diagnosis = core.diagnose(returns, ["2030-01-01"], SETTINGS)
    assert headline(grade_findings(diagnosis, robustness_grid(returns, diagnosis))).startswith(
        "No date could be tested"
    )


@pytest.mark.parametrize(
    ("window", "shorter", "longer"),
    [("1y", "8m", "18m"), ("2m", "40d", "3m"), ("26w", "17w", "39w"), (252, 168, 378), ("150y", "100y", "200y")],
)
def test_windows_scale_in_a_unit_that_fits(window, shorter, longer):
    assert (scaled(window, Fraction(2, 3)), scaled(window, Fraction(3, 2))) == (shorter, longer)
