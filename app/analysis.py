"""One finished piece of work, with all that is needed to show it, export it and repeat it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

import core
import data

SOURCES = ("files", "example", "yahoo")


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """How a panel was made from its source.

    Attributes
    ----------
    source : str
        ``"files"``, ``"example"`` or ``"yahoo"``.
    files : tuple of str
        The names of the files, without their folders.
    reading : mapping
        The keywords that `data.read_panel` was given.
    index_column : str or None
        The column that is the index, and so not an asset.
    assets, start, end
        The assets and the ISO period that were kept. None keeps all.
    drop_suspects : bool
        Whether suspect returns were left out.
    """

    source: str = "files"
    files: tuple[str, ...] = ()
    reading: Mapping[str, str | int | bool] = field(default_factory=dict)
    index_column: str | None = None
    assets: tuple[str, ...] | None = None
    start: str | None = None
    end: str | None = None
    drop_suspects: bool = False

    def apply(self, panel: data.Panel) -> data.Panel:
        """From the panel as it was read to the panel that is analysed."""
        if self.index_column is not None:
            panel = panel.with_index(self.index_column)
        assets = None if self.assets is None else [asset for asset in self.assets if asset != self.index_column]
        panel = panel.select(assets, start=self.start, end=self.end)
        return panel.without_suspects() if self.drop_suspects else panel


@dataclass(frozen=True, kw_only=True, eq=False)
class Analysis:
    """A diagnosis or a scan of one panel.

    Attributes
    ----------
    panel : Panel
        As analysed, which is after `recipe.apply`.
    settings : Settings
    dates : mapping
        Each ISO date that was asked for, with its label or "".
    found : mapping
        Those of the dates that a scan found, with the scan's p-value.
    diagnosis, scan
        The result: one of the two.
    ranks : DataFrame or None
        From `core.rank_changes`, for a diagnosis.
    recipe : Recipe
    """

    panel: data.Panel
    settings: core.Settings
    dates: Mapping[str, str] = field(default_factory=dict)
    found: Mapping[str, float] = field(default_factory=dict)
    diagnosis: core.Diagnosis | None = None
    scan: "core.Scan | None" = None
    ranks: pd.DataFrame | None = None
    recipe: Recipe = field(default_factory=Recipe)

    def __post_init__(self) -> None:
        if (self.diagnosis is None) == (self.scan is None):
            raise TypeError("An analysis holds either a diagnosis or a scan.")

    @property
    def kind(self) -> str:
        return "diagnosis" if self.scan is None else "scan"

    @property
    def labels(self) -> dict[pd.Timestamp, str]:
        """The labels under the dates that were tested, which are trading days where the ones asked for may not be."""
        return {
            date: label
            for date, asked in self._asked().items()
            if (label := "; ".join(dict.fromkeys(self.dates[day] for day in asked if self.dates.get(day))))
        }

    @property
    def scan_p_values(self) -> dict[pd.Timestamp, float]:
        """`found`, under the dates that were tested."""
        return {date: self.found[day] for date, asked in self._asked().items() for day in asked if day in self.found}

    def _asked(self) -> dict[pd.Timestamp, list[str]]:
        results = self.diagnosis.results if self.diagnosis else ()
        return {result.date: [day.date().isoformat() for day in result.asked] for result in results}
