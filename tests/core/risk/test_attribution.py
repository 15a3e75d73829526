import pickle
from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

import core
import data
from benchmarks import risk as cases
from core.risk import attribute_risk, model
from core.risk.steps import PARTS, STEPS, bridge, intervals

SETTINGS = core.Settings(window=252, splits=1, draws=19, n_factors=3)
DATE = cases.DAYS[251]
BOOK = {"S000": 0.6, "S001": 0.7, "S039": -0.3}


def sample(case, seed=0):
    rng = np.random.default_rng(seed)
    before, after, weights = cases.planted(case, 40, rng)
    return cases.sampled(before, after, rng), weights


def volatility(result):
    return result.to_frame().set_index("part")["volatility"]


@pytest.fixture(scope="module")
def returns():
    return sample("strength")[0]


@pytest.mark.parametrize("case", ["level", "strength", "direction", "specific"])
def test_the_planted_change_is_the_largest_step(case):
    frame, weights = sample(case)
    result = attribute_risk(frame, DATE, weights, SETTINGS)
    assert volatility(result)[list(STEPS)].abs().idxmax() == case
    cause = {"level": "all assets growing more volatile", "strength": "moving together more"}
    cause |= {"direction": "higher exposure", "specific": "higher specific risk"}
    assert cause[case] in result.components_sentence().split(" came from ")[1][:40]


def test_the_ends_are_realised_and_the_steps_add_up(returns):
    table = attribute_risk(returns, DATE, BOOK, SETTINGS).to_frame()
    assert (list(table.columns), list(table["part"])) == (["part", "volatility"], list(PARTS))
    portfolio = returns[list(BOOK)] @ pd.Series(BOOK)
    ends = [side.std(ddof=0) * 252**0.5 for side in (portfolio[:252], portfolio[252:])]
    np.testing.assert_allclose(table["volatility"].iloc[[0, -1]], ends)
    assert table["volatility"][:6].sum() == pytest.approx(ends[1], rel=1e-12)


def test_each_step_is_its_mean_over_all_orders():
    before, after, _ = cases.planted("direction", 12, rng := np.random.default_rng(3))
    w = rng.standard_normal(12)
    sides = [cases.true_terms(matrix, w) for matrix in (before, 2 * after + np.diag(rng.random(12)) / 1e4)]

    def at(moved):
        v, lam, e, r = (
            getattr(sides[i in moved], name)[0]
            for i, name in enumerate(("mean_variance", "strengths", "exposures", "residual"))
        )
        return np.sqrt(v * (lam @ e**2 + (12 - lam.sum()) * r))

    orders = list(permutations(range(4)))
    steps = [np.mean([at(o[: o.index(i) + 1]) - at(o[: o.index(i)]) for o in orders]) for i in range(4)]
    np.testing.assert_allclose(bridge(*sides, 12)[0, 0, 1:6], [*steps, 0], atol=1e-12)


def test_a_window_that_is_the_other_doubled_is_all_level(returns):
    twice = returns.copy()
    twice.iloc[252:] = 2 * returns.iloc[:252].to_numpy()
    parts = volatility(attribute_risk(twice, DATE, None, SETTINGS))
    np.testing.assert_allclose(parts[["strength", "direction", "specific"]], 0, atol=1e-9)
    assert parts["level"] + parts["extremes"] == pytest.approx(parts["before"])


def test_components_that_swap_places_are_a_change_of_strength_and_no_turn():
    rng = np.random.default_rng(0)
    loadings = np.c_[np.ones(40), np.repeat([1, -1], 20), np.tile([1, -1], 20)]
    frame = cases.sampled(*((loadings * s) @ loadings.T + np.eye(40) for s in ([2, 0.6, 0.2], [2, 0.2, 0.6])), rng)
    result = attribute_risk(frame, DATE, loadings[:, 2] / 20, SETTINGS)
    assert list(result.exposures()["component_after"]) == [1, 3, 2]
    assert volatility(result)["strength"] > 10 * abs(volatility(result)["direction"])


def test_a_wild_day_is_put_down_to_extremes(returns):
    calm = sample("none")[0]
    calm.iloc[400] = 0.0
    wild = calm.copy()
    wild.iloc[400, 0], wild.iloc[400, 1:] = 0.5, 1e-4
    parts = volatility(attribute_risk(wild, DATE, {"S000": 1}, SETTINGS))
    assert parts["extremes"] > 0.7 * (parts["after"] - parts["before"])


def test_beside_an_asset_that_dwarfs_the_rest_the_model_still_holds_for_the_rest():
    frame = sample("level")[0]
    frame["S039"] *= 1e4
    parts = volatility(attribute_risk(frame, DATE, {"S000": 0.5, "S001": 0.5}, SETTINGS))
    assert abs(parts["extremes"]) < 0.5 * parts["before"]


def test_prices_given_as_returns_void_the_sentence(returns):
    with pytest.warns(UserWarning, match="like prices"):
        assert "mean nothing" in attribute_risk(np.exp(returns.cumsum()), DATE, None, SETTINGS).sentence()


def test_intervals_cover_the_true_steps_at_about_their_level():
    def covers(rng):
        *matrices, w = cases.planted("strength", 30, rng)
        windows = np.split(cases.sampled(*matrices, rng).to_numpy(), 2)
        fits = [model.WindowModel.of(x, core.estimate_shape(x, rng=rng), 3, 12) for x in windows]
        low, high = intervals(bridge(*(fit.terms(w, [0, 1, 2]) for fit in fits), 30)).T
        truth = bridge(*(cases.true_terms(matrix, w) for matrix in matrices), 30)[0, 0]
        return ((low <= truth) & (truth <= high))[1:5]

    covered = np.array([covers(np.random.default_rng(i)) for i in range(60)])
    assert 0.9 - 3 * np.sqrt(0.09 / covered.size) <= covered.mean() <= 0.9 + 3 * np.sqrt(0.09 / covered.size)


def test_the_scale_the_units_of_the_weights_and_their_case_change_nothing(returns):
    expected = attribute_risk(returns, DATE, BOOK, SETTINGS).intervals()
    for weights, scale in (
        (BOOK, "correlation"),
        ({"s000": 20, "S000": 40, "S001 US Equity": 70, "S039": -30}, "covariance"),
        (pd.Series(BOOK) * 5e6, "covariance"),
    ):
        found = attribute_risk(returns, DATE, weights, replace(SETTINGS, scale=scale)).intervals()
        pd.testing.assert_frame_equal(found, expected)


def test_for_levels_weights_are_sensitivities(returns):
    curve = data.Panel(returns, kind="levels")
    small, large = (attribute_risk(curve, DATE, {"S000": size, "S001": -size}, SETTINGS) for size in (1, 5000))
    np.testing.assert_allclose(volatility(large), 5000 * volatility(small))
    assert "%" not in large.sentence()


def test_holdings_that_are_left_out_are_named_with_their_part(returns):
    ragged = returns.copy()
    ragged.iloc[:100, 1] = np.nan
    result = attribute_risk(ragged, DATE, {"S000": 0.5, "S001": 0.2, "NOPE": -0.3, "Cash": 0.6}, SETTINGS)
    assert result.missing == pytest.approx({"NOPE": 0.3, "S001": 0.2})
    assert [("NOPE, or 30%" in w.text, "S001, or 20%" in w.text) for w in result.warnings] == [(1, 0), (0, 1)]
    assert "leaves out 50% of the book" in result.sentence()
    assert volatility(result)["before"] == pytest.approx(0.5 * returns["S000"][:252].std(ddof=0) * 252**0.5)


def test_it_shares_the_fits_of_a_diagnosis_and_new_weights_estimate_nothing(returns, monkeypatch):
    cache = {}
    core.diagnose(returns, DATE, SETTINGS, cache=cache)
    monkeypatch.setattr("core.estimation.shape.tyler_scores", None)
    equal = attribute_risk(returns, DATE, None, SETTINGS, cache=cache)
    monkeypatch.setattr(model.WindowModel, "of", None)
    assert attribute_risk(returns, DATE, BOOK, SETTINGS, cache=cache).sentence() != equal.sentence()


def test_a_date_of_a_diagnosis_keeps_its_window_cut_by_a_neighbour(returns):
    diagnosis = core.diagnose(returns, [DATE, returns.index[351]], SETTINGS)
    result = attribute_risk(returns, diagnosis[DATE])
    assert volatility(result)["after"] == pytest.approx(returns[252:352].mean(axis=1).std(ddof=0) * 252**0.5)
    assert result.exposures()["share_after"][0] == diagnosis.to_frame()["share_after"][0]


def test_the_reported_figures_are_those_of_pandas(returns):
    index = 100 * np.exp(returns["S020"].cumsum())
    result, w = attribute_risk(data.Panel(returns, index=index), DATE, BOOK, SETTINGS), pd.Series(BOOK)
    x = returns[252:]
    portfolio, covariance = x[w.index] @ w, x[w.index].cov()
    expected = {
        "average_correlation": x.corr().to_numpy()[np.triu_indices(40, 1)].mean(),
        "holdings_correlation": x[w.index].corr().to_numpy()[np.triu_indices(3, 1)].mean(),
        "beta": portfolio.cov(x["S020"]) / x["S020"].var(),
        "diversification_ratio": w.abs() @ x[w.index].std() / portfolio.std(),
        "var_breaches": (portfolio - portfolio.mean() < -2.3263 * (returns[w.index][:252] @ w).std(ddof=0)).sum(),
    }
    assert result.figures().set_index("figure")["after"].to_dict() == pytest.approx(expected)
    parts = result.holdings().set_index("asset")["part_after"]
    assert parts.to_dict() == pytest.approx((w * (covariance @ w) / portfolio.var()).to_dict())


@pytest.mark.parametrize(("frequency", "periods"), [("D", 365), ("W-FRI", 52), ("ME", 12)])
def test_volatility_is_annualised_by_the_datas_frequency(returns, frequency, periods):
    frame = returns.set_axis(pd.date_range("1980-01-01", periods=504, freq=frequency))
    before = volatility(attribute_risk(frame, frame.index[251], None, SETTINGS))["before"]
    assert before == pytest.approx(frame[:252].mean(axis=1).std(ddof=0) * periods**0.5)


def test_a_result_pickles_and_shows_names_as_text(returns):
    result = pickle.loads(pickle.dumps(attribute_risk(returns, DATE, {"S000": 0.5, "<b>": 0.5}, SETTINGS)))
    assert result.sentence() in repr(result)
    assert "&lt;b&gt;" in result._repr_html_()


@pytest.mark.parametrize(
    ("date", "weights", "message"),
    [
        ("1990-01-01", None, "outside the data"),
        ([DATE, DATE], None, "one date"),
        (DATE, {"NOPE": 1}, "None of the holdings can be used. Not in the panel"),
        (DATE, {"S000": "much"}, "not a finite number"),
        (DATE, "book.csv", "use read_weights"),
    ],
)
def test_bad_input_is_refused_with_its_cause(returns, date, weights, message):
    with pytest.raises(core.InputError, match=message):
        attribute_risk(returns, date, weights, SETTINGS)


def test_the_bridge_at_covid_is_near_the_reference(us200):
    parts = volatility(attribute_risk(us200, "2020-02-21", settings=core.Settings(draws=19)))
    np.testing.assert_allclose(100 * parts, [11.8, 15.5, 5.5, 0.6, 0, 5.1, 38.5], atol=1)
