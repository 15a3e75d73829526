from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import core
from core.checks.verdicts import grade_verdicts, verdict_reruns
from core.preparation import prepare
from core.simulation.models import FactorModel

SETTINGS = core.Settings(window=120, n_components=1, splits=1, draws=199)
DAYS = pd.bdate_range("2018-01-01", periods=900)
DATE, CALM = DAYS[449], DAYS[200]


@pytest.fixture(scope="module")
def steady():
    return pd.DataFrame(FactorModel.random(16, 0).sample(len(DAYS), 0), DAYS).add_prefix("S")


def stepped(returns, assets, times):
    returns = returns.copy()
    returns.loc[DATE + pd.Timedelta(days=1) :, assets] *= times
    return returns


def reruns_of(returns, dates=(DATE,)):
    diagnosis = core.diagnose(returns, list(dates), SETTINGS)
    return diagnosis, verdict_reruns(prepare(returns), diagnosis)


@pytest.fixture(scope="module")
def shifted(steady):
    returns = stepped(steady, steady.columns, 3)
    return returns, *reruns_of(returns, [CALM, DATE, "2030-01-01"])


def test_a_planted_event_is_firm_and_a_date_without_one_has_no_grade(shifted):
    _, diagnosis, reruns = shifted
    calm, planted, outside = grade_verdicts(diagnosis, reruns).itertuples()
    assert (planted.verdict, planted.grade, planted.tried) == ("Volatility shift", "firm", 6)
    assert (pd.isna(calm.grade), pd.isna(outside.grade), outside.tried) == (True, True, 0)


def test_a_rerun_on_another_window_is_what_that_window_gives(shifted):
    returns, _, reruns = shifted
    expected = core.diagnose(returns, [CALM, DATE], replace(SETTINGS, window=180))
    assert list(reruns.query("variation == 'Longer window (180 rows)'")["verdict"]) == [
        expected.verdict(date).name for date in expected
    ]


@pytest.mark.parametrize(("lost", "grade"), [(2, "firm"), (3, "fragile")])
def test_an_event_is_fragile_once_over_a_third_of_the_reruns_lose_it(shifted, lost, grade):
    _, diagnosis, reruns = shifted
    agrees = np.arange(6) >= lost
    own = reruns[reruns["date"] == DATE].assign(agrees=agrees, verdict=np.where(agrees, "Volatility shift", "Shock"))
    judged = grade_verdicts(diagnosis, own).iloc[1]
    assert (judged["grade"], judged["why"]) == (grade, f"It reads “Shock” on {lost} of 4 halves of the assets.")


def test_the_halves_without_an_events_asset_do_not_count_against_it_in_any_order_of_columns(steady):
    returns = stepped(steady, "S3", 8)
    diagnosis, reruns = reruns_of(returns)
    assert diagnosis.verdict(DATE).asset == "S3"
    lacking = (reruns["state"] == "lacks the asset").to_numpy()
    assert (lacking[:2].sum(), lacking[2:4].sum(), lacking[4:].sum()) == (1, 1, 0)
    assert list(reruns_of(returns.iloc[:, ::-1])[1]["state"]) == list(reruns["state"])


def test_a_few_assets_are_not_halved(steady):
    assert set(reruns_of(steady.iloc[:, :4])[1]["kind"]) == {"window"}
