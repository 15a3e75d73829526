import dataclasses
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import core
import data
from core.checks import check, known_grades
from core.checks.checks import finished_check
from core.checks.summary import date_sentence, headline
from core.preparation import prepare
from core.simulation.models import FactorModel

SETTINGS = core.Settings(window="6m", n_components=1, splits=1, draws=199)
BREAK, OUTSIDE = "2020-09-30", "2030-01-01"
MODEL = FactorModel.random(30, 0)


@pytest.fixture(scope="module")
def cache():
    return {}


@pytest.fixture(scope="module")
def checks(returns, cache):
    return check(returns, [BREAK, OUTSIDE], SETTINGS, cache=cache)


def test_it_prints_a_planted_change_as_firm_and_survives_pickling(checks):
    assert checks.sentence(BREAK).startswith("The verdict is firm: it held in ")
    assert f"2020-09-30: {checks.sentence(BREAK)}" in checks.summary()
    assert "The change in PC1's strength is firm" in repr(checks)
    assert "2030-01-01: The date could not be tested" in repr(checks)
    assert "outside the data" in repr(checks)
    assert "<td>firm</td>" in checks._repr_html_()
    assert repr(pickle.loads(pickle.dumps(checks))) == repr(checks)
    assert (checks.settings, len(checks.assets)) == (SETTINGS, 30)


def test_nothing_that_it_hands_out_changes_it(checks):
    def frames():
        return [checks.to_frame(), checks.reruns(), checks.windows.counts, checks.panel.tails.kurtosis]

    for frame in frames():
        frame["mine"] = 1
    assert not any("mine" in frame for frame in frames())
    with pytest.raises(dataclasses.FrozenInstanceError):
        checks.assets = ()


def test_a_finished_check_is_found_only_for_its_own_data_dates_and_settings(returns, checks, cache):
    dates = [pd.Timestamp(OUTSIDE), BREAK]
    assert finished_check(returns.copy(), dates, SETTINGS, cache) is checks
    edited = returns.copy()
    edited.iloc[-1, 0] += 0.01
    for other in (edited, returns.shift(7, freq="D"), returns.add_prefix("S")):
        assert finished_check(other, dates, SETTINGS, cache) is None
    assert finished_check(returns, [BREAK], SETTINGS, cache) is None
    for change in ({"alpha": 0.01}, {"holm": True}, {"window": "5m"}):
        assert finished_check(returns, dates, replace(SETTINGS, **change), cache) is None


def test_a_date_keeps_its_grade_while_other_dates_leave_its_windows_alone(returns, checks, cache):
    def known(dates, **changes):
        diagnosis = core.diagnose(returns, dates, replace(SETTINGS, **changes), cache=cache)
        return {f"{date:%Y-%m-%d}": grade for date, grade in known_grades(returns, diagnosis, cache).items()}

    assert checks.grade(BREAK) is not None
    assert known([BREAK]) == known([BREAK, "2021-09-30"]) == {BREAK: checks.grade(BREAK)}
    assert known([BREAK, "2020-12-31"]) == known([BREAK], alpha=0.01) == {}


def test_a_diagnosis_is_checked_under_its_own_settings(returns, checks, cache):
    assert check(returns, checks.diagnosis, cache=cache) is checks


def test_a_warning_that_voids_the_result_is_in_every_sentence(returns, cache):
    voided = replace(prepare(returns), warnings=(core.Caution("These are <prices>.", voids=True),))
    checks = check(voided, BREAK, SETTINGS, cache=cache)
    assert all("These are <prices>." in text for text in [checks.headline(), *checks.sentences().values()])
    assert "<prices>" not in checks._repr_html_()


def test_a_fragile_finding_comes_with_its_reason_and_progress_runs_to_the_end():
    x = np.vstack([MODEL.sample(200, 0), MODEL.changed(theta=90).sample(200, 1)])
    returns, done = pd.DataFrame(x, pd.bdate_range("2020-01-01", periods=400)), []
    date = returns.index[199]
    checks = check(returns, date, replace(SETTINGS, window=200), progress=lambda part, _: done.append(part))
    why = checks.fragile(date)[1, "direction"]
    assert "swapped places" in why
    assert f"  PC1's direction: {why}" in repr(checks)
    assert done == sorted(done)
    assert done[-1] == pytest.approx(1)


def test_a_share_that_fell_only_because_the_first_rose_is_no_finding(returns):
    checks = check(returns, BREAK, replace(SETTINGS, n_components=2))
    assert checks.diagnosis.to_frame()["rejected"].iloc[2]
    assert list(checks.to_frame().query("test == 'eigenvalue'")["grade"]) == ["firm", "knock-on"]
    assert "PC2's strength" not in checks.sentence(BREAK)


def test_a_firm_difference_is_not_passed_off_as_a_break():
    grades = pd.DataFrame({"component": [1], "test": ["direction"], "grade": ["firm"]})
    assert date_sentence(grades, "drift").startswith("No break is found here, though the change in PC1's direction")


def test_on_the_correlation_scale_no_assets_unit_changes_any_check(returns):
    settings = replace(SETTINGS, scale="correlation")
    one, other = (check(x, BREAK, settings) for x in (returns, returns * np.geomspace(0.01, 100, 30)))
    for table in (
        lambda checks: checks.reruns(),
        lambda checks: checks.windows.tests,
        lambda checks: checks.windows.criteria,
        lambda checks: checks.panel.dependence.autocorrelations,
    ):
        pd.testing.assert_frame_equal(table(one), table(other), atol=1e-5)


def test_a_small_monthly_panel_of_yields_needs_no_options():
    values = MODEL.sample(120, 0)[:, :12]
    changes = pd.DataFrame(values, pd.date_range("2010-01-31", periods=120, freq="ME"))
    checks = check(replace(prepare(changes), kind="levels"), "Dec 2014", core.Settings(n_factors="auto", draws=99))
    rows = checks.reruns().groupby("variation", sort=False)["n_before"].first()
    assert list(rows[:3]) == [36, 24, 54]
    assert not rows.index.str.contains("count").any()
    assert "the number is fixed" in checks.windows.factor_sentence()
    assert "returns" not in checks.panel.tails_sentence


@pytest.mark.parametrize(
    ("grades", "sentence", "overall"),
    [
        (
            "firm,firm,firm,fragile",
            "The changes in PC1's strength and direction, and PC2's strength are firm; the change in PC2's "
            "direction is fragile.",
            "Of the 4 changes found, 3 are firm and 1 is fragile.",
        ),
        (
            "fragile,no evidence,fragile,borderline",
            "The changes in PC1's strength and PC2's strength are fragile, and no finding at this date is firm.",
            "Both changes found are fragile.",
        ),
        (
            "no evidence,borderline,not tested,not tested",
            "No test finds a change, though other settings would find one in PC1's direction.",
            "No test finds a change with your settings, though 1 test would with the others that were tried.",
        ),
    ],
)
def test_the_sentences_name_each_finding_with_its_grade(grades, sentence, overall):
    table = pd.DataFrame({"component": [1, 1, 2, 2], "test": ["eigenvalue", "direction"] * 2})
    table["grade"] = grades.split(",")
    assert (date_sentence(table, "break"), headline(table)) == (sentence, overall)


def test_the_components_do_not_take_back_a_firm_event():
    panel = data.example_panel("currencies").select(start="2012-01-01", end="2018-12-31")
    checks = check(panel, ["2015-01-14", "2016-06-23"], core.Settings(scale="correlation", splits=1, draws=199))
    assert checks.to_frame()["grade"].isin(["firm", "fragile"]).any()
    for sentence in checks.sentences().values():
        assert "The verdict is" in sentence
        assert not any(words in sentence for words in ("no finding at this date", "No break is found"))
