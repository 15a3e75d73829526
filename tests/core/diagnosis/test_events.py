import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import core
import data
from core.diagnosis import timeline_events
from core.diagnosis.events import events_frame
from core.simulation.models import FactorModel

MODEL = FactorModel.random(12, 0)
QUICK = core.Settings(window=120, n_factors=3, splits=1, draws=199, scan_draws=39, runs=12)
AT = 400


def dated(x, freq="B"):
    return pd.DataFrame(x / 100, index=pd.date_range("2000-01-03", periods=len(x), freq=freq)).add_prefix("A")


def steady(n=900, seed=0):
    return MODEL.sample(n, seed, tails="t8")


def verdict(x, row=AT, **changes):
    frame = dated(x)
    return core.diagnose(frame, frame.index[row - 1], replace(QUICK, **changes)).verdict(frame.index[row - 1])


def quoted(text):
    return [float(figure) for figure in re.search(r"from ([\d.]+)%.*? to ([\d.]+)%", text).groups()]


def test_all_volatility_tripling_is_a_shift_with_its_size_that_has_not_come_back():
    x = steady()
    x[AT:] *= 3
    found = verdict(x)
    assert (found.event, found.name, found.asset, found.back_by) == ("volatility", "Volatility shift", None, None)
    before, after = quoted(found.headline)
    assert after / before == pytest.approx(3, rel=0.25)
    assert before == pytest.approx(np.median(x[:AT].std(axis=0)) * np.sqrt(252), rel=0.2)
    assert "chance" not in found.headline


def test_an_old_jump_does_not_turn_a_rise_in_volatility_into_a_fall():
    x = steady()
    x[AT:, 7] *= 6
    x[AT - 100, 7] = 150
    before, after = quoted(verdict(x, scale="correlation").headline)
    assert after / before == pytest.approx(6, rel=0.5)


def test_a_storm_that_passes_says_when_it_was_back():
    x = steady()
    x[AT : AT + 40] *= 4
    found = verdict(x)
    assert found.event == "volatility"
    assert 40 <= dated(x).index.get_loc(found.back_by) - AT <= 80


@pytest.mark.parametrize("scale", ["covariance", "correlation"])
def test_one_assets_volatility_is_an_event_that_names_it(scale):
    x = steady()
    x[AT:, 7] *= 5
    found = verdict(x, scale=scale)
    assert (found.asset, found.event in ("asset", "structure")) == ("A7", True)
    assert "A7" in found.headline.split(".")[0]


def test_one_wild_day_is_a_shock_carried_by_its_asset_or_by_none():
    x = steady()
    x[AT, 3], x[700] = 60, 12 * x[700] / x[700].std()
    one, every = verdict(x), verdict(x, 700)
    assert (one.event, one.asset, one.event_date) == ("shock", "A3", one.date)
    assert (every.event, every.asset) == ("shock", None)
    assert f"Moves on {dated(x).index[700]:%Y-%m-%d}" in every.headline


def test_a_short_monthly_panel_can_have_a_shock():
    x = steady(170)
    x[120] *= 10 / x[120].std()
    frame = dated(x, "ME")
    assert core.diagnose(frame, frame.index[119], replace(QUICK, window=36)).verdicts()["event"][0] == "shock"


def test_a_lasting_turn_is_not_said_to_have_come_back():
    x = np.vstack([steady(AT), MODEL.changed(theta=80).sample(500, 1)])
    found = verdict(x)
    assert (found.event, found.back_by) == ("structure", None)


@pytest.mark.parametrize("scale", ["covariance", "correlation"])
def test_two_assets_whose_correlation_changes_sign_break_and_are_told_so(scale):
    z, rho = np.random.default_rng(0).normal(size=(2, 900)), np.where(np.arange(900) < AT, -0.6, 0.6)
    frame, chosen = dated(np.c_[z[0], rho * z[0] + 0.8 * z[1]]), replace(QUICK, scale=scale, n_factors="auto")
    found = core.diagnose(frame, frame.index[AT - 1], chosen)
    assert list(found.verdicts()["verdict"]) == ["break"]
    assert "changed sign" in found.summary()
    assert abs(frame.index.get_loc(core.scan(frame, chosen).breaks["date"][0]) - AT) <= 10


def test_a_young_panel_that_no_asset_covers_keeps_its_events_and_regimes():
    x = np.vstack([steady(1100), MODEL.changed(h=12).sample(400, 1)])
    x = np.hstack([x, x[:, ::-1] + steady(1500, 5)[:, :1]])
    x[900:, 12:], x[:500, :12] = np.nan, np.nan
    frame = dated(x)
    found = core.scan(frame, QUICK)
    breaks = found.events.query("kind == 'structure' and counted")["date"]
    assert frame.index.get_indexer(breaks) == pytest.approx([1099], abs=10)
    assert list(found.regimes["end"]) == [*breaks, frame.index[-1]]
    assert found.regimes["share"].iloc[1] > 0.6
    assert "Gradual changes were not sought" in found.summary()


def test_the_nearest_past_quarters_are_those_of_the_same_regime():
    other = MODEL.changed(h=10, theta=60)
    frame = dated(
        np.vstack([steady(300), other.sample(250, 1, tails="t8"), steady(400, 2), other.sample(70, 3, tails="t8")])
    )
    found = core.scan(frame, QUICK).analogues()
    middles = (frame.index.get_indexer(found["start"]) + frame.index.get_indexer(found["end"])) / 2
    assert ((middles > 300) & (middles < 550)).tolist() == [True] * 3
    gaps = (frame[-63:].corr() - frame[found["start"][0] : found["end"][0]].corr()).to_numpy()
    assert found["distance"][0] == pytest.approx(np.sqrt(np.mean(gaps[np.triu_indices(12, 1)] ** 2)))


def test_pure_noise_seldom_has_a_counted_event_but_a_shock():
    draws = 30
    lists = (timeline_events(dated(MODEL.sample(400, seed)), QUICK) for seed in range(draws))
    counted = [(events["counted"] & (events["kind"] != "shock")).any() for events in lists]
    assert np.mean(counted) < 0.05 + 3 * np.sqrt(0.05 * 0.95 / draws)


def plant(x, change, at, rng):
    if change in ("strength", "turn"):
        x[at:] = MODEL.changed(**({"h": 8} if change == "strength" else {"theta": 70})).sample(len(x) - at, rng)
    elif change == "growth":
        x += np.outer(rng.normal(size=len(x)) * np.linspace(0, 2, len(x)), MODEL.loadings[:, 0])
    else:
        x[{"storm": np.s_[at : at + 50], "asset": np.s_[at:, 2], "day": np.s_[at]}[change]] *= 5


@settings(max_examples=10)
@given(
    st.lists(
        st.tuples(st.sampled_from(["strength", "turn", "growth", "storm", "asset", "day"]), st.integers(30, 670)),
        min_size=1,
        max_size=4,
    ),
    st.sampled_from(["covariance", "correlation"]),
    st.sampled_from([0.05, 0.1]),
    st.integers(0, 99),
)
def test_the_scan_and_the_verdicts_tell_one_story(changes, scale, alpha, seed):
    rng, cache = np.random.default_rng(seed), {}
    x = MODEL.sample(700, rng, garch=0.9)
    for change, at in sorted(changes, key=lambda pair: pair[1]):
        plant(x, change, at, rng)
    x[: rng.integers(200), :2] = np.nan
    frame, chosen = dated(x), replace(QUICK, scale=scale, alpha=alpha, stop_at_neighbours=False)
    scan = core.scan(frame, chosen, cache=cache)
    events, sharp = scan.events.set_index("date"), scan.events.query("kind != 'gradual'")
    assert events.index.is_monotonic_increasing
    assert events.index.is_unique
    assert list(events["p_value"].isna()) == list(events["kind"] == "shock")
    assert scan.events.eval("earliest <= date <= latest").all()
    assert set(scan.breaks["date"]) <= set(events.index)
    assert "elsewhere" not in set(scan.breaks["verdict"])

    near = [min(at + off, 698) for _, at in changes for off in (-15, -1, 20)]
    verdicts = (
        core.diagnose(frame, [*sharp["date"], *frame.index[near]], chosen, cache=cache).verdicts().set_index("date")
    )
    own = verdicts.loc[sharp["date"], ["event", "event_date", "asset", "back_by"]].reset_index(drop=True)
    listed = sharp[["kind", "date", "asset", "back_by"]].set_axis(own.columns, axis=1).reset_index(drop=True)
    pd.testing.assert_frame_equal(own, listed)
    assert set(verdicts["event_date"].dropna()) <= set(events.index)
    assert (events.loc[verdicts.query("verdict == 'elsewhere'")["break_date"], "kind"] == "structure").all()
    assert list(verdicts["event"] == "structure") == list(verdicts["verdict"] == "break")
    ranks = scan.pvalues.set_index("date")
    pd.testing.assert_frame_equal(verdicts[ranks.columns], ranks.loc[verdicts.index])


def test_a_possible_event_that_holds_a_shock_is_ranked_by_its_size():
    days = pd.bdate_range("2020-01-01", periods=3)
    rows = zip(days, (0.01, 0.3, 0.3), (5, 9, 7), (False, False, True), strict=True)
    found = [dict(zip(("date", "p_value", "prominence", "shock"), row, strict=True)) for row in rows]
    table = events_frame(found, days, 0.05)
    assert (list(table["rank"]), list(table["counted"])) == ([2, 3, 1], [True, False, False])


def test_a_crash_that_is_part_of_a_weak_break_is_still_counted(real_data):
    returns = data.read_panel(real_data / "30_Industry_Portfolios_daily_CSV.zip").returns["1975":"1995"]
    largest = timeline_events(returns, core.Settings(splits=1, draws=199)).set_index("rank").loc[1]
    assert (f"{largest['date']:%Y-%m}", largest["counted"]) == ("1987-10", True)


def test_the_end_of_the_francs_floor_names_the_franc(real_data):
    found = core.diagnose(data.read_panel(real_data / "ecb_fx_per_eur.csv"), "2015-01-14", core.Settings(splits=1))
    assert tuple(found.verdicts().loc[0, ["asset", "back_by"]]) == ("CHF", pd.NaT)
    assert quoted(found.summary()) == pytest.approx([2, 17], abs=1)


def test_the_end_of_the_korunas_floor_is_one_event_on_its_own_day():
    """The rate stood still from February 2017, and the floor ended on 6 April."""
    panel = data.example_panel("currencies").select(end="2024-12-31")
    events = timeline_events(panel, replace(QUICK, window="1y", scale="correlation"))
    assert list(events.query("asset == 'CZK' and '2016' < date < '2018'")["date"]) == [pd.Timestamp("2017-04-05")]
