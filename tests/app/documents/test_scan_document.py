from dataclasses import replace

import pandas as pd
import pytest

import core
from app.documents import Context, Finding, Folded, Table, blocks_of, document
from tests.app import samples


@pytest.fixture(scope="module")
def scan():
    return samples.scanned().scan


def with_events(scan, kinds, possible=0):
    """One a year from 2001, each larger than the last. The first few are only possible."""
    n = len(kinds)
    events = scan.events.loc[[0] * n].reset_index(drop=True)
    events = events.assign(date=pd.date_range("2001-01-01", periods=n, freq="YS"), kind=kinds, rank=range(n, 0, -1))
    return replace(scan, _frames=scan._frames | {"events": events.assign(counted=events.index >= possible)})


def test_a_long_history_tells_its_largest_in_order_of_time_and_exports_all(scan):
    told = document(with_events(scan, ["asset"] * 2 + ["shock", "structure"] * 9, possible=2), Context())
    assert told.summary[0].text.startswith(
        "18 events from 2020-01-06 to 2021-12-03: 9 breaks and 9 shocks. "
        "The largest came after 2018-01-01, 2019-01-01 and 2020-01-01. 2 others are only possible."
    )
    assert [finding.date[:4] for finding in blocks_of(Finding, told.body)] == list(map(str, range(2006, 2021)))
    (rest,) = next(blocks_of(Folded, told.body)).blocks
    assert [row[1].text for row in rest.cells()][:3] == ["One asset, possible", "One asset, possible", "Shock"]
    files = {table.file: table.frame for table in told.data()}
    assert (len(files["events"]), len(told.latex.frame)) == (20, 20)
    pd.testing.assert_frame_equal(files["regimes"], scan.regimes)
    pd.testing.assert_frame_equal(files["analogues"], scan.analogues())


def test_an_event_that_is_only_possible_is_not_counted(scan):
    answer = document(with_events(scan, ["structure"], possible=1), Context()).summary[0].text
    assert (answer.startswith("No break found"), "1 event is only possible." in answer) == (True, True)


def test_the_regimes_and_analogues_are_shown_with_the_scans_own_figures(scan):
    tables = {table.title: table for table in blocks_of(Table, document(scan, Context()).body)}
    assert [row[4].text for row in tables["Regimes"].cells()] == [f"{r:.2f}" for r in scan.regimes["correlation"]]
    assert "no forecast" in tables["The quarters most like the last"].legend


def test_monthly_data_is_not_said_to_have_quarters_or_a_twelfth_of_a_window(scan):
    months = pd.date_range("2010-01-31", periods=len(scan.gauges), freq="ME")
    frames = {
        "gauges": scan.gauges.assign(date=months),
        "analogues": scan.analogues().assign(start=months[0], end=months[11]),
    }
    told = document(replace(scan, settings=core.Settings(window=36), _frames=scan._frames | frames), Context())
    assert "The periods most like the last" in [table.title for table in blocks_of(Table, told.body)]
    assert told.chart.caption.endswith("are over 6 months.")


def test_it_states_no_splits_or_runs_that_the_search_did_not_use(scan):
    def used(**changes):
        return str(document(replace(scan, settings=core.Settings(**changes)), Context()).used).lower()

    assert "split" not in used(splits=5)
    assert "runs" not in used()
    assert "runs" in used(runs=6)
