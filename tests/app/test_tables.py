from app import tables
from tests.app import samples


def test_a_scan_lists_the_planted_turn_and_nothing_without_one():
    first = tables.scan_table(samples.scanned().scan).iloc[0]
    assert first["Earliest"] <= samples.BREAK <= first["Latest"]
    assert (first["What changed"], first["p-value"]) == ("PC1's direction", "0.010")
    assert tables.scan_table(samples.scanned(turn=0).scan).empty
