"""The results of all the analyses are alike in form."""

import re
from functools import cache

import pandas as pd
import pytest

import eigenbreak as eb

QUICK = eb.Settings(window=120, n_components=2, splits=1, draws=39, scan_draws=19, alpha=0.1, seed=3)
DATE = "2015-01-14"


@cache
def panel():
    return eb.example_panel("currencies").select(start="2013-01-01", end="2015-12-31")


@cache
def diagnosis():
    return eb.diagnose(panel(), DATE, QUICK)


RESULTS = {
    eb.Diagnosis: diagnosis,
    eb.Comparison: lambda: eb.compare(panel().returns[:DATE], panel().returns[DATE:].iloc[1:], QUICK),
    eb.Scan: lambda: eb.scan(panel(), QUICK),
    eb.Monitor: lambda: eb.monitor(panel(), QUICK),
    eb.Checks: lambda: eb.check(panel(), diagnosis()),
    eb.RiskBridge: lambda: eb.attribute_risk(panel(), DATE, QUICK),
}


@pytest.mark.parametrize("kind", RESULTS, ids=lambda kind: kind.__name__)
def test_every_result_has_a_table_plain_text_warnings_and_the_settings_that_it_was_given(kind):
    result = RESULTS[kind]()
    assert isinstance(result, kind)
    assert result.settings == QUICK
    assert isinstance(result.warnings, tuple)
    assert all(isinstance(each, eb.Caution) for each in result.warnings)
    text = result.summary()
    assert text == str(result)
    assert len(text.split()) > 10
    assert not re.search(r"</?[a-z]+>|\*\*\w|\x1b", text)
    assert ('n_factors="signs"' in text) == (kind is not eb.Monitor)
    table = result.to_frame()
    assert table.shape[1] > 1
    kept = table.copy()
    del table[table.columns[0]]
    pd.testing.assert_frame_equal(result.to_frame(), kept)
