"""The search's dates and the timeline's events, as one list."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import pandas as pd

from core.diagnosis import Diagnosis, own_changes
from core.diagnosis.diagnosis import diagnose_alone
from core.diagnosis.events import Events, events_frame
from core.inference import FEW_FOR_COMPONENTS
from core.inference.findings import finding_in_brief
from core.inference.table import deciding
from core.inputs import Progress
from core.threads import thread_map
from core.timeline import INTERVAL_COVERAGE, Peak
from core.wording import FEATURES, iso, p_text

_SEARCHED = ["date", "earliest", "latest", "p_value", "component", "test", "evidence"]
_TESTED = {"share_before": float, "share_after": float, "angle": float, "verdict": "str", "p_timing": float}


@dataclass(frozen=True)
class Listing:
    """`sentences` has one for each row of `breaks`. `briefs` tells some events in fewer words, by date."""

    events: pd.DataFrame
    breaks: pd.DataFrame
    sentences: tuple[str, ...]
    briefs: dict[pd.Timestamp, str]


def listing(found: list[dict[str, Any]], events: Events, progress: Progress) -> Listing:
    """Each of the search's dates, strongest first, is one of the timeline's events or else a gradual change."""
    days, timeline, peaks = events.prepared.days, events.timeline, events.all()
    alone = cache(partial(diagnose_alone, events))
    rows = {peak.split: events.row(peak) for peak in peaks}
    for peak in peaks:
        if peak.kind == "structure":
            row = rows[peak.split]
            row["brief"] = f"{row['sentence']} {_in_brief(alone(peak.split))}"
            row["sentence"] += f" {_details(alone(peak.split))}"
    breaks: dict[int, dict[str, Any]] = {}
    sentences = []
    placed = thread_map(lambda row: _placed(row, peaks, events, alone), found)
    for done, (row, (split, diagnosis)) in enumerate(zip(found, placed, strict=True), 1):
        progress(done / len(found), f"Tested {iso(row['date'])}")
        if split in breaks:
            continue
        if split not in rows:
            rows[split] = _gradual(row, diagnosis, events) | {
                "prominence": timeline.prominence(split) if timeline else 0
            }
        listed = rows[split]
        if listed["kind"] == "structure" or (listed["kind"] != "shock" and listed["p_value"] > row["p_value"]):
            listed["p_value"] = row["p_value"]
        breaks[split] = row | {name: listed[name] for name in ("date", "earliest", "latest")} | _figures(diagnosis)
        sentences.append(_sentence(breaks[split], diagnosis))
    types = dict.fromkeys(_SEARCHED[:3], days.dtype) | {"p_value": float, "component": int, "test": "str"}
    types |= {"evidence": float, **_TESTED, "break_date": days.dtype, "changes": "str"}
    table = pd.DataFrame(list(breaks.values()), columns=list(types)).astype(types)
    briefs = {row["date"]: row["brief"] for row in rows.values() if "brief" in row}
    return Listing(events_frame(list(rows.values()), days, events.settings.alpha), table, tuple(sentences), briefs)


def _placed(
    row: dict[str, Any], peaks: list[Peak], events: Events, alone: Callable[[int], Diagnosis]
) -> tuple[int, Diagnosis]:
    """The timeline's date for what the search found, or the search's own, and the test at that date."""
    days = events.prepared.days
    split, earliest, latest = (int(at) + 1 for at in days.get_indexer([row[name] for name in _SEARCHED[:3]]))
    reach = min(events.windows) // 2
    near = [peak for peak in peaks if peak.kind == "structure" and abs(peak.split - split) <= reach]
    near = near or [
        peak for peak in peaks if split in peak.days or (peak.kind != "shock" and earliest <= peak.split <= latest)
    ]
    split = min((peak.split for peak in near), key=lambda at: abs(at - split), default=split)
    diagnosis = alone(split)
    if (verdict := diagnosis.verdict(days[split - 1])).verdict == "elsewhere":
        split = days.get_loc(verdict.break_date) + 1
        diagnosis = alone(split)
    return split, diagnosis


def _gradual(row: dict[str, Any], diagnosis: Diagnosis, events: Events) -> dict[str, Any]:
    period = f"between {iso(row['earliest'])} and {iso(row['latest'])}"
    opening, brief = f"A gradual change, most visible {period}.", _in_brief(diagnosis)
    if events.timeline is None:
        opening = f"A change {period}. The panel is too short to say whether it was sharp."
        brief = f"{opening} {brief}"
    return row | {"kind": "gradual", "sentence": f"{opening} {_details(diagnosis)}".strip(), "brief": brief}


def _details(diagnosis: Diagnosis) -> str:
    return next(iter(diagnosis.details().values()))


def _in_brief(diagnosis: Diagnosis) -> str:
    """The details stay whole where they are of correlations, or say that the windows show no change."""
    (result,) = diagnosis.results
    by_components = result.comparison and len(result.comparison.assets) > FEW_FOR_COMPONENTS
    changed = by_components and diagnosis.verdict(result.date).component
    return (finding_in_brief(diagnosis.to_frame()) if changed else "") or _details(diagnosis)


def _figures(diagnosis: Diagnosis) -> dict[str, Any]:
    """The verdict's feature, or where it names none, the one that came nearest to rejecting."""
    verdict, table = diagnosis.verdict(diagnosis.results[0].date), diagnosis.to_frame()
    figures = {"verdict": verdict.verdict, "p_timing": verdict.p_timing, "break_date": verdict.break_date}
    pvalues = deciding(table, diagnosis.settings)
    if pvalues.isna().all():
        return figures | {"changes": ""}
    named = (table["component"] == verdict.component) & (table["test"] == verdict.test)
    row = table.loc[named.idxmax() if named.any() else pvalues.idxmin()]
    own = table[table["component"] == row["component"]]
    sizes = {name: own[name].max() for name in ("share_before", "share_after", "angle")}
    return figures | sizes | {"component": row["component"], "test": row["test"], "changes": _changes(table)}


def _changes(table: pd.DataFrame) -> str:
    """Such as "PC1's strength and direction; PC2's direction"."""
    flagged = table[own_changes(table)].groupby("component")["test"]
    return "; ".join(f"PC{j}'s {' and '.join(tests.map(FEATURES))}" for j, tests in flagged)


def _sentence(row: dict[str, Any], diagnosis: Diagnosis) -> str:
    """What `diagnose` says of the date, after the search's own interval and p-value."""
    date, p = row["date"], p_text(row["p_value"], 1 / (diagnosis.settings.scan_draws + 1))
    said = diagnosis.sentences()[date].removeprefix(f"{iso(date)}: ")
    if row["verdict"] == "none":
        said = f"The search, which looks twice as far, sees a change that a test at this date does not confirm. {said}"
    interval = f"{INTERVAL_COVERAGE:.0%} interval: {iso(row['earliest'])} to {iso(row['latest'])}"
    return f"Around {iso(date)} ({interval}; p = {p}, allowing for the search). {said}"
