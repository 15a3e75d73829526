"""What was found at each date: a card in words, and the table of p-values."""

from collections.abc import Iterable
from pathlib import Path

import jinja2
import pandas as pd
import streamlit as st

from app.analysis import Analysis
from app.dashboard.parts.text import literal
from app.tables import p_value_table
from core.inference.wording import FEATURES, p_text
from data.notes import iso

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parents[1] / "assets"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
)


def findings(analysis: Analysis) -> dict[pd.Timestamp, str]:
    """Each tested date's card, as HTML."""
    diagnosis = analysis.diagnosis
    assert diagnosis is not None
    table, labels, found = diagnosis.to_frame(), analysis.labels, analysis.scan_p_values
    sentences, disagreements = diagnosis.sentences(), diagnosis.disagreements()
    cards = {}
    for result, (date, rows) in zip(diagnosis.results, table.groupby("date"), strict=True):
        rejected = rows[rows["rejected"]]
        verdict = "No evidence of change" if rows["p_adjusted"].notna().any() else "Not tested"
        cards[date] = _TEMPLATES.get_template("finding.html").render(
            date=iso(date),
            label=labels.get(date, ""),
            changes={test: _components(rejected, test) for test in FEATURES},
            features=FEATURES,
            verdict=verdict if rejected.empty else "",
            scan_p=p_text(found[date], found[date]) if date in found else "",
            sentence=sentences[date],
            rank=_rank(analysis.ranks, date),
            disagreement=disagreements.get(date, ""),
            notes=_notes(result.notes, rows["note"], result.reason),
        )
    return cards


def show_table(analysis: Analysis) -> None:
    assert analysis.diagnosis is not None
    table = p_value_table(analysis.diagnosis, analysis.labels)
    other = "paper" if analysis.settings.inference == "permutation" else "permutation"
    st.html(_TEMPLATES.get_template("p_values.html").render(table=table, other=other))
    beneath = "the paper's p-value" if other == "paper" else "the permutation p-value"
    st.caption(f"{literal(table.legend)} Beneath each is {beneath}. Strength is the component's eigenvalue.")


def _components(rejected: pd.DataFrame, test: str) -> str:
    return ", ".join(f"PC{component}" for component in rejected.loc[rejected["test"] == test, "component"])


def _rank(ranks: pd.DataFrame | None, date: pd.Timestamp) -> str:
    if ranks is None:
        return ""
    rows = ranks[(ranks["date"] == date) & (ranks["component"] == 1)].dropna(subset="rank")
    return f"For PC1 this is {', and '.join(rows['text'])}." if len(rows) else ""


def _notes(shared: Iterable[str], by_row: Iterable[str], reason: str) -> list[str]:
    """The date's notes, then what each row says beyond them."""
    notes = list(shared)
    for text in by_row:
        for known in (reason, *notes):
            text = text.replace(known, "")
        if text.strip():
            notes.append(" ".join(text.split()))
    return notes
