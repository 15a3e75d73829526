"""What was found at each date of a diagnosis, in the words that the terminal, the workbook and the report share."""

from dataclasses import dataclass

import pandas as pd

import core
from app.analysis import Analysis
from core.wording import iso, joined, p_text

_MOVERS_NAMED, _GROUPS_NAMED = 5, 2


@dataclass(frozen=True)
class Finding:
    """One date.

    Attributes
    ----------
    changed : dict
        For each test that rejects, the components for which it does.
    details, cautions : tuple of str
        What adds to the sentence, and what to be careful of.
    turned : int or None
        The first component whose direction changed. Without one, the movers are noise.
    """

    date: str
    label: str
    sentence: str
    tested: bool
    changed: dict[str, list[int]]
    details: tuple[str, ...]
    cautions: tuple[str, ...]
    turned: int | None
    comparison: core.Comparison | None


def findings(analysis: Analysis) -> list[Finding]:
    diagnosis = analysis.diagnosis
    assert diagnosis is not None
    labels, found = analysis.labels, analysis.scan_p_values
    sentences, disagreements = diagnosis.sentences(), diagnosis.disagreements()
    results = []
    for result, (date, rows) in zip(diagnosis.results, diagnosis.to_frame().groupby("date"), strict=True):
        changed = {test: each["component"].tolist() for test, each in rows[rows["rejected"]].groupby("test")}
        turned = min(changed.get("direction", []), default=None)
        details = (
            _scan_text(found.get(date)),
            _rank_text(analysis.ranks, date),
            _movers_text(result.comparison, turned, analysis),
            disagreements.get(date, ""),
        )
        results.append(
            Finding(
                date=iso(date),
                label=labels.get(date, ""),
                sentence=sentences[date],
                tested=bool(result.comparison and result.comparison.n_tested),
                changed=dict(sorted(changed.items(), reverse=True)),
                details=tuple(filter(None, details)),
                cautions=_cautions(result, rows["note"]),
                turned=turned,
                comparison=result.comparison,
            )
        )
    return results


def _scan_text(p: float | None) -> str:
    if p is None:
        return ""
    return (
        "A scan chose this date, which flatters the p-values of a test at it. "
        f"The scan's own p-value, which allows for the search, is {p_text(p, p)}."
    )


def _rank_text(ranks: pd.DataFrame | None, date: pd.Timestamp) -> str:
    if ranks is None:
        return ""
    rows = ranks[(ranks["date"] == date) & (ranks["component"] == 1)].dropna(subset="rank")
    return f"For PC1 this is {', and '.join(rows['text'])}." if len(rows) else ""


def _movers_text(comparison: core.Comparison | None, component: int | None, analysis: Analysis) -> str:
    if comparison is None or component is None:
        return ""
    movers = comparison.movers(component).head(_MOVERS_NAMED)
    names, part = joined(list(movers["asset"])), movers["part"].sum()
    text = f"The top movers in PC{component} are {names}, with {part:.0%} of its turn."
    if not analysis.panel.groups:
        return text
    groups = comparison.group_movers(analysis.panel.groups, component)
    # A large group has a large part of any turn. The ones to name are those that moved more than their size.
    groups = groups.assign(excess=groups["part"] - groups["part_of_assets"]).nlargest(_GROUPS_NAMED, "excess")
    parts = [
        f"{row.group} has {row.part:.0%} of it with {row.part_of_assets:.0%} of the assets"
        for row in groups.itertuples()
        if row.excess > 0.01
    ]
    return f"{text} {'; '.join(parts)}." if parts else text


def _cautions(result: core.DateResult, row_notes: pd.Series) -> tuple[str, ...]:
    """The date's notes, then what each row says beyond them."""
    cautions = list(result.notes)
    for text in row_notes:
        for known in (result.reason, *cautions):
            text = text.replace(known, "")
        if text.strip():
            cautions.append(" ".join(text.split()))
    return tuple(cautions)
