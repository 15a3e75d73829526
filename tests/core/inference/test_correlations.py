"""Every bound on a rate allows three Monte Carlo errors."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import spearmanr

import core
from core.inference import clusters
from core.inference.comparison import correlation_finding, correlation_pvalue
from core.inference.correlations import rolling_correlation
from core.inference.pairs import Pairs

QUICK = core.Settings(n_factors=1, splits=1, draws=199)


def sample(rng, rho, d=2, n=252):
    """t₃ returns, uncorrelated but for the first two assets."""
    matrix = np.eye(d)
    matrix[0, 1] = matrix[1, 0] = rho
    x = rng.standard_normal((n, d)) @ np.linalg.cholesky(matrix).T / np.sqrt(rng.chisquare(3, (n, 1)))
    return pd.DataFrame(x, columns=[f"A{i}" for i in range(d)])


def pairs(before, after):
    return Pairs(before.to_numpy(), after.to_numpy(), tuple(before.columns), QUICK, True)


@pytest.fixture(scope="module")
def windows():
    rng = np.random.default_rng(0)
    return sample(rng, -0.5, 6), sample(rng, 0.4, 6)


@pytest.fixture(scope="module")
def comparison(windows):
    return core.compare(*windows, QUICK)


def test_the_figures_are_spearmans_and_pearsons(windows, comparison):
    table = comparison.correlations()
    assert list(table.columns[:5]) == ["a", "b", "before", "after", "p_value"]
    assert len(table) == 15
    assert table.loc[0, ["a", "b", "rejected"]].tolist() == ["A0", "A1", True]
    for row in table.itertuples():
        x = windows[1]
        assert row.after == pytest.approx(2 * np.sin(np.pi / 6 * spearmanr(x[row.a], x[row.b]).statistic))
        assert row.plain_before == pytest.approx(windows[0][row.a].corr(windows[0][row.b]))


def test_one_wild_day_moves_only_the_plain_correlation(windows, comparison):
    after = windows[1].copy()
    after.iloc[7, 2:4] = 1e3
    clean, wild = (
        t.set_index(["a", "b"]).loc["A2", "A3"] for t in (comparison.correlations(), pairs(windows[0], after).table)
    )
    assert wild["plain_after"] > 0.99
    assert wild["after"] == pytest.approx(clean["after"], abs=0.03)


def test_units_the_order_of_assets_and_swapped_windows_change_nothing(windows, comparison):
    before, after = windows
    other = pairs(after.iloc[:, ::-1] * 1e-12, before.iloc[:, ::-1] * np.logspace(0, 9, 6)).table
    table = comparison.correlations()
    assert list(other["a"]) == list(table["b"])
    np.testing.assert_allclose(other[["after", "before", "p_value"]], table[["before", "after", "p_value"]])


def test_chosen_assets_give_what_they_give_alone(windows, comparison):
    alone = pairs(*(x[["A0", "A1", "A4"]] for x in windows)).table
    pd.testing.assert_frame_equal(comparison.correlations(assets=["A4", "A0", "A1"]).drop(columns="rejected"), alone)
    with pytest.raises(core.InputError, match="XYZ was not compared"):
        comparison.correlations(assets=["A0", "XYZ"])


def test_groups_are_their_members_averages(windows, comparison):
    groups = {"A0": "x", "A2": "x", "A1": "y", "A3": "y"}
    table, x = comparison.correlations(groups).set_index(["a", "b"]), windows[0]
    assert len(table) == 3
    assert table.loc[("x", "y"), "plain_before"] == pytest.approx((x["A0"] + x["A2"]).corr(x["A1"] + x["A3"]))
    with pytest.raises(core.InputError, match="all in one group"):
        comparison.correlations({})


def test_doubled_volatility_flags_few_pairs_and_a_changed_pair_comes_first():
    draws, rng = 150, np.random.default_rng(1)
    alarms = [pairs(sample(rng, 0.6, 8), 2 * sample(rng, 0.6, 8)).test.pvalues.min() <= 0.05 for _ in range(draws)]
    assert np.mean(alarms) < 0.05 + 3 * np.sqrt(0.05 * 0.95 / draws)
    firsts = [pairs(sample(rng, -0.4, 20), sample(rng, 0.2, 20)).table.iloc[0] for _ in range(40)]
    found = [(row.a, row.b) == ("A0", "A1") and row.p_value <= 0.05 for row in firsts]
    assert np.mean(found) > 0.9 - 3 * np.sqrt(0.09 / 40)


def test_copies_and_constants_are_no_finding(windows):
    table = pairs(*(x[["A2"]].assign(copy=3 * x["A2"], flat=0.01) for x in windows)).table
    assert table.loc[0, ["b", "before", "p_value"]].tolist() == ["copy", pytest.approx(1), 1]
    assert table.loc[1:, ["before", "p_value"]].isna().all(axis=None)


def test_a_wide_panel_lists_its_largest_changes_untested_and_clusters_follow_the_blocks():
    rng, block = np.random.default_rng(2), np.arange(300) % 3
    before, after = (pd.DataFrame(rng.normal(size=(90, 300)) + 2 * rng.normal(size=(90, 3))[:, block]) for _ in "ab")
    after[299] = -after[5]
    wide = pairs(before.add_prefix("A"), after.add_prefix("A"))
    assert len(wide.table) == 100
    assert wide.table["p_value"].isna().all()
    assert wide.table.loc[0, ["a", "b"]].tolist() == ["A5", "A299"]
    assert (wide.table["b"] == "A299").sum() >= 99
    found = pd.Series(block[:-1]).groupby(list(clusters.clusters(wide).values())[:-1]).nunique()
    assert (found == 1).all()
    order = clusters.clustered_order(wide.among(wide.names[:30]))
    assert np.count_nonzero(np.diff(block[order])) == 2


@pytest.mark.parametrize("scale", ["correlation", "covariance"])
def test_two_assets_are_told_by_their_correlation(scale):
    rng, settings = np.random.default_rng(3), core.Settings(n_factors=1, splits=1, draws=199, scale=scale)
    flipped = core.compare(sample(rng, -0.3), sample(rng, 0.3), settings)
    assert correlation_pvalue(flipped) <= 0.05
    assert "The correlation of A0 with A1 changed sign, from −0." in flipped.summary()
    stronger = core.compare(sample(rng, 0.3), sample(rng, 0.8), settings)
    assert correlation_finding(stronger).startswith("The correlation of A0 with A1 rose from 0.")
    if scale == "correlation":
        assert flipped.to_frame().loc[1, "p_permutation"] == correlation_pvalue(flipped)
        assert list(stronger.to_frame()["rejected"][:2]) == [True, False]


def test_wider_panels_are_left_to_their_components(comparison):
    assert np.isnan(correlation_pvalue(comparison))
    assert correlation_finding(comparison) == ""


def test_a_rolling_correlation_that_spans_a_window_is_that_windows(windows, comparison):
    rolling = rolling_correlation(pd.concat(windows, ignore_index=True)[["A0", "A1"]], 252)
    assert [rolling[251], rolling[503]] == pytest.approx(comparison.correlations().loc[0, ["before", "after"]].tolist())


def test_an_asset_that_holds_nearly_all_the_variance_is_named_and_no_share_passes_the_whole(windows):
    found = core.compare(*(x * [1, 1, 1e3, 1, 1, 1] for x in windows), core.Settings(n_factors=3, draws=19))
    assert "A2 holds nearly all the variance" in found.summary()
    assert (found.n_tested, found.remedy.changes) == (0, {"scale": "correlation"})
