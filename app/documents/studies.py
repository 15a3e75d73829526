"""The simulation studies and the Lab as documents."""

from functools import partial

import pandas as pd

from app.charts.studies import case_names, lab_chart, study_chart
from app.documents import Cell, Context, Document, Figure, Sentence, Table
from app.documents.provenance import PAPER_AUTHORS
from app.documents.registry import documents
from core import Settings
from core.studies import METHOD_NAMES, LabResult, StudyResult

METHODS = (
    f"Eigenbreak builds on a paper by {PAPER_AUTHORS}, whose test is asymptotic. The permutation test is Eigenbreak's "
    "default. The covariance test is the usual approach, reconstructed in the style of Fan et al."
)
_RATES = "Rates are given ± their Monte Carlo standard error."
_PRINTED = "Printed is the paper's figure, and Gap the difference in standard errors, with both studies' counted."


@documents(StudyResult)
def study_document(result: StudyResult, _: Context) -> Document:
    summary = [Sentence(result.design, "lead"), Sentence(METHODS), *map(Sentence, result.findings)]
    chart = Figure(result.name, partial(study_chart, result), f"{result.design} Bars are 95% intervals.")
    return _document(result.name, result.title, result.seed, summary, chart, result.table.assign(seed=result.seed))


@documents(LabResult)
def lab_document(result: LabResult, _: Context) -> Document:
    summary = [Sentence(METHODS), *map(Sentence, result.sentences())]
    chart = Figure("lab", partial(lab_chart, result), f"{result.design.sentence()} Bars are 95% intervals.")
    return _document("lab", "Eigenbreak Lab", result.design.seed, summary, chart, result.to_frame(), result.table)


def text_table(rates: pd.DataFrame) -> Table:
    columns = {
        "Case": case_names(rates),
        "Test": rates["test"],
        "Method": rates["method"].map(METHOD_NAMES),
        "Rate": _with_error(rates["rate"], rates["error"]),
    }
    if printed := "paper" in rates and rates["paper"].notna().any():
        columns["Printed"] = _with_error(rates["paper"], rates["paper_error"])
        columns["Gap"] = ["" if pd.isna(gap) else Cell(f"{gap:+.1f}", gap) for gap in rates["gap"]]
    if "slope" in rates:
        columns["Q-Q slope"] = _with_error(rates["slope"], rates["slope_error"])
        if rates["paper_slope"].notna().any():
            columns["Printed slope"] = ["" if pd.isna(x) else Cell(f"{x:.3f}", x) for x in rates["paper_slope"]]
    return Table(pd.DataFrame(columns), legend=f"{_RATES} {_PRINTED}" if printed else _RATES)


def _document(
    name: str,
    title: str,
    seed: int,
    summary: list[Sentence],
    chart: Figure,
    full: pd.DataFrame,
    rates: pd.DataFrame | None = None,
) -> Document:
    return Document(
        kind="study",
        name=name,
        title=title,
        settings=Settings.paper(seed=seed),
        summary=summary,
        body=[chart, text_table(full if rates is None else rates)],
        data=lambda: [Table(full, sheet="Rates", file=name)],
        used={"Seed": str(seed)},
    )


def _with_error(values: pd.Series, errors: pd.Series) -> list[str]:
    return ["" if pd.isna(value) else f"{value:.3f} ± {error:.3f}" for value, error in zip(values, errors, strict=True)]
