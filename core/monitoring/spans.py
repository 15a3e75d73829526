"""The monitor's spans, in rows."""

from dataclasses import dataclass

import numpy as np

from core.inputs import Indices
from core.settings import MIN_ROWS


@dataclass(frozen=True)
class Spans:
    """`baseline` is the rows that recent ones are compared with, and `unit` is what a row is."""

    baseline: int
    per_year: int
    unit: str = "day"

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
        """No threshold is learned from less than a baseline of evidence."""
        return self.first + self.baseline + 1

    @property
    def usual(self) -> int:
        """The rows in whose units a notice measures a day."""
        return max(self.baseline // 2, MIN_ROWS)

    @property
    def month(self) -> int:
        """The rows behind volatility and average correlation: a month of days, or twelve longer rows."""
        return 12 if self.unit != "day" else 21 if self.per_year < 350 else 30

    @property
    def shift_horizons(self) -> tuple[int, ...]:
        """The numbers of recent rows in which a rise in volatility is looked for."""
        return self.month // 4, self.month // 2, self.month

    @property
    def notice(self) -> int:
        """A notice stands on this many rows after its own."""
        return 5 if self.unit == "day" else 1
