"""The monitor's spans, in rows."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.inputs import Indices
from core.preparation import rows_in
from core.settings import MIN_ROWS, Window

_YEAR = 365.25


@dataclass(frozen=True)
class Clock:
    """`baseline` is the rows that recent ones are compared with, and `per_year` the rows in a year."""

    baseline: int
    per_year: int

    @classmethod
    def of(cls, days: pd.DatetimeIndex, window: Window) -> "Clock":
        """From the first days alone, so that later ones cannot change it."""
        per_year = rows_a_year(days[:MIN_ROWS])
        even = days[0] + pd.to_timedelta(np.arange(3) * _YEAR / per_year, unit="D")
        return cls(rows_in(window, even), per_year)

    @property
    def unit(self) -> str:
        return {252: "day", 365: "day", 52: "week", 12: "month", 4: "quarter"}.get(self.per_year, "row")

    @property
    def horizons(self) -> Indices:
        """The numbers of recent rows that are tried: 3 to 126 against a year of days."""
        return np.unique(np.geomspace(max(2, self.baseline / 84), self.longest, 12).round().astype(np.intp))

    @property
    def longest(self) -> int:
        return self.baseline // 2

    @property
    def refit(self) -> int:
        """The assets and their axes are chosen afresh this often."""
        return self.baseline // 6

    @property
    def recent(self) -> int:
        """The rows behind each day's shares."""
        return self.baseline // 4

    @property
    def patience(self) -> int:
        """An alarm ends once the evidence has stayed low for this many rows: a week of days."""
        return max(1, round(self.baseline / 50))

    @property
    def first(self) -> int:
        """The first row to have evidence."""
        return max(self.baseline // 2, MIN_ROWS // 2)

    @property
    def needed(self) -> int:
        """No level is learned from less than a baseline of evidence."""
        return self.first + self.baseline + 1


def rows_a_year(days: pd.DatetimeIndex) -> int:
    gaps = np.diff(days.to_numpy()) / np.timedelta64(1, "D")
    typical = float(np.median(gaps))
    if typical > 1:
        return max(1, round(_YEAR / typical))
    return 365 if days.day_of_week.nunique() == 7 else 252
