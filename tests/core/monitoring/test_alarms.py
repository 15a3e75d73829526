import numpy as np
import pytest

from core import Settings, monitor
from tests.core.monitoring.planted import ASSETS, MARKET, SECTOR, after, panel

PAST = 700
HALF_YEAR = Settings(window=126)


def true_share(market):
    values = np.linalg.eigvalsh(np.outer(market, market) + np.outer(SECTOR, SECTOR) + np.eye(ASSETS))
    return values[-1] / values.sum()


def test_a_rise_in_strength_is_dated_named_and_sized():
    returns = panel((PAST, MARKET), (40, 3 * MARKET))
    result = monitor(returns, HALF_YEAR)
    (alarm,) = after(result, returns, PAST).itertuples()
    assert (result.status, alarm.component, alarm.test, alarm.change) == ("alarm", 1, "eigenvalue", "strengthened")
    assert (alarm.row < 20, abs(alarm.onset) <= 5, alarm.evidence >= 1) == (True, True, True)
    assert alarm.share_before == pytest.approx(true_share(MARKET), abs=0.1)
    assert alarm.share_after == pytest.approx(true_share(3 * MARKET), abs=0.1)
    assert returns.index.get_loc(alarm.break_date) == PAST + alarm.onset - 1
    spans = f"the {alarm.row - alarm.onset + 1} days from {alarm.since:%Y-%m-%d} to the alarm, against the 126 days"
    assert spans in result.sentences()[-1]


def test_a_component_that_weakens_is_named_and_sized():
    returns = panel((400, 3 * MARKET), (60, MARKET))
    result = monitor(returns, HALF_YEAR)
    alarm = next(after(result, returns, 400).itertuples())
    assert (alarm.component, alarm.test, alarm.change, abs(alarm.onset) <= 10) == (1, "eigenvalue", "weakened", True)
    assert alarm.share_before == pytest.approx(true_share(3 * MARKET), abs=0.1)
    assert alarm.share_after == pytest.approx(true_share(MARKET), abs=0.15)


def test_one_wild_asset_gets_a_notice_and_leads_no_alarm():
    returns = panel((500, MARKET))
    returns.iloc[400:, 7] *= 8
    result = monitor(returns, HALF_YEAR)
    assert result.notices.query("date >= @returns.index[400]")["drivers"].iloc[0] == "A07"
    assert not result.alarms["drivers"].str.startswith("A07").any()


def test_a_change_of_betas_names_the_assets_that_changed():
    flipped = np.where(np.isin(np.arange(ASSETS), [3, 10, 17]), -MARKET, MARKET)
    angles = []
    for seed in range(8):
        returns = panel((300, MARKET), (50, flipped), seed=seed)
        result = monitor(returns, HALF_YEAR)
        for alarm in after(result, returns, 300).head(1).itertuples():
            parts = result.drivers(alarm.date)
            assert parts.sum() == pytest.approx(1)
            if (alarm.component, alarm.test, set(parts.index[:3])) == (1, "direction", {"A03", "A10", "A17"}):
                angles.append(alarm.angle)
    # It rings on some ten days, which now and then put a bystander among the three, or show only a weaker old axis.
    assert len(angles) >= 4
    assert np.mean(angles) == pytest.approx(np.degrees(np.arccos(flipped @ MARKET / (MARKET @ MARKET))), abs=12)


def test_a_lasting_change_rings_once_and_stands_until_it_has_become_the_baseline():
    returns = panel((PAST, MARKET), (230, 3 * MARKET))
    result = monitor(returns, HALF_YEAR, alarms_per_year=0.2)
    (alarm,) = after(result, returns, PAST).itertuples()
    assert 63 < (result.profile["alarm"] == alarm.date).sum() < 126 + 63
    assert result.status != "alarm"


@pytest.mark.parametrize(
    ("second", "test"),
    [(12 * MARKET, "eigenvalue"), (3 * MARKET * np.resize([1, 1, 1, 1, -1], ASSETS), "direction")],
    ids=["the same feature", "another"],
)
def test_an_open_alarm_does_not_hide_a_new_one(second, test):
    returns = panel((PAST, MARKET), (50, 3 * MARKET), (30, second))
    result = monitor(returns, HALF_YEAR)
    first, new = after(result, returns, PAST).itertuples()
    standing = result.profile.set_index("date")["alarm"]
    assert (standing[first.date : new.date].iloc[:-1] == first.date).all()
    assert (new.test, 50 <= new.row < 80, abs(new.onset - 50) <= 8) == (test, True, True)
    assert standing.iloc[-1] == new.date


def test_a_huge_change_does_not_deafen_it_to_the_next():
    returns = panel((400, MARKET), (300, 10 * MARKET), (30, 30 * MARKET[::-1]))
    assert monitor(returns, HALF_YEAR).status == "alarm"


@pytest.mark.parametrize("scale", ["covariance", "correlation"])
def test_listings_and_delistings_do_not_ring_it(scale):
    """The assets that come and go are the ones that make PC1, so a monitor that mixed sets would ring every time."""
    rung = 0
    for seed in range(6):
        returns = panel((420, np.where(np.arange(ASSETS) < 9, 4, 0.3) * MARKET), seed=seed)
        returns.iloc[260:, :3], returns.iloc[300:, 3:6], returns.iloc[:250, 6:9] = np.nan, 0, np.nan
        result = monitor(returns, Settings(window=60, scale=scale), alarms_per_year=0.25)
        assert result.assets == tuple(returns.columns[6:])
        rung += len(after(result, returns, 250))
    # By the budget one alarm is expected in all, and over four have a chance of 0.4%.
    assert rung <= 4


def test_units_and_the_order_of_assets_and_a_rise_in_all_volatility_change_nothing():
    returns = panel((330, MARKET))
    other = returns.iloc[:, ::-1] * np.where(np.arange(330) < 250, 1e4, 3e4)[:, None]
    plain, scaled = (monitor(x, Settings(window=60)).profile for x in (returns, other))
    early = plain["date"] < returns.index[250]
    np.testing.assert_allclose(scaled["evidence"][early], plain["evidence"][early], atol=1e-3)
    # Only the centre, which is not scaled with the days, differs.
    assert np.abs(scaled["evidence"] - plain["evidence"]).mean() < 0.05


def test_it_spends_its_budget_when_nothing_changes():
    profiles = [monitor(panel((1300, MARKET), seed=seed), HALF_YEAR, alarms_per_year=2).profile for seed in range(8)]
    expected = 2 * sum(map(len, profiles)) / 252
    assert sum(each["alarm"].nunique() for each in profiles) == pytest.approx(expected, abs=3 * np.sqrt(expected))


@pytest.mark.parametrize(("freq", "past", "baseline"), [("W-FRI", 400, "52 weeks"), ("ME", 200, "36 months")])
def test_weekly_and_monthly_data_ring_in_their_own_units(freq, past, baseline):
    returns = panel((past, MARKET), (12, 6 * MARKET), freq=freq)
    result = monitor(returns)
    assert (result.status, result.spans["baseline"]) == ("alarm", baseline)
    assert after(result, returns, past)["change"].iloc[0] == "strengthened"


def test_real_stocks_ring_within_the_budget_and_in_the_crash_of_2020(us200):
    result = monitor(us200)
    assert 0.25 <= len(result.alarms) / (len(result.profile) / 252) <= 1
    assert result.alarms["date"].between("2020-02-24", "2020-03-09").any()
    assert not result.alarms["drivers"].str.startswith("PCG").any()
    notices = result.notices
    assert (1 <= len(notices) / (len(result.profile) / 252) <= 3, "PCG" in set(notices["drivers"])) == (True, True)
    assert notices["date"].between("2020-02-21", "2020-03-31").sum() == 1


def test_the_largest_budget_leaves_most_days_out_of_alarm(us200):
    result = monitor(us200.iloc[:2000, :40], alarms_per_year=12)
    assert (result.profile["status"] == "alarm").mean() <= 0.5
    assert "would run together" in result.warnings[0].text
