import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from core.preparation import cover, moving_equalised, prepare
from tests.core.preparation.made_up import QUICK, returns, thinned, with_holidays

PRICES = returns().cumsum()
DATE = "2019-12-31"
MARKETS = {
    "halves": [slice(8), slice(8, 16)],
    "three": [slice(8), slice(8, 13), slice(13, 16)],
    "one abroad": [slice(12, 16)],
}
SPANNING = {
    "each market's own returns": lambda prices: prices.ffill().diff().where(prices.notna()),
    "prices carried forward": lambda prices: prices.ffill().diff(),
}


@pytest.mark.parametrize("markets", MARKETS)
@pytest.mark.parametrize("made", SPANNING)
def test_returns_span_every_markets_holidays_for_all_assets_alike(markets, made):
    prices = with_holidays(PRICES, MARKETS[markets])
    found = prepare(SPANNING[made](prices)).to_frame()
    pd.testing.assert_frame_equal(found, prices.dropna().diff()[1:], check_freq=False)


@pytest.mark.parametrize("markets", MARKETS)
def test_where_the_return_after_a_holiday_is_lost_no_other_asset_keeps_it(markets):
    given = with_holidays(PRICES, MARKETS[markets]).diff()
    pd.testing.assert_frame_equal(prepare(given).to_frame(), given.dropna(), check_freq=False)


@pytest.mark.parametrize("made", SPANNING)
@pytest.mark.parametrize("stocks", [3, 13])
def test_coins_carry_their_weekend_into_monday(made, stocks):
    prices = returns(freq="D").cumsum()
    prices.iloc[prices.index.day_of_week > 4, :stocks] = np.nan
    found = prepare(SPANNING[made](prices)).to_frame()
    pd.testing.assert_frame_equal(found, prices.dropna().diff()[1:], check_freq=False)


def test_every_analysis_keeps_both_markets():
    frame = with_holidays(PRICES, MARKETS["halves"]).ffill().diff()
    result = core.diagnose(frame, DATE, QUICK).results[0]
    assert result.comparison.assets == cover(prepare(frame), QUICK).assets == tuple(PRICES)
    assert "count towards the next common day" in " ".join(result.notes)


@pytest.mark.parametrize("value", [np.nan, 0.0])
@pytest.mark.parametrize(("d", "share"), [(12, 0.02), (200, 0.005), (200, 0.03)])
def test_holes_at_random_cost_no_day(value, d, share):
    frame = returns(1500, d)
    assert prepare(frame.mask(np.random.default_rng(0).random(frame.shape) < share, value)).closed.empty


def test_neither_a_duplicate_nor_a_shared_suspension_is_a_market():
    frame = returns()
    frame.iloc[::40, 0] = 0
    frame["A1"] = frame["A0"]
    frame.iloc[100:130, 2:6] = np.nan
    assert prepare(frame).closed.empty


def test_a_thin_panel_keeps_its_days_and_assets_and_is_offered_weeks():
    frame = thinned(PRICES).ffill().diff()[1:]
    prepared = prepare(frame)
    assert prepared.closed.equals(frame.index[(frame == 0).all(axis=1)])
    assert not prepared.padded.any()
    for warnings in (core.diagnose(frame, DATE, QUICK)[DATE].warnings, cover(prepared, QUICK).warnings):
        assert [c.remedy.changes for c in warnings if "Thin trading" in c.text] == [{"resample": "weekly"}]


def test_a_market_that_closes_later_is_offered_weeks():
    rng = np.random.default_rng(0)
    news = rng.standard_normal((521, 2))
    early, late = news[:-1, 1] + news[1:, 0], news[1:].sum(axis=1)
    frame = returns() * 0 + np.repeat(np.c_[early, late], 8, axis=1) + rng.standard_normal((520, 16))
    (caution,) = cover(prepare(frame), QUICK).warnings
    assert "a day later" in caution.text
    assert caution.remedy.changes == {"resample": "weekly"}
    assert not cover(prepare(frame.resample("W-FRI").sum()), QUICK).warnings


def test_autocorrelation_that_all_assets_share_is_no_lead():
    frame = returns()
    assert not cover(prepare((frame + 0.4 * frame.shift())[1:]), QUICK).warnings


@pytest.mark.parametrize(
    ("rows", "reason"), [(slice(330, None), "missing"), (slice(70), "missing"), (slice(261, None), "constant")]
)
def test_padded_assets_are_named_and_left_out_of_a_date_and_a_period_alike(rows, reason):
    frame = returns()
    frame.iloc[rows, :2] = 0
    result, clean = (core.diagnose(x, DATE, QUICK)[DATE] for x in (frame, frame.iloc[:, 2:]))
    covered = cover(prepare(frame), QUICK)
    assert result.left_out_assets == {"A0": reason, "A1": reason}
    assert result.comparison.assets == covered.assets
    assert all("A0 and A1" in " ".join(notes) for notes in (result.notes, covered.notes))
    pd.testing.assert_frame_equal(result.comparison.to_frame(), clean.comparison.to_frame())


def test_a_week_without_a_change_is_not_padding():
    frame = returns()
    frame.iloc[100:105, 0] = 0
    np.testing.assert_array_equal(prepare(frame).values, frame)


@given(
    seed=st.integers(0, 10**6), rows=st.integers(60, 399), made=st.sampled_from([*SPANNING.values(), pd.DataFrame.diff])
)
def test_looking_only_back_no_day_depends_on_a_later_one(seed, rows, made):
    rng = np.random.default_rng(seed)
    frame = made(with_holidays(PRICES[:400], MARKETS["three"], seed=seed))
    for asset in rng.choice(16, 4):
        frame.iloc[slice(*sorted(rng.integers(-50, 450, 2).clip(0))), asset] = rng.choice([0, np.nan])
    part, whole = (prepare(x, past_only=True) for x in (frame[:rows], frame))
    pd.testing.assert_frame_equal(part.to_frame(), whole.to_frame().loc[: frame.index[rows - 1]], check_freq=False)
    equalised = [moving_equalised(p.values, 63, trailing=True)[: len(part.days)] for p in (part, whole)]
    np.testing.assert_allclose(*equalised, rtol=1e-9)


def test_looking_only_back_finds_the_holidays_and_the_padding_once_it_has_seen_them():
    prices = with_holidays(PRICES, MARKETS["halves"])
    frame = prices.ffill().diff()
    frame.iloc[400:, 0] = 0
    found = prepare(frame, past_only=True).to_frame()
    expected = prices.dropna().diff()["2019-08":]
    pd.testing.assert_frame_equal(found["2019-08":].iloc[:, 1:], expected.iloc[:, 1:], check_freq=False)
    assert found["A0"][frame.index[415] :].isna().all()


def test_holidays_are_found_among_prices_that_also_stand_still_on_their_own():
    prices = with_holidays(PRICES, MARKETS["halves"])
    frame = prices.ffill().diff().mask(np.random.default_rng(1).random(prices.shape) < 0.04, 0)
    assert prepare(frame).days.equals(prices.dropna().index[1:])


def test_prices_with_holidays_are_still_known_for_prices():
    with pytest.warns(UserWarning, match="move like prices"):
        prepare(with_holidays(100 * np.exp(PRICES), MARKETS["halves"]))


def test_cash_that_accrues_on_holidays_is_still_constant():
    frame = with_holidays(PRICES, [slice(None)]).ffill().diff().assign(cash=1e-4)
    assert core.diagnose(frame, DATE, QUICK)[DATE].left_out_assets == {"cash": "constant"}
