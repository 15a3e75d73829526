from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import core
from core import threads
from core.simulation.models import FactorModel
from core.timeline import Timeline

DAYS = pd.bdate_range("2015-01-01", "2019-12-31")
PANEL = pd.DataFrame(0.01 * FactorModel.random(30, 0).sample(len(DAYS), 1), index=DAYS).add_prefix("A")
QUICK = core.Settings(n_factors=3, splits=2, draws=199)
DATE = "2017-06-30"
PAPER = {
    "2008-09-12": (253, 194, 3, 6),
    "2009-06-22": (194, 252, 6, 2),
    "2011-12-21": (253, 251, 4, 6),
    "2014-10-07": (252, 252, 4, 5),
    "2016-11-07": (252, 252, 4, 4),
    "2020-02-21": (252, 251, 4, 8),
    "2022-10-17": (252, 251, 6, 4),
}


def result(panel=PANEL, dates=(DATE,), **changes):
    return core.diagnose(panel, dates, replace(QUICK, **changes))[dates[0]]


def blanked(rows, columns, value=np.nan):
    panel = PANEL.copy()
    panel.loc[rows, columns] = value
    return panel


def test_the_papers_dates_give_its_windows_factor_counts_and_rejections(us200):
    table = core.diagnose(us200, list(PAPER), core.Settings.paper()).to_frame()
    sizes = table[["n_before", "n_after", "factors_before", "factors_after"]].iloc[::6]
    assert len(table) == 42
    assert list(sizes.itertuples(index=False, name=None)) == list(PAPER.values())
    assert table.loc[table["component"] == 1, "rejected"].all()


def test_calendar_and_counted_windows_hold_the_right_days():
    found = result(window=("6m", 100))
    assert found.days_before.equals(pd.bdate_range("2016-12-31", DATE))
    assert found.days_after.equals(pd.bdate_range("2017-07-03", periods=100))


def test_windows_stop_at_a_neighbour_unless_told_not_to():
    dates = (DATE, "2017-09-29")
    assert result(dates=dates).days_after[-1] == pd.Timestamp("2017-09-29")
    assert result(dates=dates, stop_at_neighbours=False).days_after[-1] == pd.Timestamp("2018-06-29")


def test_a_weekend_moves_back_to_friday():
    found = result(dates=("2017-07-02",))
    assert found.date == pd.Timestamp(DATE)
    assert "not a trading day" in found.notes[0]


@pytest.mark.parametrize(
    ("date", "cause"), [("2001-01-01", "outside the data"), ("2019-12-20", "7 rows"), ("2030-01-01", "outside")]
)
def test_an_untestable_date_gets_its_reason_and_the_other_still_runs(date, cause):
    diagnosis = core.diagnose(PANEL, [date, DATE], QUICK)
    assert cause in diagnosis[date].reason
    assert cause in diagnosis.sentences()[pd.Timestamp(date)]
    assert diagnosis.to_frame()["p_permutation"].notna().sum() == 6


def test_a_result_depends_on_neither_far_dates_nor_threads():
    with threads.serial():
        alone = core.diagnose(PANEL, [DATE], QUICK).to_frame().drop(columns=["p_adjusted", "note"])
    several = core.diagnose(PANEL, ["2015-12-31", DATE, "2018-12-31"], QUICK).to_frame()
    pd.testing.assert_frame_equal(several[alone.columns][6:12].reset_index(drop=True), alone, check_exact=True)


def test_the_cache_refits_only_windows_or_estimates_that_changed():
    cache, dates = {}, ["2015-12-31", DATE]

    def fits(returns, **changes):
        return [
            each.comparison.before
            for each in core.diagnose(returns, dates, replace(QUICK, **changes), cache=cache).results
        ]

    first = fits(PANEL)
    assert [new is old for new, old in zip(fits(PANEL, alpha=0.1, holm=False), first, strict=True)] == [True, True]
    assert sum(isinstance(value, tuple) and isinstance(value[0], Timeline) for value in cache.values() if value) == 1
    edited = fits(blanked("2017-08-01", "A3", 0.5))
    assert [new is old for new, old in zip(edited, first, strict=True)] == [True, False]


def test_progress_rises_to_one():
    seen = []
    core.diagnose(PANEL, ["2015-12-31", DATE], QUICK, progress=lambda fraction, _: seen.append(fraction))
    assert seen == [0.5, 1]


@pytest.mark.parametrize("value", [np.nan, 0.0])
def test_a_holiday_is_left_out(value):
    found = result(blanked("2017-03-01", PANEL.columns[:20], value))
    assert list(found.left_out_days) == [pd.Timestamp("2017-03-01")]
    assert (len(found.days_before), found.filled) == (260, {})


def test_late_and_constant_assets_are_left_out_by_name():
    panel = blanked(slice(None, "2016-09-01"), "A1")
    panel.loc["2017-07-01":, "A2"] = 0.0
    found = result(panel)
    assert found.left_out_assets == {"A1": "missing", "A2": "constant"}
    same = result(PANEL.drop(columns=["A1", "A2"]))
    np.testing.assert_array_equal(found.comparison.after.eigenvalues, same.comparison.after.eigenvalues)


@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_a_hole_is_filled_and_named(value):
    found = result(blanked("2017-03-01", "A4", value))
    assert (found.filled, found.left_out_assets) == ({"A4": 1}, {})


def test_half_a_percent_of_holes_loses_nothing_and_barely_moves_the_share(us200):
    holed = us200.mask(np.random.default_rng(0).random(us200.shape) < 0.005)
    whole, found = (core.diagnose(x, list(PAPER), QUICK).to_frame().iloc[::6] for x in (us200, holed))
    counts = ["n_before", "n_after", "n_assets"]
    pd.testing.assert_frame_equal(found[counts], whole[counts])
    np.testing.assert_allclose(
        found[["share_before", "share_after"]], whole[["share_before", "share_after"]], rtol=0.03
    )


def test_the_sentence_gives_the_sizes_and_never_says_no_change(us200):
    diagnosis = core.diagnose(us200, ["2014-10-07", "2020-02-21"])
    quiet, covid = diagnosis.sentences().values()
    assert "share of variation shows no evidence of change" in quiet
    assert "rose from 26% to 45%, and its direction turned by 27°" in covid
    assert "PC1's strength only the paper's test rejects" in diagnosis.disagreements()[pd.Timestamp("2014-10-07")]


@pytest.mark.parametrize(
    ("panel", "dates", "cause"),
    [
        (PANEL[["A0"]], [DATE], "one asset"),
        (PANEL.reset_index(drop=True), [DATE], "indexed by date"),
        (pd.concat([PANEL, PANEL[:1]]), [DATE], "two rows for 2015-01-01"),
        (PANEL, [], "No date"),
        (PANEL, ["01/02/2017"], "more than one"),
    ],
)
def test_bad_input_names_its_cause(panel, dates, cause):
    with pytest.raises(ValueError, match=cause):
        core.diagnose(panel, dates)


@pytest.mark.parametrize(
    "options", [{"window": "1x"}, {"window": 0}, {"alpha": 5}, {"n_factors": 0}, {"n_factors": "many"}, {"draws": 1.5}]
)
def test_a_bad_setting_is_quoted(options):
    with pytest.raises(ValueError, match=str(*options.values())):
        core.Settings(**options)
