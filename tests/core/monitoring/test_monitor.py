import pickle

import numpy as np
import pandas as pd
import pytest

import data
from core import InputError, Settings, monitor
from tests.core.monitoring.planted import MARKET, panel

SHORT = Settings(window=60)


@pytest.fixture(scope="module")
def returns():
    return panel((300, MARKET), (20, 4 * MARKET)).add_prefix("<b>A&B")


def test_the_result_prints_pickles_and_hands_out_copies(returns):
    result = pickle.loads(pickle.dumps(monitor(returns, SHORT)))
    assert list(result.alarms)[:5] == ["date", "since", "component", "test", "evidence"]
    assert repr(result).startswith(f"Alarm on {returns.index[-1]:%Y-%m-%d}, standing since")
    assert ("&lt;b&gt;A&amp;B" in result._repr_html_(), "<b>" in result._repr_html_()) == (True, False)
    profile, parts = result.profile, result.drivers(result.alarms["date"].iloc[-1])
    profile["evidence"], parts[:] = 0.0, 0.0
    assert (result.profile["evidence"].max() > 1, result.drivers(result.alarms["date"].iloc[-1]).iloc[0] > 0) == (
        True,
        True,
    )
    with pytest.raises(InputError, match="No alarm rang on 2010-01-05"):
        result.drivers("2010-01-05")


def test_watch_is_the_evidence_past_its_threshold_with_no_alarm_or_notice(returns):
    days = monitor(returns, SHORT).profile
    quiet = days[days["alarm"].isna() & days["episode"].isna()]
    assert (quiet["evidence"] < 1).all()
    assert ((quiet["evidence"] > quiet["watch_level"]) == (quiet["status"] == "watch")).all()
    day = quiet.loc[quiet["status"] == "watch", "date"].iloc[0]
    assert monitor(returns, SHORT, as_of=day).sentence().startswith(f"Watch on {day:%Y-%m-%d}: ")


def test_the_cache_serves_only_the_same_replay(returns):
    cache, steps = {}, []
    monitor(returns, SHORT, cache=cache)
    monitor(returns, Settings(window=60, seed=3, alpha=0.1), cache=cache, progress=lambda *step: steps.append(step))
    assert not steps
    monitor(returns, SHORT, cache=cache, alarms_per_year=1)
    monitor(returns, Settings(window=60, scale="correlation"), cache=cache)
    # Three replays of the alarms, and the notices of two scales, which no budget changes.
    assert len(cache) == 5


@pytest.mark.parametrize("scale", ["covariance", "correlation"])
def test_too_little_history_says_how_much_is_needed_and_that_much_is_enough(scale):
    returns, settings = panel((379, MARKET)), Settings(scale=scale)
    with pytest.raises(InputError, match=r"378 days .* needs 379") as refused:
        monitor(returns.iloc[:-1], settings)
    assert len(monitor(returns.iloc[:-1], Settings(scale=scale, **refused.value.remedy.changes)).profile)
    result = monitor(returns, settings)
    assert (len(result.profile), result.alarms.shape[0] < 2) == (1, True)
    assert "extrapolated from 1.0 years" in result.warnings[0].text


def test_the_history_that_the_warning_asks_for_ends_it():
    returns = panel((4 * 252, MARKET))
    assert "About 4 years" in monitor(returns.iloc[:400]).warnings[0].text
    assert not monitor(returns).warnings


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(({"alarms_per_year": value}, "a number from 0.01 to 12") for value in (0, -1, np.nan, 13, "1", True)),
        ({"as_of": "01/02/2010"}, "could mean more than one"),
        *(
            ({"as_of": day, "settings": SHORT}, "first status is on 2010-05-10. Choose a later day")
            for day in ("1999-01-01", "2010-05-07")
        ),
        ({"settings": Settings(window=10)}, "only 10 rows"),
    ],
)
def test_bad_options_are_refused_in_words(returns, options, message):
    with pytest.raises(InputError, match=message):
        monitor(returns, **options)


def test_there_is_no_status_for_a_day_without_two_assets(returns):
    dying = returns.copy()
    dying.iloc[250:, 1:] = np.nan
    with pytest.raises(InputError, match="has not had them since") as refused:
        monitor(dying, SHORT)
    assert len(monitor(dying.loc[: refused.value.remedy.changes["end"]], SHORT).assets) == 20


@pytest.mark.parametrize("scale", ["covariance", "correlation"])
@pytest.mark.parametrize(
    "make",
    [
        lambda x: x.iloc[:, :2],
        lambda x: x.iloc[:, :5].assign(flat=0.001, empty=np.nan, copy=x.iloc[:, 0]),
        lambda x: pd.DataFrame(np.outer(x.iloc[:, 0], np.arange(1, 9)), x.index),
        lambda x: x * 1e-150,
        lambda x: x.mask(np.outer(np.arange(len(x)) == 200, np.arange(20) == 0), 1e9),
        lambda x: x.round(2),
    ],
    ids=["two assets", "useless assets", "one factor alone", "tiny", "a wild cell", "coarse"],
)
@pytest.mark.filterwarnings("error")
def test_odd_panels_give_finite_evidence_on_every_day(returns, make, scale):
    result = monitor(make(returns), Settings(window=60, scale=scale, n_components=8))
    assert result.profile["date"].iloc[-1] == returns.index[-1]
    assert np.isfinite(result.profile["evidence"]).all()
    assert "nan" not in " ".join([result.summary(), *result.history["sentence"]]).lower().replace("%", " ").split()


def test_prices_void_every_sentence(returns):
    with pytest.warns(UserWarning, match="like prices"):
        result = monitor(100 * np.exp(returns.cumsum()), SHORT)
    assert all("mean nothing" in text for text in (result.sentence(), *result.history["sentence"]))


def test_levels_are_watched_by_their_changes(returns, tmp_path):
    (returns.cumsum() - 0.05).to_csv(tmp_path / "yields.csv", index_label="Date")
    result = monitor(data.read_panel(tmp_path / "yields.csv", kind="levels"), SHORT)
    pd.testing.assert_frame_equal(result.alarms, monitor(returns.iloc[1:], SHORT).alarms, rtol=1e-4)
    assert (result.status, "return" in repr(result)) == ("alarm", False)
