import io

import numpy as np
import pandas as pd
import pytest

import core
import data
from core.preparation import Frequency, frequency_changes, frequency_of, place, prepare, rows_in, samples_at
from tests.core.preparation.made_up import QUICK, returns

SIX_DAYS = pd.offsets.CustomBusinessDay(weekmask="Mon Tue Wed Thu Fri Sat")


def at(panel, date):
    prepared = prepare(panel)
    return samples_at(prepared, place(prepared.days, [pd.Timestamp(date)], QUICK)[0], QUICK)


def read(frame):
    return data.read_panel(io.BytesIO(frame.to_csv().encode()))


@pytest.mark.parametrize("past_only", [False, True])
@pytest.mark.parametrize(
    ("step", "per_year", "unit"),
    [("B", 252, "day"), (SIX_DAYS, 313, "day"), ("D", 365, "day"), ("W-FRI", 52, "week"), ("ME", 12, "month")],
)
def test_a_year_has_one_length_with_or_without_a_view_of_later_days(step, per_year, unit, past_only):
    assert prepare(returns(300, 4, freq=step), past_only=past_only).frequency == Frequency(per_year, unit)


def test_a_six_day_week_with_holidays_is_counted():
    days = pd.date_range("2019-01-01", "2022-12-31", freq=SIX_DAYS).delete(slice(10, None, 20))
    assert frequency_of(days).per_year == rows_in("1y", days) == pytest.approx(len(days) / 4, abs=1)


def test_holidays_and_a_missing_month_are_no_change_of_frequency():
    days = pd.bdate_range("2019-01-01", periods=900).delete([*range(100, 107), *range(300, 325)])
    assert frequency_changes(days) == []


def test_weekly_rows_and_then_daily_ones_void_the_result_and_weekly_returns_mend_it():
    prices = 100 * np.exp(returns(1100, 4).cumsum())
    # The weekly rows are the more numerous, so the file as a whole looks weekly.
    mixed = prices[(prices.index.day_of_week == 4) | (prices.index > "2022-09-30")]
    panel = read(mixed)
    assert any("weekly up to 2022-09-30, and daily after it" in note.text for note in panel.notes)
    (caution,) = at(panel, "2022-09-30").warnings
    assert (caution.voids, caution.remedy.changes) == (True, {"resample": "weekly"})
    assert "from weekly to daily after 2022-09-30" in caution.text
    assert not at(panel, "2020-06-26").warnings
    weekly = panel.resample("weekly").returns
    expected = np.log(prices[prices.index.day_of_week == 4]).diff().dropna()
    np.testing.assert_allclose(weekly, expected)


@pytest.mark.parametrize(("step", "date"), [("B", "2020-01-15"), ("ME", "2021-01-31")])
def test_a_whole_missing_month_gets_a_note(step, date):
    whole = returns(520 if step == "B" else 80, 4, freq=step)
    lacking = whole[whole.index.to_period("M") != "2020-03"]
    settings = core.Settings(window="1y" if step == "B" else 22)
    for frame, noted in ((whole, False), (lacking, True)):
        prepared = prepare(frame)
        notes = samples_at(prepared, place(prepared.days, [pd.Timestamp(date)], settings)[0], settings).notes
        assert any("no rows between 2020-02-2" in note for note in notes) == noted
        assert any("no rows between 2020-02-2" in note.text for note in read(frame).notes) == noted
