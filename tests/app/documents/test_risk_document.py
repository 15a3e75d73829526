from dataclasses import replace

import numpy as np
import pytest

from app.documents import Context, Figure, Memo, Sentence, Table, blocks_of, document
from app.documents.risk import bridges
from core import Caution
from tests.app import samples

BOOK = {"=1+1": 0.5, "</script>": 0.3, "S00": 0.1, "NOPE": 0.1}


@pytest.fixture(scope="module")
def context():
    return Context(panel=samples.panel(), weights=BOOK, cache={})


@pytest.fixture(scope="module")
def bridge(context):
    return bridges(samples.diagnosed().diagnosis, context)[0]


def test_a_memos_first_page_has_the_risk_and_the_holding_left_out_under_each_tested_date(context):
    diagnosis = samples.diagnosed().diagnosis
    found = bridges(diagnosis, context)
    cards = {card.date: card for card in Memo([diagnosis, *found], context).summary if hasattr(card, "date")}
    assert len(found) == 2
    for each, date in zip(found, (samples.BREAK, samples.CALM), strict=True):
        assert each.sentence() in [sentence.text for sentence in blocks_of(Sentence, cards[date].blocks)]
        assert any("NOPE, or 10%" in caution.text for caution in blocks_of(Caution, cards[date].blocks))


def test_the_waterfalls_bars_follow_on_from_each_other_and_its_whiskers_are_the_intervals(bridge, context):
    bars = next(blocks_of(Figure, document(bridge, context).body)).build().data[0]
    parts, ends = bridge.intervals(), np.add(bars.base, bars.x)
    np.testing.assert_allclose(bars.x, parts["volatility"])
    np.testing.assert_allclose([*bars.base, ends[5]], [0, *ends[:5], 0, ends[6]], atol=1e-12)
    np.testing.assert_allclose(bars.error_x.array + bars.error_x.arrayminus, parts["high"] - parts["low"])


def test_the_files_hold_every_figure_at_full_precision(bridge, context):
    steps, _, holdings, specific = (table.frame for table in document(bridge, context).data())
    assert list(steps["volatility"]) == list(bridge.to_frame()["volatility"])
    assert set(holdings["asset"]) == set(BOOK) - {"NOPE"}
    assert holdings["part_after"].sum() == pytest.approx(1)
    assert sorted(specific["ratio"]) == sorted(bridge.comparison.specific()["ratio"])


def test_it_needs_no_panel(bridge):
    assert all(table.cells() for table in blocks_of(Table, document(bridge).body))


def test_weights_that_fit_no_asset_leave_the_reason_in_the_memo(context):
    context = replace(context, weights={"NOPE": 1})
    summary = document(bridges(samples.diagnosed().diagnosis, context)[0], context).summary
    assert "None of the holdings can be used" in next(blocks_of(Caution, summary)).text
