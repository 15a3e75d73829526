"""What there is to say of each date of a diagnosis, for its card, the terminal and the memo alike."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

import pandas as pd

import core
from app.documents import Block, Context, Finding, Folded, Sentence, Tag
from core.diagnosis import own_changes, small_print
from core.risk import describe_components
from core.wording import FEATURES, counted, iso, joined, p_text

_MOVERS_NAMED, _GROUPS_NAMED = 5, 2
_SAME_BREAK = pd.Timedelta(days=31)
_PLAIN = "no simple pattern"


@dataclass(frozen=True)
class Story:
    """One date.

    Attributes
    ----------
    sizes, drivers, search : str
        How the windows differ, which assets turned, and that a scan chose the date. Each may be empty.
    cautions, notes
        What must be read beside the verdict, and the small print.
    turned : int or None
        The first component whose direction changed. Without one, the movers are noise.
    """

    result: core.DateResult
    verdict: core.Verdict
    label: str
    tags: tuple[Tag, ...]
    sizes: str
    drivers: str
    search: str
    cautions: tuple[core.Caution, ...]
    notes: tuple[str, ...]
    turned: int | None

    def answer(self) -> Finding:
        """For a reader who sees nothing else. What voids the verdict stands before it."""
        voiding = [caution for caution in self.cautions if caution.voids]
        texts = [f"{self.verdict.headline} {self.sizes}".strip(), self.drivers, self.search]
        blocks: list[Block] = [
            *voiding,
            *map(Sentence, filter(None, texts)),
            *(c for c in self.cautions if not c.voids),
        ]
        return Finding(iso(self.result.date), blocks, self.label, self.tags)

    def card(self, fragile: Mapping[tuple[int, str], str] | None = None, *, whole: bool = False) -> Finding:
        """For a page, with the cautions left to it. Only a break gives its sizes unfolded, unless `whole`."""
        fragile = fragile or {}
        shown = whole or self.verdict.verdict in ("break", "differs")
        lead = " ".join([*(c.text for c in self.cautions if c.voids), self.verdict.headline, self.sizes * shown])
        doubts = [f"PC{j}'s {FEATURES[test]} is fragile. {why}" for (j, test), why in fragile.items()]
        more = [Sentence(text) for text in (self.sizes * (not shown), self.drivers, *doubts, *self.notes) if text]
        title = f"Details, with {counted(len(self.notes), 'note')}" if self.notes else "Details"
        blocks = [Sentence(lead.strip()), *[Sentence(self.search, "note")] * bool(self.search)]
        marks = [Tag(f"Fragile: {_features(list(fragile))}", "warning")] if fragile else []
        folds = [Folded(title, more)] if more else []
        return Finding(iso(self.result.date), [*blocks, *folds], self.label, [*self.tags, *marks])


def stories(diagnosis: core.Diagnosis, context: Context) -> list[Story]:
    labels, found = context.labels_of(diagnosis), context.found_of(diagnosis)
    sizes, disagreements = diagnosis.details(), diagnosis.disagreements()
    breaks = [date for date in diagnosis if diagnosis.verdict(date).verdict == "break"]
    told = []
    for result, (date, rows) in zip(diagnosis.results, diagnosis.to_frame().groupby("date"), strict=True):
        verdict = diagnosis.verdict(date)
        if verdict.verdict == "elsewhere" and any(abs(day - verdict.break_date) <= _SAME_BREAK for day in breaks):
            verdict = replace(verdict, remedy=None)
        own = rows[own_changes(rows) & (verdict.verdict != "none")]
        changed = {test: own.loc[own["test"] == test, "component"].tolist() for test in FEATURES}
        tags = [Tag(verdict.name, "strong" if verdict.verdict == "break" else "plain")]
        if verdict.verdict in ("break", "differs"):
            tags += [Tag(_features([(j, test) for j in js]), _tone(test)) for test, js in changed.items() if js]
        turned = min(changed["direction"], default=None)
        cautions = tuple(filter(_stands_out, result.warnings))
        notes = small_print(result)
        told.append(
            Story(
                result,
                verdict,
                labels.get(date, ""),
                tuple(tags),
                sizes[date],
                _drivers(result.comparison, turned, context) if result.comparison and turned else "",
                _search(found[date]) if date in found else "",
                cautions,
                tuple(text for text in (*notes, disagreements.get(date)) if text and text not in map(str, cautions)),
                turned,
            )
        )
    return told


def _tone(test: str) -> Literal["eigenvalue", "direction"]:
    return "eigenvalue" if test == "eigenvalue" else "direction"


def _features(findings: list[tuple[int, str]]) -> str:
    named = {test: [f"PC{j}" for j, each in findings if each == test] for test in FEATURES}
    return "; ".join(f"{', '.join(names)} {FEATURES[test]}" for test, names in named.items() if names)


def _stands_out(caution: core.Caution) -> bool:
    """Those with something to do about them. The verdict already allows for the long spells that more runs guard."""
    return caution.voids or (caution.remedy is not None and "runs" not in caution.remedy.changes)


def _search(p: float) -> str:
    return (
        "A scan chose this date, which flatters its timing p-value and its tests. "
        f"The scan's own p-value, which allows for the search, is {p_text(p, p)}."
    )


def _drivers(comparison: core.Comparison, component: int, context: Context) -> str:
    movers = comparison.movers(component).head(_MOVERS_NAMED)
    names, part = joined(list(movers["asset"])), movers["part"].sum()
    about = describe_components(comparison, context.panel).get(component, _PLAIN)
    named = f"PC{component}" if about == _PLAIN else f"PC{component} ({about})"
    text = f"The top movers in {named} are {names}, with {part:.0%} of its turn."
    if not context.groups:
        return text
    groups = comparison.group_movers(context.groups, component)
    # A large group has a large part of any turn. The ones to name are those that moved more than their size.
    groups = groups.assign(excess=groups["part"] - groups["part_of_assets"]).nlargest(_GROUPS_NAMED, "excess")
    parts = [
        f"{row.group} has {row.part:.0%} of it with {row.part_of_assets:.0%} of the assets"
        for row in groups.itertuples()
        if row.excess > 0.01
    ]
    return f"{text} {'; '.join(parts)}." if parts else text
