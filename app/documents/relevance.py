"""Which notes bear on a finding. Pages and the terminal show those; `--verbose` and a memo's last page keep all."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

import pandas as pd

import core
import data
from core.wording import iso, listed

# A note's subject is an asset, a date, or a cell such as "TRL on 2001-02-22 (+68%)".
_DATED = re.compile(r"(?:(?P<asset>.+) on )?(?P<date>\d{4}-\d\d-\d\d)(?: \(.*\))?", re.S)
_COMPONENT = re.compile(r"\bPC(\d)\b")


@dataclass(frozen=True)
class Scope:
    """The assets and the days, both ends included, that a finding rests on."""

    assets: Collection[str]
    first: pd.Timestamp
    last: pd.Timestamp

    def holds(self, asset: str | None, date: str | None) -> bool:
        return (asset is None or asset in self.assets) and (date is None or iso(self.first) <= date <= iso(self.last))


def scopes_of(results: Iterable[core.DateResult]) -> list[Scope]:
    """The two windows of each date that was fitted."""
    return [Scope(r.comparison.assets, r.days_before[0], r.days_after[-1]) for r in results if r.comparison]


def data_notes(panel: data.Panel, scopes: Sequence[Scope] | None = None) -> list[data.Note]:
    """The panel's notes that bear on any of the scopes, or without them on an analysis of the whole panel.

    How the file was read bears on everything. Where each asset's history starts and ends bears on nothing, since
    an analysis names the assets that it leaves out. A note on several cells is cut down to those within the scopes.
    """
    assets, days = set(panel.returns.columns), panel.returns.index
    scopes = [Scope(assets, days[0], days[-1])] if scopes is None else scopes
    notes = []
    for note in panel.notes:
        if note.extent:
            continue
        places = {subject: _place(subject, assets) for subject in note.subjects}
        if not places or None in places.values():
            # Empty columns and rows of text were left out beyond doubt. What has an option was a judgement.
            notes += [note] * (note.kind != "dropped" or not places or note.option is not None)
        elif within := [name for name, place in places.items() if place and any(s.holds(*place) for s in scopes)]:
            notes.append(note if len(within) == len(places) else _narrowed(note, within))
    return notes


def data_cautions(panel: data.Panel | None, scopes: Sequence[Scope] | None = None) -> list[core.Caution]:
    """The warnings among `data_notes`, as blocks."""
    return [core.Caution(note.text) for note in (data_notes(panel, scopes) if panel else ()) if note.kind == "warning"]


def bears(text: object, components: Collection[int]) -> bool:
    """Whether a note or a caution speaks of one of these components, or of none in particular."""
    named = set(map(int, _COMPONENT.findall(str(text))))
    return not named or not named.isdisjoint(components)


def _place(subject: str, assets: Collection[str]) -> tuple[str | None, str | None] | None:
    if subject in assets:
        return subject, None
    match = _DATED.fullmatch(subject)
    return (match["asset"], match["date"]) if match else None


def _narrowed(note: data.Note, subjects: list[str]) -> data.Note:
    lead, colon, _ = note.text.partition(": ")
    if not colon or not _DATED.fullmatch(subjects[0]):
        return note
    lead = re.sub(r" \(\d[^()]*\)$", "", lead)
    return replace(note, text=f"{lead}. Of them, this analysis covers {listed(subjects)}.", subjects=tuple(subjects))
