"""What was found at each date: a card in words, and the table of p-values."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import streamlit as st

from app.analysis import Analysis
from app.dashboard.widgets.text import literal
from app.tables import p_value_table
from core.wording import FEATURES, iso, p_text

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parents[1] / "assets"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
)


def findings(analysis: Analysis) -> dict[pd.Timestamp, str]:
    """Each tested date's card, as HTML."""
    diagnosis = analysis.diagnosis
    assert diagnosis is not None
    labels, found = analysis.labels, analysis.scan_p_values
    tests, ranks = _by_date(diagnosis.to_frame()), _by_date(analysis.ranks)
    sentences, disagreements = diagnosis.sentences(), diagnosis.disagreements()
    cards = {}
    for result in diagnosis.results:
        date, rows = result.date, tests[result.date]
        rejected = [row for row in rows if row.rejected]
        verdict = "No evidence of change" if any(pd.notna(row.p_adjusted) for row in rows) else "Not tested"
        cards[date] = _TEMPLATES.get_template("finding.html").render(
            date=iso(date),
            label=labels.get(date, ""),
            changes={name: [row.component for row in rejected if row.test == name] for name in FEATURES},
            features=FEATURES,
            verdict="" if rejected else verdict,
            scan_p=p_text(found[date], found[date]) if date in found else "",
            sentence=sentences[date],
            ranks=[row.text for row in ranks[date] if row.component == 1],
            disagreement=disagreements.get(date, ""),
            notes=_notes(result.notes, (row.note for row in rows), result.reason),
        )
    return cards


def show_table(analysis: Analysis) -> None:
    assert analysis.diagnosis is not None
    table = p_value_table(analysis.diagnosis, analysis.labels)
    other = "paper" if analysis.settings.inference == "permutation" else "permutation"
    st.html(_TEMPLATES.get_template("p_values.html").render(table=table, other=other))
    beneath = "the paper's p-value" if other == "paper" else "the permutation p-value"
    st.caption(f"{literal(table.legend)} Beneath each is {beneath}. Strength is the component's eigenvalue.")


def _by_date(table: pd.DataFrame | None) -> dict[pd.Timestamp, list[Any]]:
    rows = defaultdict(list)
    for row in () if table is None else table.itertuples():
        rows[row.date].append(row)
    return rows


def _notes(shared: Iterable[str], by_row: Iterable[str], reason: str) -> list[str]:
    """The date's notes, then what each row says beyond them."""
    notes = list(shared)
    for text in by_row:
        for known in (reason, *notes):
            text = text.replace(known, "")
        if text.strip():
            notes.append(" ".join(text.split()))
    return notes
