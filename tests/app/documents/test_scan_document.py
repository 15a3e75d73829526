from dataclasses import replace

import pandas as pd
import pytest

import core
from app.documents import Context, Sentence, Table, blocks_of, document
from tests.app import samples


@pytest.fixture(scope="module")
def scan():
    return samples.scanned().scan


def with_verdicts(scan, *verdicts):
    """The scan's one date, repeated a year apart in falling order of evidence."""
    rows = scan.breaks.loc[[0] * len(verdicts)].reset_index(drop=True)
    dates = pd.date_range("2001-01-01", periods=len(verdicts), freq="YS")
    return replace(scan, _breaks=rows.assign(date=dates, verdict=verdicts), _sentences=verdicts)


def test_drift_goes_below_the_breaks_in_the_words_and_the_table_but_not_in_the_csv(scan):
    told = document(with_verdicts(scan, "drift", "break", "drift", "break"), Context())
    answer, *said = (block.text for block in blocks_of(Sentence, told.summary))
    table = next(blocks_of(Table, told.body))
    assert (
        answer == "2 breaks, around 2002-01-01 and 2004-01-01. The search found 2 more dates, which are ordinary drift."
    )
    assert said == ["break", "break", "drift"]
    assert list(table.frame["date"].dt.year) == [2002, 2004, 2001, 2003]
    assert "flatters" in table.legend
    assert list(told.data()[0].frame["date"].dt.year) == [2001, 2002, 2003, 2004]


def test_dates_that_are_no_breaks_are_not_called_breaks(scan):
    assert document(with_verdicts(scan, "none", "drift"), Context()).summary[0].text == (
        "The search found 2 dates (2002-01-01 and 2001-01-01): "
        "1 is ordinary drift and 1 is not confirmed by its own test."
    )


def test_it_states_no_splits_or_runs_that_the_search_did_not_use(scan):
    def used(**changes):
        return str(document(replace(scan, settings=core.Settings(**changes)), Context()).used).lower()

    assert "split" not in used(splits=5)
    assert "runs" not in used()
    assert "runs" in used(runs=6)
