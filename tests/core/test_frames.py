import pickle

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import core
import data
from core.preparation import as_dates, prepare
from tests.core.preparation.made_up import QUICK, returns

FRAME = returns(300).rename_axis("Date")
BEFORE, AFTER = FRAME[:150], FRAME[150:]
PRICES = 100 * np.exp(FRAME.cumsum())


def polars(frame):
    return pytest.importorskip("polars").from_pandas(frame.reset_index())


FORMS = {
    "Panel": data.Panel,
    "periods": lambda frame: frame.to_period("D"),
    "dates": lambda frame: frame.set_axis(frame.index.date),
    "ISO text": lambda frame: frame.set_axis(frame.index.strftime("%Y-%m-%d")),
    "ISO text with zones": lambda frame: frame.set_axis(frame.index.tz_localize("Europe/Madrid").astype(str)),
    "pyarrow timestamps": lambda frame: frame.reset_index().convert_dtypes(dtype_backend="pyarrow").set_index("Date"),
    "a Date column": lambda frame: frame.reset_index(),
    "a Date column of text, last": lambda frame: frame.assign(Date=frame.index.astype(str)).reset_index(drop=True),
    "one field of yfinance": lambda frame: pd.concat({"Close": frame}, axis=1),
    "pyarrow": lambda frame: pa.Table.from_pandas(frame.reset_index(), preserve_index=False),
    "polars": polars,
    "lazy polars": lambda frame: polars(frame).lazy(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_kind_of_frame_gives_the_result_of_the_plain_one_with_assets_matched_by_name(form):
    make = FORMS[form]
    pd.testing.assert_frame_equal(prepare(make(FRAME)).to_frame(), FRAME, check_freq=False, check_names=False)
    found, plain = core.compare(make(BEFORE), make(AFTER.iloc[:, ::-1]), QUICK), core.compare(BEFORE, AFTER, QUICK)
    pd.testing.assert_frame_equal(found.movers(), plain.movers())
    assert core.estimate_shape(make(BEFORE)).assets == tuple(FRAME)


def test_a_month_stands_for_its_last_day():
    monthly = returns(60, freq="ME")
    assert prepare(monthly.to_period("M")).days.equals(monthly.index)


def test_dates_that_could_mean_two_things_are_refused():
    with pytest.raises(core.InputError, match="written like 2020-02-21"):
        prepare(FRAME.set_axis(FRAME.index.strftime("%d/%m/%Y")))


@pytest.mark.parametrize("test", [core.direction_test, core.eigenvalue_test])
def test_shapes_are_matched_by_name_and_different_assets_refused(test):
    before, after, turned, other = (
        core.estimate_shape(x, rng=0) for x in (BEFORE, AFTER, AFTER.iloc[:, ::-1], AFTER.rename(columns={"A3": "B"}))
    )
    assert test(before, turned).statistic == pytest.approx(test(before, after).statistic, rel=1e-5)
    with pytest.raises(core.InputError, match="Only one of the samples has A3 and B"):
        test(before, other)


@pytest.mark.parametrize(
    "text",
    [
        "2019-10-15, 2020-02-21",
        "2019-10-15,2020-02-21,",
        "2020-02-21 2019-10-15",
        "Oct 15, 2019; Fri, 21 Feb 2020",
        "Oct 15, 2019, Feb 21, 2020",
        "20191015, 20200221",
    ],
)
def test_one_text_may_list_several_dates(text):
    assert as_dates(text) == [pd.Timestamp("2019-10-15"), pd.Timestamp("2020-02-21")]


@pytest.mark.parametrize(
    "call",
    [lambda: core.compare(PRICES[:150], PRICES[150:], QUICK), lambda: core.diagnose(PRICES, "2019-07-31", QUICK)],
)
def test_prices_are_warned_of_at_the_callers_line_and_in_every_printed_form(call):
    with pytest.warns(UserWarning, match="move like prices") as caught:
        result = call()
    assert [warning.filename for warning in caught] == [__file__]
    assert any(caution.voids for caution in result.warnings)
    for text in (repr(result), result._repr_html_(), *result.to_frame()["note"]):
        assert "move like prices" in text


@pytest.mark.parametrize("function", [core.estimate_shape, core.count_factors, prepare])
def test_prices_are_warned_of_at_every_door(function):
    with pytest.warns(UserWarning, match="move like prices"):
        function(PRICES)


@pytest.mark.parametrize("level", [0, 1])
def test_yfinances_quotes_are_refused_with_code_that_works(level):
    quotes = pd.concat(dict.fromkeys(["Open", "High", "Low", "Close"], 2 * PRICES) | {"Adj Close": PRICES}, axis=1)
    frame = quotes.swaplevel(axis=1) if level else quotes
    for given in (frame, frame.pct_change(), quotes.xs("A0", axis=1, level=1)):
        with pytest.raises(core.InputError, match="holds quotes"):
            prepare(given)
    with pytest.raises(core.InputError, match=rf"np.log\(frame.xs\('Adj Close', axis=1, level={level}\)\).diff\(\)"):
        prepare(frame)


def test_tickers_that_spell_a_field_are_assets():
    frame = FRAME.rename(columns={"A0": "LOW", "A1": "OPEN", "A2": "CLOSE", "A3": "returns"})
    assert prepare(frame).assets.equals(frame.columns)


@pytest.mark.parametrize("key", [int, str])
def test_groups_find_assets_with_integer_names(key):
    comparison = core.compare(*(x.set_axis(range(16), axis=1) for x in (BEFORE, AFTER)), QUICK)
    table = comparison.group_movers({key(i): "ab"[i < 6] for i in range(16)})
    assert dict(zip(table["group"], table["n_assets"], strict=True)) == {"a": 10, "b": 6}


def test_results_print_their_figures_keep_names_as_text_and_pickle():
    frame = FRAME.assign(A0=30 * FRAME["A0"]).rename(columns={"A0": "<b>A"})
    comparison = pickle.loads(pickle.dumps(core.compare(frame[:150], frame[150:], QUICK)))
    for result in (comparison, comparison.before):
        for text in (repr(result), result._repr_html_()):
            assert f"{comparison.before.shares[0]:.0%}" in text
        assert "&lt;b&gt;A" in result._repr_html_()
        assert "<b>" not in result._repr_html_()
    assert f"{comparison.to_frame()['p_permutation'][1]:.3f}" in repr(comparison)
