import numpy as np
import pytest

from app import tables
from tests.app import samples


def test_the_table_has_a_row_for_each_date_and_two_tests_for_each_component():
    analysis = samples.diagnosed()
    table = tables.p_value_table(analysis.diagnosis, analysis.labels)
    assert {row.date: row.label for row in table.rows} == samples.DATES
    turned, _, outside = table.rows
    assert [(cell.component, cell.test) for cell in turned.cells] == [
        (j, test) for j in (1, 2, 3) for test in ("eigenvalue", "direction")
    ]
    assert (turned.days, turned.factors) == (("120", "120"), ("2", "2"))
    assert turned.cells[1].rejected
    assert [cell.text for cell in turned.cells[4:]] == ["NA", "NA"]
    assert (outside.tested, outside.factors) == (False, ("NA", "NA"))


def test_a_permutation_p_value_is_never_shown_as_less_than_its_draws_allow():
    cell = tables.p_value_table(samples.diagnosed().diagnosis).rows[0].cells[1]
    assert cell.paper == "<0.001"
    assert float(cell.text) >= cell.p >= 1 / 200


@pytest.mark.parametrize(
    ("changes", "column", "words"),
    [
        ({}, "p_permutation", "Block permutation"),
        ({"inference": "asymptotic", "alpha": 0.025}, "p_asymptotic", "at the 2.5% level"),
        ({"holm": True}, "p_adjusted", "Holm"),
    ],
)
def test_the_cells_hold_the_p_value_that_decides(changes, column, words):
    diagnosis = samples.diagnosed(**changes).diagnosis
    table = tables.p_value_table(diagnosis)
    cells = [cell for row in table.rows for cell in row.cells]
    np.testing.assert_array_equal([cell.p for cell in cells], diagnosis.to_frame()[column])
    assert all(cell.rejected == (cell.p <= diagnosis.settings.alpha) for cell in cells)
    assert words in table.legend


def test_a_scan_lists_the_planted_turn_and_nothing_without_one():
    first = tables.scan_table(samples.scanned().scan).iloc[0]
    assert first["Earliest"] <= samples.BREAK <= first["Latest"]
    assert (first["What changed"], first["p-value"]) == ("PC1's direction", "0.010")
    assert tables.scan_table(samples.scanned(turn=0).scan).empty
