"""What there is to say of each date of a diagnosis, for the page, the terminal and the memo alike."""

from dataclasses import dataclass, replace
from typing import Literal

import pandas as pd

import core
from app.documents import Block, Context, Finding, Folded, Sentence, Tag, bears, data_cautions, scopes_of
from core.checks import CHANGED, FIRM, FRAGILE, Grade, outcomes
from core.diagnosis import is_cut, small_print, why_left_out
from core.inference import FEW_FOR_COMPONENTS
from core.risk import describe_components
from core.wording import FEATURES, counted, iso, joined, listed, p_text

_MOVERS_NAMED, _GROUPS_NAMED = 5, 2
_SAME_EVENT = pd.Timedelta(days=31)
_PLAIN = "no simple pattern"
_ORIGINS = {
    "scan": "A scan chose this date from the same data, which flatters its p-values.",
    "alarm": "An alarm chose this date from the same data, which flatters its p-values.",
}


@dataclass(frozen=True)
class Story:
    """One date.

    Attributes
    ----------
    headline, sizes : str
        The verdict, and how the windows differ. Each says which pair of windows it speaks of, if there are two.
    drivers, origin : str
        Which assets turned, and that the data chose the date. Each may be empty.
    cautions, notes
        What must be read beside the verdict, and what else bears on it.
    small_print
        The other notes, such as those on a component in which nothing was found.
    turned : int or None
        The first component whose direction changed. Without one, the movers are noise.
    """

    result: core.DateResult
    verdict: core.Verdict
    label: str
    tags: tuple[Tag, ...]
    headline: str
    sizes: str
    drivers: str
    origin: str
    cautions: tuple[core.Caution, ...]
    notes: tuple[str, ...]
    small_print: tuple[str, ...]
    turned: int | None

    def answer(self) -> Finding:
        """For a reader who sees nothing else. What voids the verdict stands before it."""
        # A memo puts the date's correlations and risk beside the headline.
        cut = " The other figures are of the cut windows." * (is_cut(self.result) and self.result.tested)
        blocks: list[Block] = [
            *(caution for caution in self.cautions if caution.voids),
            *map(Sentence, filter(None, [self.headline + cut, self.origin])),
            *(Sentence(text, "detail") for text in (self.sizes, self.drivers) if text),
            *(caution for caution in self.cautions if not caution.voids),
        ]
        return Finding(iso(self.result.date), blocks, self.label, self.tags)

    def card(self, context: Context, grade: Grade | None = None) -> Finding:
        """For a page, which draws the cautions itself, each with its button."""
        verdict, comparison = self.verdict, self.result.comparison
        # Any other headline has its own size, and the table has the components'.
        shown = verdict.verdict in ("break", "differs") or (verdict.verdict == "none" and not verdict.event)
        shown = shown or is_cut(self.result) or bool(comparison and len(comparison.assets) <= FEW_FOR_COMPONENTS)
        voiding = [caution.text for caution in self.cautions if caution.voids]
        lead = " ".join([*voiding, self.headline, self.sizes * shown]).strip()
        notes = [*self.notes, *map(str, data_cautions(context.panel, scopes_of([self.result])))]
        texts = (self.sizes * (not shown), self.drivers, *(grade.reasons if grade else ()), *notes)
        more = [Sentence(text) for text in texts if text]
        blocks: list[Block] = [Sentence(lead), *[Sentence(self.origin, "note")] * bool(self.origin)]
        blocks += [Folded(f"Details, with {counted(len(notes), 'note')}" if notes else "Details", more)] * bool(more)
        return Finding(iso(self.result.date), blocks, self.label, [*self.tags, *grade_tags(grade)])


def stories(diagnosis: core.Diagnosis, context: Context, only: pd.Timestamp | None = None) -> list[Story]:
    labels, found, origins = context.labels_of(diagnosis), context.found_of(diagnosis), context.origins_of(diagnosis)
    sizes, disagreements = diagnosis.details(), diagnosis.disagreements()
    events = [date for date in diagnosis if diagnosis.verdict(date).event]
    told = []
    for result, (date, rows) in zip(diagnosis.results, outcomes(diagnosis).groupby("date"), strict=True):
        if only is not None and date != only:
            continue
        verdict = diagnosis.verdict(date)
        offered = verdict.remedy and verdict.remedy.changes.get("date")
        if offered and any(abs(day - pd.Timestamp(offered)) <= _SAME_EVENT for day in events):
            verdict = replace(verdict, remedy=None)
        own = rows[rows["outcome"] == CHANGED]
        changed = {test: own.loc[own["test"] == test, "component"].tolist() for test in FEATURES}
        tags = [Tag(verdict.name, "strong" if verdict.event else "plain")]
        if verdict.verdict in ("break", "differs"):
            tags += [Tag(_features(js, test), _tone(test)) for test, js in changed.items() if js]
        turned, spoken = min(changed["direction"], default=None), {1, *own["component"]}
        cautions = tuple(each for each in result.warnings if _stands_out(each) and bears(each, spoken))
        texts = [t for t in (*small_print(result), disagreements.get(date)) if t and t not in map(str, cautions)]
        notes = [text for text in texts if bears(text, spoken) and not _is_routine(text, result, diagnosis.settings)]
        search = (
            f" The scan's own p-value, which allows for the search, is {p_text(p, p)}."
            if (p := found.get(date))
            else ""
        )
        told.append(
            Story(
                result=result,
                verdict=verdict,
                label=labels.get(date, ""),
                tags=tuple(tags),
                headline=verdict.headline + " That is on whole windows." * is_cut(result),
                sizes=sizes[date],
                drivers=_drivers(result.comparison, turned, context) if result.comparison and turned else "",
                origin=_ORIGINS.get(origins.get(date, ""), "") * result.tested + search,
                cautions=cautions,
                notes=(*_left_out(result, context), *notes),
                small_print=tuple(text for text in texts if text not in notes),
                turned=turned,
            )
        )
    return told


def grade_tags(grade: Grade | None) -> list[Tag]:
    if grade is None:
        return []
    return [Tag(grade.name, "good" if grade.grade == FIRM else "warning" if grade.grade == FRAGILE else "plain")]


def _tone(test: str) -> Literal["eigenvalue", "direction"]:
    return "eigenvalue" if test == "eigenvalue" else "direction"


def _features(components: list[int], test: str) -> str:
    return f"{', '.join(f'PC{j}' for j in components)} {FEATURES[test]}"


def _stands_out(caution: core.Caution) -> bool:
    """Those with something to do about them. The verdict already allows for the long spells that more runs guard."""
    return caution.voids or (caution.remedy is not None and "runs" not in caution.remedy.changes)


def _is_routine(text: str, result: core.DateResult, settings: core.Settings) -> bool:
    """A list of assets that `_left_out` sums up, or a remark on a p-value that decided nothing."""
    lists_assets = bool(result.left_out_assets) and text.startswith("Left out") and "asset" in text.split()[3]
    return lists_assets or (settings.inference == "permutation" and "the paper's" in text)


def _left_out(result: core.DateResult, context: Context) -> list[str]:
    """An asset that has no value in either window was never a candidate."""
    if not result.comparison or not (reasons := why_left_out(result)):
        return []
    if context.panel:
        present = context.panel.returns.loc[result.days_before[0] : result.days_after[-1]].notna().any()
        reasons = {asset: reason for asset, reason in reasons.items() if present.get(asset, True)}
    words = {"missing": "too many missing values", "padded": "unchanged for a long stretch"}
    parts = [
        f"{listed(sorted(asset for asset in reasons if reasons[asset] == reason), 6)} ({words.get(reason, reason)})"
        for reason in dict.fromkeys(reasons.values())
    ]
    n_tested = len(result.comparison.assets)
    tested = f"{n_tested:,} of the {n_tested + len(reasons):,} assets that have data then"
    return [f"The tests of components use {tested}, and leave out {joined(parts)}."] if parts else []


def _drivers(comparison: core.Comparison, component: int, context: Context) -> str:
    movers = comparison.movers(component).head(_MOVERS_NAMED)
    names, part = joined([f"{row.asset} ({row.change:+.2f})" for row in movers.itertuples()]), movers["part"].sum()
    about = describe_components(comparison, context.panel).get(component, _PLAIN)
    named = f"PC{component}" if about == _PLAIN else f"PC{component} ({about})"
    text = f"The loadings in {named} moved most for {names}, with {part:.0%} of its turn."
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
