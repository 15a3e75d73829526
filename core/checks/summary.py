"""Which findings are firm, and which are fragile."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from core.checks.findings import KNOCK_ON, NO_EVIDENCE, NOT_TESTED, outcomes
from core.checks.robustness import KEYS, PERMUTATION, uncapitalised
from core.diagnosis import Diagnosis
from core.inference import matching
from core.wording import FEATURES, counted, feature_text, joined

FIRM, PARTLY_FIRM, FRAGILE, BORDERLINE = "firm", "partly firm", "fragile", "borderline"
_ALONE = "It rejects when taken alone, but the date's tests together show no more than chance."


@dataclass(frozen=True)
class Grade:
    """How well one date's finding held: "firm", "partly firm" or "fragile", with a sentence for each doubt."""

    grade: str
    reasons: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.grade.capitalize()


def grade_findings(diagnosis: Diagnosis, grid: pd.DataFrame) -> pd.DataFrame:
    """For each date, component and test: its `grade`, how many variations were `tried` and `agreed`, and `why`.

    A rejection is firm if every variation that could be run rejects too, and the component is the same one on
    both sides of the date. Otherwise it is fragile. A test that rejects only in some variation is borderline.
    A rejection that is no finding, by `outcomes`, keeps its word and is not graded.
    """
    table = outcomes(diagnosis)
    rejections = table[table["rejected"]].set_index(KEYS)["outcome"].to_dict()
    rows = []
    for (date, component, test), cells in grid.groupby(KEYS, sort=False):
        base, others = cells.iloc[0], cells.iloc[1:].query("state == 'run'")
        differing = others[others["rejected"] != base["rejected"]]
        if base["state"] != "run":
            grade, reasons, others, differing = NOT_TESTED, [], others.iloc[:0], others.iloc[:0]
        elif base["rejected"] and rejections.get((date, component, test)) == NO_EVIDENCE:
            grade, reasons = NO_EVIDENCE, [_ALONE]
        elif base["rejected"] and rejections.get((date, component, test)) == KNOCK_ON:
            grade, reasons = KNOCK_ON, ["Its share moved only because an earlier component's did."]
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
    found = n[FIRM] + n[FRAGILE]
    if not found and _any_alone(grades):
        return "There is no evidence of a change, so there is no finding to grade."
    if not found:
        other = f"though {counted(n[BORDERLINE], 'test')} would" if n[BORDERLINE] else "and none would"
        return f"No test finds a change with your settings, {other} with the others that were tried."
    return _tally(grades["grade"], "change")


def date_sentence(grades: pd.DataFrame, verdict: str, *, after_event: bool = False) -> str:
    """What one date's grades come to. Windows can differ firmly at a date that is no break.

    After the sentence on an event, this one speaks of the components alone.
    """
    firm, fragile, borderline = (grades[grades["grade"] == grade] for grade in (FIRM, FRAGILE, BORDERLINE))
    if (grades["grade"] == NOT_TESTED).all():
        return "The date could not be tested, so there is no finding to check."
    if len(firm):
        aside = "Between the windows, the" if after_event else "No break is found here, though the"
        lead = aside if verdict in ("elsewhere", "drift", "none") else "The"
        rest = f"; the {_changes(fragile)} fragile" if len(fragile) else " under other windows, factor counts and seeds"
        return f"{lead} {_changes(firm)} firm{rest}."
    if len(fragile):
        return f"The {_changes(fragile)} fragile{'' if after_event else ', and no finding at this date is firm'}."
    if _any_alone(grades):
        return "There is no evidence of a change, so there is no finding to grade."
    if len(borderline):
        return f"No test finds a change, though other settings would find one in {_features(borderline)}."
    return "No test finds a change, with your settings or with the others that were tried."


def date_grade(grades: pd.DataFrame, verdict: str, judged: Any) -> Grade | None:
    """A date is as firm as its event, and only partly so if one of a break's changes is fragile.

    `judged` is the date's row of the verdicts' grades. Where a panel is too short for events, the changes decide.
    """
    changes = grades if verdict in ("break", "differs") else grades.iloc[:0]
    fragile = changes[changes["grade"] == FRAGILE]
    reasons = [f"{feature_text(row.component, row.test)} is fragile. {row.why}" for row in fragile.itertuples()]
    if pd.notna(judged.grade):
        grade = FRAGILE if judged.grade == FRAGILE else PARTLY_FIRM if reasons else FIRM
        return Grade(grade, (verdict_sentence(judged), *reasons))
    if (changes["grade"] == FIRM).any():
        return Grade(PARTLY_FIRM if reasons else FIRM, tuple(reasons))
    return Grade(FRAGILE, tuple(reasons)) if reasons else None


def verdict_sentence(judged: Any) -> str:
    """Of a row of the verdicts' grades. It is empty for a date with no event."""
    if pd.isna(judged.grade):
        return ""
    held = f"The verdict is {judged.grade}: it held in {judged.agreed} of {counted(judged.tried, 'rerun')}."
    return f"{held} {judged.why}" if judged.grade == FRAGILE else held


def verdicts_headline(judged: pd.DataFrame) -> str:
    return _tally(judged["grade"], "event")


def _tally(grades: pd.Series, noun: str) -> str:
    n = {grade: int((grades == grade).sum()) for grade in (FIRM, FRAGILE)}
    if not (found := sum(n.values())):
        return ""
    if n[FIRM] and n[FRAGILE]:
        firm, fragile = (f"{n[grade]} {'is' if n[grade] == 1 else 'are'} {grade}" for grade in n)
        return f"Of the {found} {noun}s found, {firm} and {fragile}."
    subject = {1: f"The one {noun} found is", 2: f"Both {noun}s found are"}.get(found, f"All {found} {noun}s found are")
    return f"{subject} {FIRM if n[FIRM] else FRAGILE}."


def _any_alone(grades: pd.DataFrame) -> bool:
    return _ALONE in list(grades.get("why", ()))


def _changes(grades: pd.DataFrame) -> str:
    return f"change in {_features(grades)} is" if len(grades) == 1 else f"changes in {_features(grades)} are"


def _features(grades: pd.DataFrame) -> str:
    """Such as "PC1's strength and direction, and PC3's strength"."""
    texts = [
        f"PC{component}'s {' and '.join(FEATURES[test] for test in tests)}"
        for component, tests in grades.groupby("component")["test"]
    ]
    return f"{', '.join(texts[:-1])}, and {texts[-1]}" if 1 < len(texts) < len(grades) else joined(texts)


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
        names.append("another seed" if kind == "seed" else article + uncapitalised(name.partition(" (")[0]))
    return joined(list(dict.fromkeys(names)))
