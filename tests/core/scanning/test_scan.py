import pickle
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pandas as pd
import pytest

import core
from core import threads
from core.preparation import prepare
from core.scanning import brief_events
from core.scanning.scan import search_panel
from core.simulation.models import FactorModel

MODEL = FactorModel.random(40, 0)
QUICK = core.Settings(window=200, scan_draws=99, n_factors=3, draws=99, splits=1)


def panel(*regimes, freq="B", seed=1):
    rng = np.random.default_rng(seed)
    x = np.vstack([MODEL.changed(**change).sample(n, rng) for n, change in regimes])
    return pd.DataFrame(x / 100, index=pd.date_range("1990-01-01", periods=len(x), freq=freq)).add_prefix("A")


BROKEN = panel((430, {}), (470, {"h": 8}))
STEADY = panel((900, {}))


def searched(returns, settings):
    """The least p-value and the dates of a search, without the cost of testing them."""
    covered, found = search_panel(prepare(returns), settings, {}, lambda *_: None)
    return found.pvalues(found.heights).min(), pd.DataFrame(
        found.dates(covered.days, settings.alpha), columns=["date", "earliest", "latest"]
    )


def rows_from(returns, date, row):
    return abs(returns.index.get_loc(date) - row)


@pytest.mark.parametrize("window", [200, (120, 300), (300, 120), "9m"])
def test_a_planted_break_is_dated_and_named(window):
    found = core.scan(BROKEN, replace(QUICK, window=window))
    best = found.breaks.iloc[0]
    assert (best.test, best.p_value) == ("eigenvalue", 0.01)
    assert best.earliest <= best.date <= best.latest
    assert rows_from(BROKEN, best.date, 429) <= 10
    assert f"{best.date:%Y-%m-%d}" in found.sentences()[0]


@pytest.mark.parametrize("change", [{"h": 30}, {"h": 0.03}, {"h": 1, "theta": 90}])
def test_a_large_break_is_reported_once(change):
    draws, settings = 15, replace(QUICK, scan_draws=39)
    counts = np.array([len(searched(panel((440, {}), (460, change), seed=i), settings)[1]) for i in range(draws)])
    assert (counts > 1).mean() < 0.05 + 3 * np.sqrt(0.05 * 0.95 / draws)
    assert np.median(counts) == 1


def test_two_breaks_of_different_kinds_are_both_found_strongest_first():
    returns = panel((400, {}), (400, {"h": 6}), (400, {"h": 6, "theta": 40}))
    breaks = core.scan(returns, QUICK).breaks
    assert breaks["evidence"].is_monotonic_decreasing
    first, second = breaks[:2].sort_values("date").itertuples()
    assert (first.test, second.test) == ("eigenvalue", "direction")
    assert max(rows_from(returns, first.date, 399), rows_from(returns, second.date, 799)) <= 15


def test_with_no_break_p_values_are_uniform_even_when_volatility_triples():
    draws, settings = 80, replace(QUICK, scan_draws=19)
    tripled = np.repeat([1, 3], 300)[:, None]
    least = [searched(panel((600, {}), seed=i) * tripled, settings)[0] for i in range(draws)]
    assert np.mean(np.array(least) <= 0.05) < 0.05 + 3 * np.sqrt(0.05 * 0.95 / draws)
    assert np.mean(least) == pytest.approx(0.525, abs=3 / np.sqrt(12 * draws))


def test_clustered_volatility_seldom_passes_for_a_break():
    draws, settings = 60, replace(QUICK, window=252, scan_draws=19)
    days = pd.bdate_range("2000-01-03", periods=1000)
    least = [searched(pd.DataFrame(MODEL.sample(1000, i, garch=0.9), days), settings)[0] for i in range(draws)]
    assert np.mean(np.array(least) <= 0.05) < 0.08 + 3 * np.sqrt(0.08 * 0.92 / draws)
    assert np.mean(least) > 0.525 - 3 / np.sqrt(12 * draws)


def test_very_large_breaks_do_not_hide_each_other():
    returns = panel(*[(300, {"h": h}) for h in (1, 30, 1, 30, 1)])
    dates = searched(returns, QUICK)[1]["date"][:4].sort_values()
    assert max(rows_from(returns, date, row) for date, row in zip(dates, (299, 599, 899, 1199), strict=True)) <= 10


def test_a_factor_that_appears_late_is_found_though_it_is_fourth_over_the_whole_period():
    wider = FactorModel(np.column_stack([MODEL.loadings, np.resize([0.9, -0.9], 40)]))
    returns = panel((1500, {}))
    returns.iloc[1250:] = wider.sample(250, 2) / 100
    assert rows_from(returns, searched(returns, replace(QUICK, n_factors=4))[1]["date"][0], 1249) <= 20


@pytest.mark.parametrize("holm", [False, True])
def test_each_date_has_the_figures_verdict_and_words_of_a_test_at_it_alone(holm):
    returns, settings = panel((300, {}), (230, {"h": 8}), (300, {"h": 8, "theta": 60})), replace(QUICK, holm=holm)
    settings = replace(settings, window=(200, 260), draws=199)
    returns.iloc[:60, 0] = np.nan
    found = core.scan(returns, settings)
    assert len(found.breaks) == 2
    for row, sentence in zip(found.breaks.itertuples(), found.sentences(), strict=True):
        alone = core.diagnose(returns, [row.date], settings)
        own = alone.to_frame().set_index(["component", "test"]).loc[row.component]
        assert (row.share_before, row.share_after) == tuple(own.loc["eigenvalue", ["share_before", "share_after"]])
        assert row.angle == own["angle"]["direction"]
        assert own["rejected"][row.test]
        assert (row.verdict, row.p_timing) == tuple(alone.verdicts().loc[0, ["verdict", "p_timing"]])
        assert sentence.endswith(alone.details()[row.date])


def test_an_event_in_brief_keeps_the_figures_of_what_changed_and_drops_the_rest():
    returns = panel((300, {}), (300, {"h": 8}))
    found = core.scan(returns, replace(QUICK, draws=199))
    whole, brief = (events.query("kind == 'structure'").iloc[0] for events in (found.events, brief_events(found)))
    share = core.diagnose(returns, whole["date"], found.settings).to_frame().iloc[0]
    assert brief["sentence"].startswith(whole["sentence"].partition(" The first component")[0])
    assert f"PC1's share rose from {share.share_before:.0%} to {share.share_after:.0%}" in brief["sentence"]
    assert ("noise" in whole["sentence"], "noise" in brief["sentence"]) == (True, False)
    assert brief.drop("sentence").equals(whole.drop("sentence"))


class TestTheCorrelationScale:
    SETTINGS = replace(QUICK, scale="correlation")

    def test_multiplying_assets_by_constants_changes_nothing(self):
        found, other = (core.scan(BROKEN * units, self.SETTINGS) for units in (1, np.geomspace(1e-3, 1e3, 40)))
        assert rows_from(BROKEN, found.breaks["date"][0], 429) <= 10
        pd.testing.assert_frame_equal(found.breaks, other.breaks)
        pd.testing.assert_frame_equal(found.profile, other.profile)

    def test_a_jump_in_some_assets_volatility_is_a_break_only_on_the_other_scale(self):
        draws, jump = 25, np.ones((600, 40))
        jump[290:, :8] = 2
        panels = [panel((600, {}), seed=i) * jump for i in range(draws)]
        raw = [searched(returns, replace(QUICK, scan_draws=19))[0] for returns in panels[:5]]
        levelled = [searched(returns, replace(self.SETTINGS, scan_draws=19))[0] for returns in panels]
        assert np.median(raw) == 0.05
        assert np.mean(levelled) > 0.525 - 3 / np.sqrt(12 * draws)

    def test_it_is_offered_where_one_asset_is_a_component(self):
        found = core.scan(STEADY.assign(A7=12 * STEADY["A7"]), QUICK)
        assert any(
            "PC1 is mostly A7" in str(c) and c.remedy.changes == {"scale": "correlation"} for c in found.warnings
        )


class TestTheResult:
    @pytest.fixture(scope="class")
    @staticmethod
    def found():
        return core.scan(BROKEN.assign(**{"<b>": 12 * STEADY["A0"][::-1].to_numpy()}), QUICK)

    def test_nothing_that_it_hands_out_can_change_it(self, found):
        for name in ("breaks", "profile", "shares"):
            frame, before = getattr(found, name), getattr(found, name).copy()
            frame.iloc[0, -1] = None
            pd.testing.assert_frame_equal(getattr(found, name), before)
        with pytest.raises(FrozenInstanceError):
            found.notes = ()

    def test_it_survives_pickling(self, found):
        back = pickle.loads(pickle.dumps(found))
        pd.testing.assert_frame_equal(back.breaks, found.breaks)
        assert repr(back) == repr(found)

    def test_it_prints_its_findings_and_names_stay_text_in_a_notebook(self, found):
        assert all(sentence in repr(found) for sentence in found.to_frame()["sentence"])
        assert "flatters" in repr(found)
        assert "&lt;b&gt;" in found._repr_html_()
        assert "<b>" not in found._repr_html_()


def test_prices_given_as_returns_void_every_sentence():
    with pytest.warns(UserWarning, match="like prices"):
        found = core.scan(100 * np.exp(BROKEN.cumsum()), QUICK)
    assert all(sentence.count("like prices") == 1 for sentence in found.sentences())


def test_monthly_data_needs_no_options():
    returns = panel((100, {}), (100, {"h": 30}), freq="ME")
    found = core.scan(returns, replace(QUICK, window=core.Settings().window))
    assert found.settings.window == 36
    assert rows_from(returns, found.breaks["date"][0], 99) <= 5


@pytest.mark.parametrize("changes", [{"window": 500}, {"window": "2w"}, {"alpha": 0.003}])
def test_following_a_refusals_remedy_ends_it(changes):
    with pytest.raises(core.InputError) as refusal:
        searched(STEADY, replace(QUICK, **changes))
    assert searched(STEADY, replace(QUICK, **changes | dict(refusal.value.remedy.changes)))[0] <= 1


def test_intervals_cover_the_true_date():
    draws, settings, covered = 40, replace(QUICK, scan_draws=19), 0
    for i in range(draws):
        returns = panel((290, {}), (310, {"h": 4}), seed=i)
        best = searched(returns, settings)[1][:1]
        covered += ((best["earliest"] <= returns.index[289]) & (returns.index[289] <= best["latest"])).sum()
    assert covered / draws > 0.9 - 3 * np.sqrt(0.09 / draws)


def test_no_break_found_is_a_result():
    found = core.scan(STEADY, replace(QUICK, alpha=0.01))
    assert found.breaks.empty
    assert {"date", "earliest", "latest", "p_value", "component", "test"} <= set(found.breaks)
    assert found.sentences()[0].startswith("No break found")


@pytest.mark.parametrize("alpha", [0.01, 0.05, 0.29])
def test_evidence_passes_one_where_the_p_value_reaches_the_level(alpha):
    profile = core.scan(BROKEN, replace(QUICK, alpha=alpha)).profile
    assert ((profile["evidence"] > 1) == (profile["p_value"] <= alpha)).all()
    assert 0 < (profile["evidence"] > 1).mean() < 1


def test_scale_asset_order_and_threads_change_nothing():
    with threads.serial():
        other = core.scan(100 * BROKEN.iloc[:, ::-1], replace(QUICK, scan_draws=299))
    pd.testing.assert_frame_equal(other.breaks, core.scan(BROKEN, replace(QUICK, scan_draws=299)).breaks)


def test_a_change_of_level_needs_no_new_search():
    cache, seen = {}, []
    for alpha in (0.05, 0.1):
        core.scan(BROKEN, replace(QUICK, alpha=alpha), cache=cache, progress=lambda done, _: seen.append(done))
        assert seen == sorted(seen)
        assert (seen[-1], seen.count(0)) == (1, alpha == 0.05)
        seen.clear()


@pytest.mark.parametrize("padding", [np.nan, 0.0])
def test_listings_delistings_and_halts_leave_the_scan_as_it_is_without_those_assets(padding):
    ragged = STEADY.copy()
    ragged.iloc[:450, :6] = ragged.iloc[600:, 6:9] = ragged.iloc[300:335, 9] = ragged.iloc[:40, 10] = padding
    found = core.scan(ragged, QUICK)
    assert found.left_out_assets == {f"A{i}": "coverage" for i in range(9)} | {"A9": "gap", "A10": "listing"}
    pd.testing.assert_frame_equal(found.profile, core.scan(STEADY.iloc[:, 11:], QUICK).profile)


def test_the_period_gives_way_when_many_assets_list_just_after_its_start():
    ragged = STEADY.copy()
    ragged.iloc[:10, :15] = np.nan
    pd.testing.assert_frame_equal(core.scan(ragged, QUICK).profile, core.scan(STEADY[10:], QUICK).profile)


@pytest.mark.parametrize("late", [30, 39])
def test_a_period_that_keeps_more_assets_is_suggested(late):
    ragged = STEADY.copy()
    ragged.iloc[:300, :late] = np.nan
    try:
        text = " ".join(core.scan(ragged, QUICK).notes)
    except core.InputError as error:
        text = str(error)
    assert f"{STEADY.index[300]:%Y-%m-%d} to {STEADY.index[-1]:%Y-%m-%d} would keep 40" in text


@pytest.mark.parametrize(("freq", "window", "rows"), [("W-FRI", "1y", 200), ("ME", "5y", 150), ("ME", 24, 60)])
def test_weekly_and_monthly_data_work(freq, window, rows):
    returns = panel((rows, {}), (rows, {"h": 30}), freq=freq)
    found = core.scan(returns, replace(QUICK, window=window))
    assert rows_from(returns, found.breaks["date"][0], rows - 1) <= 5
    assert found.notes == ()


def test_a_short_series_is_told_the_longest_window_and_that_window_works():
    with pytest.raises(ValueError, match="longest window that fits is 150 observations"):
        core.scan(STEADY[:301], QUICK)
    assert core.scan(STEADY[:301], replace(QUICK, window=150)).profile["date"].nunique() == 1


def test_a_level_that_the_draws_cannot_reach_is_refused():
    with pytest.raises(ValueError, match="at least 999"):
        core.scan(STEADY, replace(QUICK, alpha=0.001))


def test_real_prices_break_in_the_autumn_of_2008_and_february_2020(us200):
    leading = searched(us200, core.Settings(scan_draws=99))[1]["date"][:4]
    assert leading.between("2008-09-01", "2008-11-30").any()
    assert leading.between("2020-02-01", "2020-02-29").any()


def test_a_planted_break_outranks_the_other_dates():
    returns = panel((1500, {}), (1500, {"h": 8}))
    dates = [returns.index[1499], returns.index[700], "1980-01-01"]
    ranks = core.rank_changes(returns, core.diagnose(returns, dates, QUICK)).set_index(["date", "component", "test"])
    assert len(ranks) == 12
    # Of the 2,601 dates, 400 have the break in a window, and only the middle 200 can come near its full size.
    assert ranks["rank"][dates[0], 1, "eigenvalue"] > 1 - 200 / 2601
    assert ranks["rank"][dates[1], 1, "eigenvalue"] < 1 - 200 / 2601


def test_a_panel_with_no_other_dates_gives_no_rank():
    short = STEADY[:410]
    assert core.rank_changes(short, core.diagnose(short, [short.index[205]], QUICK)).empty
