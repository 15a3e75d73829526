from dataclasses import replace

import numpy as np
import pytest

import core
from app.documents import Context, Sentence, blocks_of, diagnosis_tables
from app.documents.diagnosis_words import stories
from core.checks import Grade
from core.settings import DEFAULTS
from tests.app import samples


def told():
    analysis = samples.diagnosed()
    return stories(analysis.diagnosis, analysis)


def test_the_verdict_is_followed_by_the_movers_and_the_scans_p_value():
    answer = told()[0].answer()
    verdict, scan, _, movers = (block.text for block in blocks_of(Sentence, [answer]))
    assert [tag.text for tag in answer.tags][:1] == ["Break"]
    assert verdict.startswith("A break")
    assert "flatters its p-values" in scan
    assert scan.endswith("which allows for the search, is 0.010.")
    assert all(name in movers for name in samples.HOSTILE)
    assert "Others" not in movers


def test_no_movers_are_named_where_there_is_no_evidence_of_a_turn():
    assert told()[1].drivers == ""


def test_a_caution_is_given_once_and_a_reason_only_in_the_verdict():
    _, calm, outside = told()
    assert sum("PC3 is not tested" in text for text in (*calm.notes, *calm.small_print)) == 1
    assert "outside the data" in outside.verdict.headline
    assert (outside.notes, outside.sizes) == ((), "")


def test_a_card_has_its_grade_with_the_reasons():
    card = told()[0].card(samples.diagnosed(), Grade("fragile", ("It is lost with another seed.",)))
    assert card.tags[-1].text == "Fragile"
    assert any("lost with another seed" in block.text for block in blocks_of(Sentence, [card]))


@pytest.mark.parametrize(("origin", "words"), [("alarm", "An alarm chose"), ("scan", "A scan chose")])
def test_a_date_that_the_data_chose_says_so_without_a_p_value(origin, words):
    story = stories(samples.diagnosed().diagnosis, Context(origins={samples.CALM: origin}))[1]
    assert story.origin == f"{words} this date from the same data, which flatters its p-values."


def test_where_windows_are_cut_the_words_say_which_pair_they_speak_of():
    for cut in (True, False):
        settings = replace(samples.SETTINGS, stop_at_neighbours=cut)
        diagnosis = core.diagnose(samples.returns(), [samples.BREAK, "2021-02-01"], settings)
        story, table = stories(diagnosis, Context())[0], diagnosis_tables.p_values(diagnosis, Context())
        paragraph = story.card(Context()).blocks[0].text
        assert [words in paragraph for words in ("That is on whole windows.", "Between the cut windows")] == [cut, cut]
        assert (table.cells()[0][2].below == "cut windows", "cut windows" in table.legend) == (cut, cut)
        assert story.answer().blocks[0].text.endswith("other figures are of the cut windows.") == cut


def test_a_row_gives_its_events_date_if_that_is_another_and_blames_no_factors_for_a_short_window():
    settings = replace(samples.SETTINGS, stop_at_neighbours=True, n_components=1)
    later = samples.returns().loc[samples.BREAK :].index[3]
    diagnosis = core.diagnose(samples.returns(), [samples.BREAK, later], settings)
    table, dated = diagnosis_tables.p_values(diagnosis, Context()), diagnosis.verdict(later).event_date
    assert dated < later
    assert table.cells()[1][1].below == f"dated {dated:%Y-%m-%d}"
    assert ("A row of NA" in table.legend, "too few factors" in table.legend) == (True, False)


def test_a_rejection_that_chance_explains_has_one_word_everywhere(us200):
    date, returns = "2015-08-21", us200["2014-06":"2016-10"]
    checks = core.check(returns, date, DEFAULTS)
    diagnosis = checks.diagnosis
    assert (diagnosis.verdict(date).verdict, diagnosis.to_frame()["rejected"].any()) == ("none", True)
    sheets = {table.sheet: table.frame for table in diagnosis_tables.data(diagnosis, Context())}
    words = {*sheets["Effect sizes"]["said"], *sheets["Effect sizes"]["turned"], *sheets["Factor space"]["rejected"]}
    assert words == {"no evidence"}
    assert not checks.to_frame()["grade"].isin(["firm", "fragile"]).any()
    assert "fragile" not in checks.summary()


def test_the_table_has_a_row_for_each_date_with_its_size_and_two_tests_for_each_component():
    analysis = samples.diagnosed()
    table = diagnosis_tables.p_values(analysis.diagnosis, analysis)
    turned, _, outside = rows = table.cells()
    assert {row[0].text: row[0].below for row in rows} == samples.DATES
    assert [(column.over, column.heading) for column in table.shown.values()][4:] == [
        (f"PC{j}", test) for j in (1, 2, 3) for test in ("Strength", "Direction")
    ]
    first = analysis.diagnosis.to_frame().iloc[0]
    size = [f"{first.share_before:.0%} to {first.share_after:.0%}", f"{first.angle:.0f}°"]
    assert [cell.text for cell in (*turned[1:4], *turned[8:])] == ["Break", *size, "NA", "NA"]
    assert (turned[5].text, turned[5].mark) == ("0.005", "direction")
    assert not any(cell.below for row in rows for cell in row[4:])
    assert [cell.text for cell in outside[1:4]] == ["Not tested", "NA", "NA"]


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
    cells = [cell for row in table.cells() for cell in row[4:10]]
    np.testing.assert_allclose(np.array([cell.value for cell in cells], dtype=float), frame[column], atol=1e-3)
    assert [bool(cell.mark) for cell in cells] == list(frame["rejected"])
    assert words in table.legend
