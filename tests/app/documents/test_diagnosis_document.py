import numpy as np
import pytest

from app.documents import Sentence, blocks_of, diagnosis_tables
from app.documents.diagnosis_words import stories
from tests.app import samples


def told():
    analysis = samples.diagnosed()
    return stories(analysis.diagnosis, analysis)


def test_the_verdict_is_followed_by_the_movers_and_the_scans_p_value():
    answer = told()[0].answer()
    verdict, movers, scan = (block.text for block in blocks_of(Sentence, [answer]))
    assert [tag.text for tag in answer.tags][:1] == ["Break"]
    assert verdict.startswith("A break")
    assert "flatters its timing p-value" in scan
    assert scan.endswith("which allows for the search, is 0.010.")
    assert all(name in movers for name in samples.HOSTILE)
    assert "Others" not in movers


def test_no_movers_are_named_where_there_is_no_evidence_of_a_turn():
    assert told()[1].drivers == ""


def test_a_caution_is_given_once_and_a_reason_only_in_the_verdict():
    _, calm, outside = told()
    assert sum("PC3 is not tested" in text for text in calm.notes) == 1
    assert "outside the data" in outside.verdict.headline
    assert (outside.notes, outside.sizes) == ((), "")


def test_a_fragile_finding_is_marked_with_its_reason():
    card = told()[0].card({(1, "direction"): "It is lost with another seed."})
    assert card.tags[-1].text == "Fragile: PC1 direction"
    assert any("lost with another seed" in block.text for block in blocks_of(Sentence, [card]))


def test_the_table_has_a_row_for_each_date_and_two_tests_for_each_component():
    analysis = samples.diagnosed()
    table = diagnosis_tables.p_values(analysis.diagnosis, analysis)
    turned, _, outside = rows = table.cells()
    assert {row[0].text: row[0].below for row in rows} == samples.DATES
    assert [(column.over, column.heading) for column in table.shown.values()][2:-1] == [
        (f"PC{j}", test) for j in (1, 2, 3) for test in ("Strength", "Direction")
    ]
    assert [cell.text for cell in (turned[1], *turned[6:])] == ["Break", "NA", "NA", "2/2"]
    assert (turned[3].text, turned[3].mark, turned[3].below) == ("0.005", "direction", "")
    assert (outside[1].text, outside[-1].text) == ("Not tested", "NA/NA")


@pytest.mark.parametrize(
    ("changes", "column", "words"),
    [
        ({}, "p_permutation", "Block permutation"),
        ({"inference": "asymptotic", "alpha": 0.025}, "p_asymptotic", "at the 2.5% level"),
        ({"holm": True}, "p_adjusted", "Holm"),
    ],
)
def test_the_cells_hold_the_p_value_that_decides(changes, column, words):
    analysis = samples.diagnosed(**changes)
    table, frame = diagnosis_tables.p_values(analysis.diagnosis, analysis), analysis.diagnosis.to_frame()
    cells = [cell for row in table.cells() for cell in row[2:-1]]
    np.testing.assert_allclose(np.array([cell.value for cell in cells], dtype=float), frame[column], atol=1e-3)
    assert [bool(cell.mark) for cell in cells] == list(frame["rejected"])
    assert words in table.legend
