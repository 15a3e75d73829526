from dataclasses import replace

import numpy as np
import pytest

import core
from app.completion import bridge_at, completed
from app.documents import Context, Figure, Memo, Sentence, Table, blocks_of, document
from core import Caution
from tests.app import samples

BOOK = {"=1+1": 0.5, "</script>": 0.3, "S00": 0.1, "NOPE": 0.1}


@pytest.fixture(scope="module")
def context():
    return Context(panel=samples.panel(), weights=BOOK, cache={})


@pytest.fixture(scope="module")
def bridge(context):
    return bridge_at(samples.diagnosed().diagnosis[samples.BREAK], context)


def memo_of(context, **changes):
    return completed(Memo([samples.diagnosed().diagnosis], replace(context, **changes)), check=False)


def words(blocks):
    """All that is read, with the cells of the tables."""
    cells = [cell.text for table in blocks_of(Table, blocks) for row in table.cells() for cell in row]
    return " ".join([*(block.text for block in blocks_of(Sentence | Caution, blocks)), *cells])


def test_a_memos_first_page_has_the_risk_and_the_holding_left_out_under_each_tested_date(context):
    diagnosis = samples.diagnosed().diagnosis
    found = [bridge_at(diagnosis[date], context) for date in (samples.BREAK, samples.CALM)]
    cards = {card.date: card for card in Memo([diagnosis, *found], context).summary if hasattr(card, "date")}
    for each, date in zip(found, (samples.BREAK, samples.CALM), strict=True):
        assert each.sentence() in [sentence.text for sentence in blocks_of(Sentence, cards[date].blocks)]
        assert any("NOPE, or 10%" in caution.text for caution in blocks_of(Caution, cards[date].blocks))


def test_a_date_whose_verdict_is_void_gives_the_reason_and_no_volatility(context):
    void = replace(samples.diagnosed().diagnosis[samples.BREAK], warnings=(Caution("Weekly, then daily.", voids=True),))
    assert bridge_at(void, context).caution.text == "Your risk is not shown. Weekly, then daily."


def test_the_waterfalls_bars_follow_on_from_each_other_and_its_whiskers_are_the_intervals(bridge, context):
    figures = blocks_of(Figure, document(bridge, context).body)
    for figure, parts in zip(figures, (bridge.by_holdings(), bridge.intervals()), strict=True):
        bars = figure.build().data[0]
        ends = np.add(bars.base, bars.x)
        np.testing.assert_allclose(bars.x, parts["volatility"])
        np.testing.assert_allclose([*bars.base, ends[-2]], [0, *ends[:-2], 0, ends[-1]], atol=1e-12)
        np.testing.assert_allclose(bars.error_x.array + bars.error_x.arrayminus, parts["high"] - parts["low"])


def test_the_files_hold_every_figure_at_full_precision(bridge, context):
    steps, figures, holdings, specific, by_holdings = (table.frame for table in document(bridge, context).data())
    assert list(steps["volatility"]) == list(bridge.to_frame()["volatility"])
    assert list(by_holdings["volatility"]) == list(bridge.by_holdings()["volatility"])
    assert " ".join(holdings.columns[:8]) == "date asset weight part_before part_after change name group"
    assert "Beta to the average of all" in list(figures["figure"])
    shown = words(document(bridge, context).body)
    assert "Beta to the average" not in shown
    assert shown.count("Average correlation") == shown.count("Average correlation of your holdings") == 1
    assert set(holdings["asset"]) == set(BOOK) - {"NOPE"}
    assert holdings["part_after"].sum() == pytest.approx(1)
    assert sorted(specific["ratio"]) == sorted(bridge.comparison.specific()["ratio"])


def test_it_needs_no_panel(bridge):
    assert all(table.cells() for table in blocks_of(Table, document(bridge).body))


def test_weights_that_fit_no_asset_leave_the_reason_in_the_memo(context):
    assert "None of the holdings can be used" in words(memo_of(context, weights={"NOPE": 1}).summary)


def test_a_book_of_which_under_half_is_matched_gets_the_reason_and_no_volatility(context):
    weights, result = {"S00": 0.3, "NOPE": 0.7}, samples.diagnosed().diagnosis[samples.BREAK]
    with pytest.warns(UserWarning, match="Only 30% of the gross book"):
        partial = core.attribute_risk(context.panel, result, weights)
    sentences = partial.sentence(), partial.components_sentence(), partial.forecast_sentence()
    assert all("Only 30%" in text for text in (*sentences, partial.hedge("S01").advice))
    for memo in (memo_of(context, weights=weights, hedge=("S01",)), Memo([partial])):
        assert all(part in words(memo.summary) for part in ("Your risk is not shown. Only 30%", "NOPE"))
        assert "Your volatility" not in words(memo.summary)
        assert "Portfolio risk" not in memo.sections


def test_a_hedge_joins_each_date_and_an_unknown_instrument_is_refused(bridge, context):
    memo, hedge = memo_of(context, hedge=("S01", "$a$")), bridge.hedge(["S01", "$a$"])
    assert hedge.advice in words(memo.summary)
    assert f"{hedge.to_frame()['after'][1]:.2f}" in words(document(hedge).body)
    chart = next(blocks_of(Figure, document(hedge).body)).build()
    np.testing.assert_allclose(chart.data[1].x, hedge.to_frame()["after"])
    with pytest.raises(core.InputError, match="no NOPE to hedge with"):
        memo_of(context, hedge=("NOPE",))


@pytest.mark.parametrize("kind", ["returns", "levels"])
def test_tables_of_very_small_values_keep_their_digits(context, kind):
    panel = replace(context.panel, returns=1e-12 * context.panel.returns, kind=kind)
    small = core.attribute_risk(panel, samples.BREAK, {"S00": 0.5, "S01": 0.5}, samples.SETTINGS)
    for each in (small, small.hedge("S02")):
        assert "0.00000" not in words(document(each).body)
    assert "e−13" in next(blocks_of(Figure, document(small).body)).build().layout.yaxis.ticktext[0]
