import numpy as np
import pandas as pd
import pytest

import data
from core import Settings, monitor
from core.monitoring.notices import find_notices
from core.monitoring.spans import Spans
from tests.core.monitoring.planted import MARKET, panel

HALF_YEAR = Settings(window=126)


def notices_in(returns, first):
    """All of them from that row on, without the cost of the alarms."""
    n = len(returns)
    found = find_notices(returns.to_numpy(), np.full(n, 1 / 252), np.arange(n) >= first, Spans(252, 252), "covariance")
    return [episode.notices for episode in found.episodes]


def test_a_shock_is_told_on_its_day_stands_for_five_more_and_is_one_episode_that_passes():
    returns = panel((400, MARKET))
    returns.iloc[[300, 303]] = np.outer([0.15, 0.3], -MARKET)
    returns.iloc[300, 4] = 0.2
    result, days = monitor(returns, HALF_YEAR, alarms_per_year=0.01), returns.index
    (notice,) = result.notices.query("@days[298] <= date <= @days[308]").itertuples()
    assert (notice.date, notice.kind, notice.drivers[:3], notice.break_date) == (days[300], "shock", "A04", days[299])
    assert (notice.last, notice.n_days, notice.outcome) == (days[303], 2, "passed")
    # The last large day leaves the month's volatility 21 days later.
    assert notice.eased_by >= days[324]
    profile = result.profile.set_index("date")
    assert list(profile.index[profile["episode"] == days[300]]) == list(days[300:309])
    assert "calm" not in set(profile.loc[days[300:309], "status"])
    assert result.drivers(days[300]).index[0] == "A04"
    then = monitor(returns, HALF_YEAR, alarms_per_year=0.01, as_of=days[300])
    assert f"{days[300]:%Y-%m-%d} was the most unusual day in the data so far" in then.sentence()
    assert (f"A04 (+{np.expm1(0.2):.1%})" in then.sentence(), then.notices["outcome"].iloc[-1]) == (True, "open")


def test_a_rise_in_all_volatility_is_told_within_a_month_and_lasts():
    returns = panel((900, MARKET))
    returns.iloc[600:] *= 2.5
    first = next(n for episode in notices_in(returns, 600) for n in episode if n.kind == "volatility")
    assert (first.row < 621, first.size) == (True, pytest.approx(2.5, rel=0.4))
    assert monitor(returns, HALF_YEAR).notices.query("date >= @returns.index[600]")["outcome"].iloc[0] == "lasted"


def test_a_wild_day_after_which_its_asset_goes_quiet_has_passed_and_says_how_rare_the_move_was():
    returns = panel((460, MARKET)).clip(-0.03, 0.03)
    returns.iloc[300:, 4] *= 0.1
    returns.iloc[[10, 300], 4] = 0.6, -0.5
    days = returns.index
    (notice,) = monitor(returns, HALF_YEAR).history.query("date == @days[300] and kind == 'shock'").itertuples()
    assert (notice.outcome, notice.eased_by) == ("passed", days[321])
    assert f"carried by A04 (−39.3%, its largest move since {days[10]:%Y-%m-%d})" in notice.sentence


def test_a_late_episode_of_a_storm_does_not_ease_before_the_storm_does():
    x = panel((800, MARKET)).clip(-0.03, 0.03).to_numpy(copy=True)
    x[400:430] *= 6
    x[430:560] *= 2.5
    x[[400, 470]] = np.outer([0.3, 0.4], MARKET)
    found = find_notices(x, np.full(800, 1 / 252), np.arange(800) >= 400, Spans(252, 252), "covariance")
    storm = [each for each in found.episodes if each.notices[0].row <= 470 and each.notices[0].carrier < 0]
    assert len(storm) >= 2
    assert [each.eased_by >= 560 for each in storm] == [True] * len(storm)


def test_one_asset_that_triples_its_volatility_is_named_once():
    returns = panel((700, MARKET))
    returns.iloc[600:, 11] *= 3
    (notice,) = [n for episode in notices_in(returns, 600) for n in episode if n.kind == "asset"]
    assert (notice.row < 621, list(notice.named), notice.size > 2) == (True, [11], True)


def test_notices_spend_their_budget_when_nothing_changes():
    episodes = len(notices_in(panel((378 + 40 * 252, MARKET)), 378))
    # The budgets add up to 2.4 a year, and some notices coincide.
    assert 2 * 40 - 3 * np.sqrt(80) < episodes < 2.4 * 40 + 3 * np.sqrt(96)


def test_the_last_month_is_measured_as_pandas_would_and_ranked_in_its_history():
    returns = panel((279, MARKET), (21, 6 * MARKET))
    result, month = monitor(returns, HALF_YEAR), returns.tail(21)
    volatility, pairs = month.std().median() * np.sqrt(252), month.corr().to_numpy()[np.triu_indices(20, 1)]
    assert list(result.profile.iloc[-1][["volatility", "correlation"]]) == pytest.approx([volatility, pairs.mean()])
    assert f"was {volatility:.0%} a year, higher than on" in result.conditions()
    assert f"correlation was {pairs.mean():.2f}, higher than on" in result.conditions()


@pytest.mark.parametrize("scale", ["covariance", "correlation"])
def test_the_franc_and_the_pound_lead_their_days(real_data, scale):
    currencies = data.read_panel(real_data / "ecb_fx_per_eur.csv").select(end="2016-06-24")
    result = monitor(currencies, Settings(scale=scale))
    drivers = result.notices.set_index("date")["drivers"]
    assert (drivers["2015-01-15"], drivers["2016-06-24"][:3]) == ("CHF", "GBP")
    assert all(
        "GBP" in names for names in result.alarms.loc[result.alarms["date"] == pd.Timestamp("2016-06-24"), "drivers"]
    )
    assert (scale == "covariance") or result.status == "alarm"
