import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core import Settings, monitor
from tests.core.monitoring.planted import MARKET, panel

ROWS = 330


def ragged(seed):
    """Listings, delistings, padding, holes, a peg, holidays, a second market and two changes, at random places."""
    rng = np.random.default_rng(seed)
    x = panel((170, MARKET), (70, 3 * MARKET), (ROWS - 240, MARKET[::-1]), seed=seed)
    for asset, row in enumerate(rng.integers(20, ROWS, 8)):
        part = slice(row) if asset < 2 else slice(row, row + 8) if asset < 4 else slice(row, None)
        x.iloc[part, asset] = 0 if asset % 2 else np.nan
    peg = rng.integers(ROWS)
    x.iloc[peg:, 8] = rng.choice([-1e-4, 0, 1e-4], ROWS - peg)
    x.iloc[rng.choice(ROWS, 6), :] = rng.choice([0, np.nan])
    x.iloc[rng.choice(ROWS, 9), -5:] = np.nan
    x.iloc[rng.integers(95, 125)] *= 30
    x.iloc[rng.integers(200, ROWS) :, 10] *= 6
    return x.mask(rng.random(x.shape) < 0.003)


@pytest.mark.parametrize("scale", ["covariance", "correlation"])
@settings(max_examples=6)
@given(seed=st.integers(0, 10**6), cuts=st.lists(st.integers(130, ROWS - 1), min_size=2, max_size=2))
def test_what_is_said_of_a_day_never_changes_when_later_days_are_added(scale, seed, cuts):
    returns, chosen = ragged(seed), Settings(window=60, scale=scale)
    whole = monitor(returns, chosen, alarms_per_year=2)
    assert len(whole.notices)
    for cut in cuts:
        # The earlier file has no column for an asset that had not yet been listed.
        earlier = monitor(returns.iloc[:cut].dropna(axis=1, how="all"), chosen, alarms_per_year=2)
        for name in ("profile", "alarms"):
            known = getattr(whole, name)
            pd.testing.assert_frame_equal(getattr(earlier, name), known[known["date"] <= earlier.date], rtol=1e-4)
        said = ["date", "kind", "size", "drivers", "largest_since", "break_date", "sentence"]
        pd.testing.assert_frame_equal(earlier.history[said], whole.history.query("date <= @earlier.date")[said])


def test_as_of_says_all_that_the_file_of_that_day_would_have():
    returns, chosen = ragged(1), Settings(window=60)
    day = monitor(returns, chosen).alarms["date"].iloc[-1]
    replayed, then = monitor(returns, chosen, as_of=day), monitor(returns.loc[:day], chosen)
    assert replayed.status == "alarm"
    assert (repr(replayed), replayed.notes, replayed.assets) == (repr(then), then.notes, then.assets)
    pd.testing.assert_frame_equal(replayed.gauges, then.gauges)


def test_a_calendar_window_is_counted_from_the_first_days_alone():
    returns = panel((300, MARKET))
    sparser = pd.concat([returns.iloc[:150], returns.iloc[150::2]])
    early, whole = (monitor(x, Settings(window="3m")).profile for x in (sparser.iloc[:150], sparser))
    pd.testing.assert_frame_equal(early, whole.iloc[: len(early)], rtol=1e-4)
