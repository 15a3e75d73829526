import io
from dataclasses import replace
from functools import cache

import openpyxl
import pandas as pd
import pytest

from app.documents import Folded, Sentence, p_cell
from app.exports.tables.sheets import cell_value
from app.exports.tables.workbook import workbook
from tests.app import samples

SHEETS = ["Summary", "Verdicts", "P-values", "Effect sizes", "Movers", "Groups", "Factor space", "All results"]


@cache
def opened(analysis):
    return openpyxl.load_workbook(io.BytesIO(workbook(analysis.memo())))


def table(analysis, sheet, top=1):
    heading, *rows = list(opened(analysis)[sheet].values)[top:]
    return pd.DataFrame(rows, columns=heading)


def test_the_sheets_are_the_same_whatever_was_found():
    for analysis in (samples.diagnosed(), samples.untestable()):
        assert opened(analysis).sheetnames == [*SHEETS, "Data notes", "Settings"]
    for analysis in (samples.scanned(), samples.scanned(turn=0)):
        assert opened(analysis).sheetnames[1:-2] == ["Breaks", "Profile", "Events", "Regimes", "Analogues"]


@pytest.mark.parametrize("make", [samples.diagnosed, samples.scanned])
def test_no_name_becomes_a_formula_a_link_or_markup(make):
    cells = [cell for sheet in opened(make()) for row in sheet.iter_rows() for cell in row if cell.value is not None]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    assert {*samples.HOSTILE, "<r>x</r>", "http://example.invalid/"} <= {cell.value for cell in cells}


def test_the_summary_says_a_sentence_once_though_a_fold_repeats_it():
    memo, said = samples.scanned().memo(), [Sentence("First."), Sentence("Second.")]
    later = replace(memo.documents[0], title="Later", summary=said[:1], body=[Folded("All", said)])
    memo.documents.append(later)
    cells = [row[0] for row in openpyxl.load_workbook(io.BytesIO(workbook(memo)))["Summary"].values]
    assert cells[-3:] == ["Later", "First.", "Second."]


def test_rejections_are_bold_and_the_papers_p_values_stand_beneath():
    analysis = samples.diagnosed()
    frame, sheet = analysis.diagnosis.to_frame(), opened(analysis)["P-values"]
    assert [cell.value for cell in sheet[2][6:9]] == ["PC1 strength", "PC1 direction", "PC2 strength"]
    deciding, papers = ([cell for row in sheet[rows] for cell in row[6:]] for rows in ("3:5", "9:11"))
    assert [cell.font.b for cell in deciding] == list(frame["rejected"])
    for cells, column in ((deciding, "p_permutation"), (papers, "p_asymptotic")):
        assert [cell.value for cell in cells] == ["NA" if pd.isna(p) else pytest.approx(p) for p in frame[column]]


def test_a_permutation_p_value_is_not_displayed_below_its_floor():
    assert cell_value(p_cell(1 / 700, 1 / 700)) == (0.002, "0.000")
    assert cell_value(p_cell(1 / 2000, 1 / 2000)) == (0.0005, "0.0000")
    assert cell_value(p_cell(1e-9)) == (1e-9, '[<0.001]"<0.001";0.000')


def test_the_planted_movers_lead_by_name_with_their_groups():
    movers = table(samples.diagnosed(), "Movers")
    assert set(movers["Asset"][:5]) == set(movers["Group"][:5]) == set(samples.HOSTILE)
    assert set(movers.loc[movers["Asset"] == "S00", "Name"]) == {"@SUM(A1)"}
    assert table(samples.diagnosed(), "Groups")["Part of the turn"][:6].sum() == pytest.approx(1)


def test_effect_sizes_and_all_results_are_numbers():
    analysis = samples.diagnosed()
    frame, effects = analysis.diagnosis.to_frame(), table(analysis, "Effect sizes")
    assert list(effects["Turn"]) == pytest.approx(list(frame["angle"].dropna()[::2]))
    assert (effects["Direction"][0], effects["Direction"][2]) == ("changed", "no evidence")
    assert list(table(analysis, "All results", 0)["statistic"].dropna()) == pytest.approx(
        list(frame.statistic.dropna())
    )


def test_a_scan_has_its_answer_events_breaks_and_profile():
    analysis = samples.scanned()
    assert any(f"a break after {samples.BREAK}" in str(row[0]) for row in opened(analysis)["Summary"].values)
    assert list(table(analysis, "Events")["sentence"]) == list(analysis.scan.events["sentence"])
    assert list(table(analysis, "Breaks")["Date"]) == list(analysis.scan.breaks["date"])
    profile = table(analysis, "Profile")
    assert list(profile["Evidence"]) == pytest.approx(list(analysis.scan.profile["evidence"]))
    assert profile["p-value"].min() == 0.01


def test_it_records_the_settings_and_the_data():
    book = opened(samples.diagnosed())
    settings = dict(book["Settings"].values)
    assert (settings["Windows"], settings["Permutations"]) == ("120 observations on each side", "199 for each date")
    assert "Xu, Wen and Feng" in settings["Method"]
    assert dict(book["Data notes"].values)["SHA-256"] == samples.panel().digest()
