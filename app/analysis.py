"""A diagnosis or a scan together with its context, which the exports take as they take a memo."""

from dataclasses import dataclass

import pandas as pd

import core
import data
from app.documents import Context, Memo
from app.recipe import SOURCES, Recipe

__all__ = ["SOURCES", "Analysis", "Recipe"]


@dataclass(frozen=True, kw_only=True, eq=False)
class Analysis(Context):
    """A `Context` with its panel, its settings and one of two results."""

    panel: data.Panel
    settings: core.Settings
    diagnosis: core.Diagnosis | None = None
    scan: core.Scan | None = None

    def __post_init__(self) -> None:
        if (self.diagnosis is None) == (self.scan is None):
            raise TypeError("An analysis holds either a diagnosis or a scan.")

    @property
    def kind(self) -> str:
        return "diagnosis" if self.scan is None else "scan"

    def memo(self) -> Memo:
        return Memo([self.diagnosis if self.scan is None else self.scan], self)

    @property
    def labels(self) -> dict[pd.Timestamp, str]:
        return {} if self.diagnosis is None else self.labels_of(self.diagnosis)

    @property
    def scan_p_values(self) -> dict[pd.Timestamp, float]:
        return {} if self.diagnosis is None else self.found_of(self.diagnosis)
