"""Which findings are firm, and which are fragile."""

import pandas as pd

from core.checks.robustness import KEYS, PERMUTATION
from core.diagnosis.diagnosis import Diagnosis
from core.inference import matching
from core.wording import counted, joined

FIRM, FRAGILE, BORDERLINE, NO_EVIDENCE, NOT_TESTED = "firm", "fragile", "borderline", "no evidence", "not tested"


def grade_findings(diagnosis: Diagnosis, grid: pd.DataFrame) -> pd.DataFrame:
    """For each date, component and test: its `grade`, how many variations were `tried` and `agreed`, and `why`.

    A rejection is firm if every variation that could be run rejects too, and the component is the same one on
    both sides of the date. Otherwise it is fragile. A test that rejects only in some variation is borderline.
    """
    rows = []
    for (date, component, test), cells in grid.groupby(KEYS, sort=False):
        base, others = cells.iloc[0], cells.iloc[1:].query("state == 'run'")
        differing = others[others["rejected"] != base["rejected"]]
        if base["state"] != "run":
            grade, reasons, others, differing = NOT_TESTED, [], others.iloc[:0], others.iloc[:0]
        elif base["rejected"]:
            reasons = [f"It is lost with {_names(differing)}."] if len(differing) else []
            reasons += _doubts(diagnosis, date, component, test)
            grade = FRAGILE if reasons else FIRM
        else:
            reasons = [f"It appears only with {_names(differing)}."] if len(differing) else []
            grade = BORDERLINE if reasons else NO_EVIDENCE
        rows.append((date, component, test, grade, len(others), len(others) - len(differing), " ".join(reasons)))
    return pd.DataFrame(rows, columns=[*KEYS, "grade", "tried", "agreed", "why"])


def headline(grades: pd.DataFrame) -> str:
    n = grades["grade"].value_counts().reindex([FIRM, FRAGILE, BORDERLINE, NO_EVIDENCE], fill_value=0)
    if not n.sum():
        return "No date could be tested, so there is no finding to check."
    if found := n[FIRM] + n[FRAGILE]:
        parts = [f"{n[grade]} {'is' if n[grade] == 1 else 'are'} {grade}" for grade in (FIRM, FRAGILE) if n[grade]]
        text = f"Of the {counted(found, 'change')} found, {joined(parts)}."
    else:
        text = "No change was found with your settings."
    if n[BORDERLINE]:
        return f"{text} With other settings, {counted(n[BORDERLINE], 'further test')} would find one."
    return text if found else f"{text} None appears with the other settings that were tried."


def _doubts(diagnosis: Diagnosis, date: pd.Timestamp, component: int, test: str) -> list[str]:
    comparison = diagnosis[date].comparison
    assert comparison is not None
    sides = (comparison.before, comparison.after)
    close = matching.closeness_warning(*sides, component) if test == "direction" else ""
    doubt = matching.swap_warning(*sides, component) or close
    return [doubt] if doubt else []


def _names(cells: pd.DataFrame) -> str:
    names = []
    for kind, name in zip(cells["kind"], cells["variation"], strict=True):
        article = "the " if name == PERMUTATION or name.endswith("count") else "a " if kind == "window" else ""
        names.append("another seed" if kind == "seed" else article + name.partition(" (")[0].lower())
    return joined(list(dict.fromkeys(names)))
