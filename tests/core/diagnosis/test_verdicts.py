import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import core
import data
from core.diagnosis import own_changes
from core.diagnosis.events import Events
from core.diagnosis.verdicts import judge
from core.estimation.shape import Shape
from core.inference import matching
from core.preparation import place, prepare
from core.simulation.models import FactorModel

MODEL = FactorModel.random(30, 0)
QUICK = core.Settings(window=120, n_factors=3, splits=1, draws=399, runs=12)


def panel(n=800, split=400, freq="B", h=10):
    x = np.vstack([MODEL.sample(split, 1), MODEL.changed(h=h).sample(n - split, 2)])
    return pd.DataFrame(0.01 * x, index=pd.date_range("1980-01-01", periods=n, freq=freq)).add_prefix("A")


PANEL = panel()
BREAK, NEAR, FAR = PANEL.index[[399, 369, 150]]


def verdict(frame=PANEL, date=BREAK, **changes):
    return core.diagnose(frame, date, replace(QUICK, **changes)).verdict(date)


@pytest.fixture(scope="module")
def diagnosis():
    return core.diagnose(PANEL, [FAR, NEAR, BREAK, "2030-01-01"], QUICK)


def test_a_planted_break_is_told_from_a_date_near_it_and_from_a_quiet_one(diagnosis):
    table = diagnosis.verdicts().set_index("date")
    assert list(table["verdict"]) == ["none", "elsewhere", "break", "untested"]
    assert tuple(table.loc[BREAK, ["component", "test", "break_date"]]) == (1, "eigenvalue", BREAK)
    named = table.loc[NEAR, "break_date"]
    assert abs(PANEL.index.get_loc(named) - 399) <= 10
    assert diagnosis.verdict(NEAR).remedy.changes == {"date": f"{named:%Y-%m-%d}"}
    assert verdict(date=named).verdict == "break"


def test_a_verdict_does_not_depend_on_the_other_dates(diagnosis):
    alone = pd.concat([core.diagnose(PANEL, date, QUICK).verdicts() for date in diagnosis], ignore_index=True)
    pd.testing.assert_frame_equal(diagnosis.verdicts(), alone, check_exact=True)


def test_a_cut_window_is_said_and_its_remedy_undoes_the_cut(diagnosis):
    cut = diagnosis[BREAK].warnings[-1]
    assert "cuts the window before to 30 of 120 rows" in diagnosis.sentences()[BREAK]
    whole = core.diagnose(PANEL, [NEAR, BREAK], replace(QUICK, **cut.remedy.changes))
    assert len(whole[BREAK].days_before) == 120
    assert "cuts" not in repr(whole)


def test_a_date_too_near_its_neighbour_for_the_table_still_gets_its_verdict():
    found = core.diagnose(PANEL, [PANEL.index[394], BREAK], QUICK)
    assert (found[BREAK].comparison, found.verdict(BREAK).verdict) == (None, "break")


def test_steady_growth_is_drift():
    x = np.vstack([MODEL.changed(h=1.12**step).sample(50, 20 + step) for step in range(-20, 20)])
    frame = pd.DataFrame(x, index=pd.bdate_range("2000-01-03", periods=len(x)))
    dates = frame.index[500:1500:100]
    found = core.diagnose(frame, dates, replace(QUICK, window=400, stop_at_neighbours=False)).verdicts()
    assert found["p_windows"].max() <= 0.05
    assert (found["verdict"] == "break").sum() <= 2
    assert "drift" in set(found["verdict"])


def test_three_windows_can_be_timed_and_a_shorter_panel_says_what_it_lacks():
    assert verdict(PANEL[220:580]).verdict == "break"
    short = verdict(PANEL[250:550])
    assert (short.verdict, np.isnan(short.p_timing)) == ("differs", True)
    assert "60 more rows, or about 3 months more of data" in short.headline
    assert verdict(PANEL[250:550], **short.remedy.changes).verdict == "break"


@pytest.mark.parametrize("scale", ["covariance", "correlation"])
@pytest.mark.parametrize("window", [(200, 60), (60, 200)])
def test_unequal_windows_on_either_scale(window, scale):
    assert verdict(window=window, scale=scale).verdict == "break"


@pytest.mark.parametrize(("freq", "window"), [("W-FRI", "1y"), ("ME", "1y"), ("ME", "5y")])
def test_weekly_and_monthly_data(freq, window):
    frame = panel(400, 200, freq, h=30)
    assert verdict(frame, frame.index[199], window=window).verdict == "break"


@pytest.mark.parametrize("split", [50, 750])
def test_a_break_near_either_end(split):
    frame = panel(split=split, h=20)
    assert verdict(frame, frame.index[split - 1]).verdict == "break"


def test_listings_and_holes_neither_hide_a_break_nor_make_one():
    ragged = PANEL.mask(np.random.default_rng(0).random(PANEL.shape) < 0.005)
    ragged.iloc[:150, :8] = ragged.iloc[650:, 8:16] = np.nan
    found = core.diagnose(ragged, [PANEL.index[149], BREAK, PANEL.index[649]], QUICK).verdicts()
    assert list(found["verdict"] == "break") == [False, True, False]
    assert list(found["p_timing"] <= 0.05) == [False, True, False]


def test_on_the_correlation_scale_an_assets_unit_changes_no_verdict():
    one, other = (verdict(x, NEAR, scale="correlation") for x in (PANEL, PANEL * np.geomspace(0.01, 100, 30)))
    assert (other.verdict, other.break_date, other.p_timing) == (one.verdict, one.break_date, one.p_timing)


def test_too_few_draws_never_pass_for_no_evidence():
    assert verdict(draws=39).verdict == "break"
    assert verdict(draws=39, alpha=0.01).verdict == "untested"


@pytest.mark.parametrize(
    ("date", "rejecting", "expected"),
    [(BREAK, 0, "break"), (NEAR, 0, "elsewhere"), (BREAK, 3, "none"), (FAR, 0, "none")],
)
def test_only_the_test_that_a_break_points_to_escapes_holms_correction(date, rejecting, expected):
    prepared, result = prepare(PANEL), core.diagnose(PANEL, date, QUICK)[date]
    permutation = replace(result.comparison._permutation, pvalues=np.where(np.arange(7) == rejecting, 0.03, 0.5))
    result = replace(result, comparison=replace(result.comparison, _permutation=permutation))
    found = judge(Events(prepared, QUICK, {}), *place(prepared.days, [date], QUICK), result)
    assert (found.verdict, found.p_windows) == (expected, pytest.approx(0.18))


def test_the_curve_passes_one_exactly_where_the_date_passes_the_level(diagnosis):
    for date in (FAR, NEAR, BREAK):
        found = diagnosis.verdict(date)
        assert (found.curves().set_index("date")["evidence"][date] >= 1) == (found.p_timing <= 0.05)


def test_prices_given_as_returns_void_the_sentence_itself():
    with pytest.warns(UserWarning, match="prices"):
        found = core.diagnose(100 * np.exp(PANEL.cumsum()), BREAK, QUICK)
    assert "move like prices" in found.sentences()[BREAK][:60]
    assert "move like prices" in repr(found)
    assert "move like prices" in found._repr_html_()


def test_a_diagnosis_behaves_as_a_python_object(diagnosis):
    assert list(diagnosis) == [FAR, NEAR, BREAK, pd.Timestamp("2030-01-01")]
    assert (len(diagnosis), f"{BREAK:%Y-%m-%d}" in diagnosis) == (4, True)
    assert not any(thing in diagnosis for thing in ("1999-01-01", "text", None))
    assert repr(pickle.loads(pickle.dumps(diagnosis))) == repr(diagnosis) == diagnosis.summary()
    assert diagnosis.summary().splitlines()[:4] == list(diagnosis.sentences().values())


def test_later_shares_that_fell_only_because_the_first_rose_are_no_changes_of_their_own():
    found = core.diagnose(PANEL, BREAK, replace(QUICK, window=400))
    shares = found.to_frame().query("test == 'eigenvalue'").index
    assert found.to_frame()["rejected"][shares].all()
    assert list(own_changes(found.to_frame())[shares]) == [True, False, False]
    assert "The shares of PC2 and PC3 moved only because PC1's did." in repr(found)


def test_a_later_share_that_moved_against_the_push_is_its_own_change():
    axes = np.linalg.qr(MODEL.loadings)[0]
    sides = [FactorModel(axes * roots).sample(400, seed) for seed, roots in enumerate(([8, 3, 2], [16, 10, 2]))]
    rows = core.compare(*sides, QUICK).to_frame()
    assert list(own_changes(rows)[::2]) == [True, True, False]


def test_a_component_that_vanished_did_not_swap():
    def shape(*columns):
        return Shape(np.array([3.0, 2.0, 1.0]), np.linalg.qr(np.array(columns, dtype=float).T)[0], 100, 14.0, 0.1)

    e = np.eye(5)
    before, after = shape(e[0], e[1], e[2]), shape(e[0], e[2], e[3] + 0.1 * e[1])
    assert "PC2's pattern is gone after the date" in matching.swap_warning(before, after, 2)
    assert "PC3 before became PC2 after" in matching.swap_warning(before, after, 3)
    said = matching.joint_warnings(before, after, 3)[0]
    assert "PC2's pattern is gone and PC3 became PC2, so their tests" in said
    assert "swapped" in matching.swap_warning(before, shape(e[0], e[2], e[1]), 2)


def test_a_rank_ranks_the_tables_own_figure_among_the_dates_that_were_measured():
    found = core.diagnose(PANEL, PANEL.index[150:650:50], replace(QUICK, stop_at_neighbours=False, draws=19))
    table = found.to_frame().merge(core.rank_changes(PANEL, found))
    assert set(table["n_dates"]) == {200}
    table["size"] = table["angle"].where(table["test"] == "direction", np.log(table.eval("share_after / share_before")))
    for _, rows in table.groupby(["component", "test"]):
        assert rows.sort_values("size", key=abs)["rank"].is_monotonic_increasing
    assert not table["text"].str.contains("100%").any()


def test_ranks_refuse_another_panel_and_accept_the_same_one_reordered(diagnosis):
    with pytest.raises(core.InputError, match="not the returns"):
        core.rank_changes(panel(h=1), diagnosis)
    assert len(core.rank_changes(PANEL.iloc[:, ::-1], diagnosis))


def test_the_example_gives_its_planted_truth():
    example = data.example_panel()
    found = core.diagnose(example, list(example.dates), core.Settings(splits=1)).verdicts()
    assert list(found["verdict"]) == ["break", "break", "none"]
    assert list(found["test"][:2]) == ["eigenvalue", "direction"]


def test_real_events_are_told_from_real_quiet_dates(us200):
    found = core.diagnose(us200, ["2008-09-12", "2013-07-17", "2019-10-15", "2020-02-21"], core.Settings(splits=1))
    assert list(found.verdicts()["verdict"]) == ["break", "drift", "elsewhere", "break"]
    assert abs(found.verdict("2019-10-15").break_date - pd.Timestamp("2020-02-21")).days <= 7
