import re
import shutil
import subprocess
from dataclasses import replace

import pandas as pd
import pytest
from pypdf import PdfReader

import core
from app.documents import Memo, Table, registry
from app.exports.tables.latex import escape, latex
from tests.app import samples


def rows(analysis):
    """The cells of each line that starts with a date."""
    lines = re.findall(r"^(\d{4}-\d\d-\d\d & .*) \\\\$", latex(analysis.memo()).decode(), re.M)
    return [line.split(" & ") for line in lines]


def test_the_table_is_in_the_papers_shape_with_rejections_in_bold():
    analysis = samples.diagnosed(inference="asymptotic")
    turned, calm, outside = rows(analysis)
    assert r"Date & \(\hat m_1\) & \(\hat m_2\) & \(p_{\lambda,1}\) & \(p_{u,1}\) &" in latex(analysis.memo()).decode()
    assert turned[:3] + turned[4:5] == [samples.BREAK, "2", "2", r"\textbf{\textless{}0.001}"]
    assert calm[4] == f"{analysis.diagnosis.to_frame()['p_asymptotic'][7]:.3f}"
    assert outside == [samples.OUTSIDE] + ["NA"] * 8


def test_beneath_a_permutation_p_value_is_the_papers_and_a_scanned_date_says_so():
    text = latex(samples.diagnosed().memo()).decode()
    assert r"{\footnotesize(\textless{}0.001)}" in text
    assert "chosen by a scan, whose p-value is 0.010" in text


def test_a_table_too_large_for_a_page_is_continued_and_loses_nothing():
    dates = dict.fromkeys((f"{day:%Y-%m-%d}" for day in pd.date_range("2030-01-01", periods=40)), "")
    settings = replace(samples.SETTINGS, n_components=4)
    diagnosis = core.diagnose(samples.panel().returns, list(dates), settings)
    analysis = replace(samples.untestable(), settings=settings, dates=dates, diagnosis=diagnosis)
    assert [(row[0], len(row)) for row in rows(analysis)] == 2 * [(date, 3 + 2 * 2) for date in dates]
    labels = re.findall(r"\\label\{(.*)\}", latex(analysis.memo()).decode())
    assert len(set(labels)) == len(labels) > 2


def test_a_scan_lists_its_events_and_says_which_are_only_possible():
    found = rows(samples.scanned())[0]
    assert (found[0], *found[3:5]) == (samples.BREAK, "Break", "0.010")
    assert all("possible" in row[3] for row in rows(samples.scanned(turn=0)))


def test_special_characters_are_escaped():
    assert escape("$a$ A&B_1% #{x}") == r"\$a\$ A\&B\_1\% \#\{x\}"
    assert escape("\\input~^\n\n--") == r"\textbackslash{}input\textasciitilde{}\textasciicircum{}  -{}-"
    for analysis in (samples.diagnosed(), samples.scanned()):
        assert r"=1+1 \textless{}/script\textgreater{} \textless{}img src=x\textgreater{} \$a\$ A\&B\_1\%" in (
            latex(analysis.memo()).decode()
        )


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex with booktabs")
def test_it_compiles_within_the_margins_and_prints_names_as_they_are(tmp_path, monkeypatch):
    analyses = (samples.diagnosed(), samples.diagnosed(inference="asymptotic"), samples.scanned(), samples.scanned(0))
    wordy = pd.DataFrame({f"Heading number {i}": ["W" * 60, "Several words " * i, "2020-02-21"] for i in range(12)})
    monkeypatch.setitem(registry._MAKERS, Table, lambda table, _: replace(analyses[0].memo().documents[0], latex=table))
    memos = [*(analysis.memo() for analysis in analyses), Memo([Table(wordy)])]
    body = "\\clearpage\n".join(latex(memo).decode() for memo in memos)
    preamble = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "memo.tex").write_text(f"{preamble}\n{body}\\end{{document}}", encoding="utf-8")
    run = subprocess.run(["pdflatex", "-halt-on-error", "memo.tex"], cwd=tmp_path, capture_output=True, check=True)
    assert re.findall(rb"Overfull.*|Float too large.*", run.stdout) == []
    assert "=1+1</script><imgsrc=x>" in "".join(PdfReader(tmp_path / "memo.pdf").pages[0].extract_text().split())
