"""What a study is, and what it gives."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar

import pandas as pd

from core.studies.experiment import Experiment
from core.studies.runner import Measurements


@dataclass(frozen=True, eq=False)
class StudyResult:
    """A finished study.

    Attributes
    ----------
    design : str
        What was simulated, in a sentence or two.
    table : DataFrame
        A row for each rate: what it is a rate of, then `replications`, `rate`, its standard `error`, the `low` and
        `high` ends of its 95% interval, and, where the paper prints one, `paper`, `paper_error` and `gap`.
    findings : tuple of str
        The table in words.
    curves : mapping
        Further tables that a chart needs.
    """

    name: str
    title: str
    design: str
    seed: int
    table: pd.DataFrame = field(repr=False)
    findings: tuple[str, ...]
    curves: Mapping[str, pd.DataFrame] = field(default_factory=dict, repr=False)


@dataclass(frozen=True)
class Study(ABC):
    """`n_assets` replaces the paper's dimension, and the sample sizes with it. None keeps the paper's."""

    replications: int
    seed: int
    n_assets: int | None

    name: ClassVar[str]
    title: ClassVar[str]
    usual_replications: ClassVar[int] = 500

    @abstractmethod
    def plan(self) -> dict[Experiment, int]:
        """The experiments, and how many replications each needs."""

    @abstractmethod
    def summarise(self, measurements: Measurements) -> StudyResult:
        """The result, from the replications of `plan`."""

    def _result(self, design: str, table: pd.DataFrame, findings: list[str], **curves: pd.DataFrame) -> StudyResult:
        design = f"{design} {self.replications:,} replications, seed {self.seed}."
        return StudyResult(self.name, self.title, design, self.seed, table, tuple(findings), curves)
