import html
import itertools

import pandas as pd
import pytest

import core
from app.charts import theme
from app.charts.breaks import breaks_chart
from app.charts.date_labels import date_labels
from tests.app.dashboard.panels import BREAK, HOSTILE, returns

LEVELS = returns().mean(axis=1).cumsum().rename("Market")


@pytest.fixture(scope="module")
def diagnosis():
    return core.diagnose(returns(), ["2019-09-01", BREAK, "2030-01-01"], core.Settings(n_factors=2, window="6m"))


def rows_of(figure):
    """Each test's trace, by its name."""
    return {trace.name: trace for trace in figure.data if trace.yaxis not in (None, "y")}


def test_each_test_has_one_mark_in_its_own_row_filled_only_for_a_rejection_and_with_its_p_value(diagnosis):
    rows = rows_of(breaks_chart(LEVELS, diagnosis, {}))
    assert len({trace.yaxis for trace in rows.values()}) == 6
    looks = {"eigenvalue": ("strength", "circle", theme.RED), "direction": ("direction", "square", theme.BLUE)}
    for row in diagnosis.to_frame().dropna(subset="p_permutation").itertuples():
        feature, symbol, colour = looks[row.test]
        trace = rows[f"PC{row.component}'s {feature}"]
        at = trace.x.index(f"{row.date:%Y-%m-%d}")
        assert (trace.marker.symbol[at], trace.marker.color[at]) == (symbol + "-open" * (not row.rejected), colour)
        assert float(trace.text[at].split()[-1]) == pytest.approx(row.p_permutation, abs=1e-3)
    assert rows["PC1's strength"].marker.symbol[1] == "circle"


def test_a_test_that_was_not_run_is_not_shown_as_no_evidence(diagnosis):
    trace = rows_of(breaks_chart(LEVELS, diagnosis, {}))["PC3's direction"]
    assert (trace.marker.symbol, trace.text) == (("x-thin",) * 2, ("PC3's direction: not tested",) * 2)


def test_the_chosen_dates_windows_are_shaded(diagnosis):
    shapes = breaks_chart(LEVELS, diagnosis, {}, chosen=BREAK).layout.shapes
    ends = [(str(shape.x0)[:10], str(shape.x1)[:10]) for shape in shapes if shape.type == "rect"]
    assert ends == [(BREAK, "2019-12-31"), (BREAK, "2020-12-30")]


def test_a_label_follows_its_date_to_the_trading_day_and_a_date_outside_is_not_drawn(diagnosis):
    layout = breaks_chart(LEVELS, diagnosis, {"2019-09-01": "Sunday"}, chosen="2030-01-01").layout
    assert [(str(note.x)[:10], *note.text.split("<br>")) for note in layout.annotations] == [
        ("2019-08-30", "Sunday", diagnosis.verdict("2019-08-30").name),
        (BREAK, BREAK, diagnosis.verdict(BREAK).name),
    ]
    assert layout.xaxis.range[1] < pd.Timestamp("2022-02-01")


@pytest.mark.parametrize("name", HOSTILE)
def test_names_hold_no_markup(diagnosis, name):
    layout = breaks_chart(LEVELS.rename(name), diagnosis, {BREAK: name}).layout
    for text in (layout.annotations[1].text.partition("<br>")[0], layout.yaxis.title.text):
        assert not any(markup in text for markup in ("<", "$", "%{"))
        assert html.unescape(text) == name


def test_only_an_index_that_spans_orders_of_magnitude_gets_a_log_axis():
    growth = pd.Series(range(len(LEVELS)), LEVELS.index)
    assert [breaks_chart(rate**growth, None, {}).layout.yaxis.type for rate in (1.001, 1.01)] == [None, "log"]


def test_an_index_with_no_values_in_the_period_still_draws():
    assert len(breaks_chart(LEVELS[:0], None, {}).data) == 1


@pytest.mark.parametrize("step", ["1D", "30D", "250D"])
def test_twenty_labels_stand_upright_a_line_apart(step):
    span = (pd.Timestamp("2007-01-01"), pd.Timestamp("2025-01-01"))
    dates = pd.date_range("2010-01-01", periods=20, freq=step)
    notes, _ = date_labels(dict.fromkeys(dates, "A label of some length"), span)
    places = [640 * (note["x"] - span[0]).days / (span[1] - span[0]).days + note["ax"] for note in notes]
    assert all(note["textangle"] == -90 for note in notes)
    assert min(right - left for left, right in itertools.pairwise(places)) > 14


def test_seven_long_names_with_their_verdicts_stand_level_and_apart_on_a_laptop():
    span = (pd.Timestamp("2007-01-01"), pd.Timestamp("2025-01-01"))
    dates = pd.date_range("2008-09-12", periods=7, freq="200D")
    names, verdicts = dict.fromkeys(dates, "A label of some great length"), dict.fromkeys(dates, "Volatility shift")
    notes, _ = date_labels(names, span, 800, verdicts)
    places = [800 * (note["x"] - span[0]).days / (span[1] - span[0]).days + note["ax"] for note in notes]
    assert all("textangle" not in note and note["text"].endswith("<br>Volatility shift") for note in notes)
    assert min(right - left for left, right in itertools.pairwise(places)) > 100
