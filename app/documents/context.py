"""What a document is made from, beside its result."""

from collections.abc import Collection, Mapping, MutableMapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

import core
import data
from app.recipe import Recipe
from core.wording import iso


@dataclass(frozen=True, kw_only=True, eq=False)
class Context:
    """What the user gave, beyond the settings.

    Attributes
    ----------
    panel : Panel or None
        As analysed, which is after `recipe.apply`. A library's user may leave it out.
    dates : mapping
        Each ISO date that was asked for, with its label or "".
    found : mapping
        Those of the dates that a scan found, with the scan's p-value.
    origins : mapping
        "scan" or "alarm", for those of the dates that were picked from the data. That flatters their tests.
    ranks : DataFrame or None
        From `core.rank_changes`.
    weights : mapping or None
        The portfolio, by asset. None is equal weights.
    hedge : tuple of str
        The assets to hedge the portfolio with.
    cache : mapping or None
        For the `cache` argument of anything that a document has to compute.
    title, comment : str
        The user's own, for a memo.
    options : mapping
    parts : collection of str
        Arguments, and kinds of document that were ticked for a memo, for the settings file to keep.
    saved : Saved or None
        The dashboard's whole work, which the settings file then holds.
    """

    panel: data.Panel | None = None
    recipe: Recipe = field(default_factory=Recipe)
    dates: Mapping[str, str] = field(default_factory=dict)
    found: Mapping[str, float] = field(default_factory=dict)
    origins: Mapping[str, str] = field(default_factory=dict)
    ranks: pd.DataFrame | None = None
    weights: Mapping[str, float] | None = None
    hedge: tuple[str, ...] = ()
    cache: MutableMapping[str, Any] | None = None
    title: str = ""
    comment: str = ""
    options: Mapping[str, str | float | bool | None] = field(default_factory=dict)
    parts: Collection[str] = ()
    saved: Any = None

    @property
    def groups(self) -> Mapping[str, str]:
        """Each asset's sector, if known."""
        return self.panel.groups if self.panel else {}

    @property
    def names(self) -> Mapping[str, str]:
        """The name to show beside an asset's identifier, if known."""
        return self.panel.labels if self.panel else {}

    def labels_of(self, diagnosis: core.Diagnosis) -> dict[pd.Timestamp, str]:
        """The labels under the dates that were tested, which are trading days where the ones asked for may not be."""
        labels = {r.date: [self.dates.get(iso(day)) for day in r.asked] for r in diagnosis.results}
        return {date: "; ".join(dict.fromkeys(filter(None, texts))) for date, texts in labels.items() if any(texts)}

    def found_of(self, diagnosis: core.Diagnosis) -> dict[pd.Timestamp, float]:
        """`found`, under the dates that were tested."""
        return {r.date: self.found[iso(day)] for r in diagnosis.results for day in r.asked if iso(day) in self.found}

    def origins_of(self, diagnosis: core.Diagnosis) -> dict[pd.Timestamp, str]:
        """`origins`, under the dates that were tested. A date with a scan's p-value came from a scan."""
        origins = {**self.origins, **dict.fromkeys(self.found, "scan")}
        return {r.date: origins[iso(day)] for r in diagnosis.results for day in r.asked if iso(day) in origins}
