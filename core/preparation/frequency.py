"""How often a panel is sampled, where that changes, and the periods that it lacks."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from core.errors import Caution, Remedy
from core.inputs import Array
from core.settings import Window
from core.wording import iso, joined, listed

_DAYS_IN = {"d": 1, "w": 7, "m": 365.25 / 12, "y": 365.25}
_UNITS = {52: "week", 26: "fortnight", 12: "month", 4: "quarter", 1: "year"}
_TRADING_YEAR = {5: 252, 6: 313, 7: 365}
# Each frequency, and the days between rows from which the next one starts.
_NAMES, _LONGEST_STEPS = ("daily", "weekly", "monthly", "quarterly", "yearly"), (4.5, 20, 60, 200)
_SHORTEST_STRETCH = 9


@dataclass(frozen=True)
class Frequency:
    """`per_year` is the rows in a year, which annualises a variance. `unit` is what a row is, such as "day"."""

    per_year: int
    unit: str

    def rows_in(self, window: Window) -> int:
        """The rows of a window in a year of `per_year` rows."""
        return _rows(window, self.per_year)


@dataclass(frozen=True)
class FrequencyChange:
    """Rows come at the frequency `before`, such as "weekly", up to and including `date`, and at `after` from then."""

    date: pd.Timestamp
    before: str
    after: str


def frequency_of(days: pd.DatetimeIndex) -> Frequency:
    """The rows that a year holds, or the customary count where that is close: 252 for five trading days a week.

    Under half a year of days is too short to count holidays in, so the days of the week decide.
    """
    if len(days) < 2:
        return Frequency(252, "day")
    counted = _rows_a_year(days)
    if np.median(_steps(days)) >= 4:
        nearest = min(_UNITS, key=lambda usual: abs(np.log(usual / counted)))
        if 0.8 < nearest / counted < 1.25:
            return Frequency(nearest, _UNITS[nearest])
        return Frequency(max(round(counted), 1), "row")
    weekdays = np.bincount(days.day_of_week)
    traded = int((weekdays >= 0.4 * weekdays.max()).sum())
    usual = _TRADING_YEAR.get(traded, round(counted))
    customary = (days[-1] - days[0]).days < 183 or (traded != 6 and abs(counted / usual - 1) < 0.06)
    return Frequency(usual if customary else round(counted), "day")


def rows_in(window: Window, days: pd.DatetimeIndex) -> int:
    """The rows that a window typically holds among these days."""
    return window if isinstance(window, int) else _rows(window, _rows_a_year(days))


def frequency_changes(days: pd.DatetimeIndex) -> list[FrequencyChange]:
    """Where one stretch of at least nine evenly spaced rows gives way to one with another spacing."""
    kinds = np.searchsorted(_LONGEST_STEPS, _steps(days))
    starts = np.flatnonzero(np.diff(kinds, prepend=-1))
    stretches = starts[np.diff(starts, append=len(kinds)) >= _SHORTEST_STRETCH]
    changes = []
    for earlier, later in pairwise(stretches):
        if kinds[earlier] != kinds[later]:
            # A holiday may part the first rows of a stretch from the rest.
            between = kinds[earlier:later]
            row = earlier + 1 + int(np.cumsum((between == kinds[earlier]) * 1 - (between == kinds[later])).argmax())
            changes.append(FrequencyChange(days[row], _NAMES[kinds[earlier]], _NAMES[kinds[later]]))
    return changes


def frequency_cautions(days: pd.DatetimeIndex, kind: str = "returns") -> list[Caution]:
    """One caution if the frequency changes among these days, with the coarsest of the frequencies as its remedy."""
    changes = frequency_changes(days)
    if not changes:
        return []
    values = "changes" if kind == "levels" else "returns"
    told = joined([f"from {each.before} to {each.after} after {iso(each.date)}" for each in changes[:3]])
    common = max((name for each in changes for name in (each.before, each.after)), key=_NAMES.index)
    text = f"The frequency changes {told}, which looks like a change of volatility."
    if common in ("weekly", "monthly"):
        remedy = Remedy(f"Use {common} {values}", {"resample": common})
        return [Caution(f"{text} Only {common} {values} are alike throughout.", remedy)]
    start = iso(changes[-1].date + pd.Timedelta(days=1))
    return [Caution(f"{text} Choose a period with one frequency.", Remedy(f"Start on {start}", {"start": start}))]


def missing_period_notes(days: pd.DatetimeIndex) -> list[str]:
    """A note on the stretches of three weeks or more without a row, where the rows on both sides are closer."""
    steps = _steps(days)
    holes = []
    for row in np.flatnonzero(steps > 20):
        sides = [side for side in (steps[max(row - 5, 0) : row], steps[row + 1 : row + 6]) if len(side)]
        if sides and steps[row] > 1.7 * max(map(np.median, sides)):
            holes.append(f"between {iso(days[row])} and {iso(days[row + 1])}")
    return [f"The data has no rows {listed(holes, 3)}."] if holes else []


def _steps(days: pd.DatetimeIndex) -> Array:
    return np.diff(days.to_numpy()) / np.timedelta64(1, "D")


def _rows_a_year(days: pd.DatetimeIndex) -> float:
    steps = _steps(days)
    # A hole of months in the data says nothing of how often it is sampled.
    return float(_DAYS_IN["y"] / steps[steps <= 10 * np.median(steps)].mean())


def _rows(window: Window, per_year: float) -> int:
    if isinstance(window, int):
        return window
    return round(int(window[:-1]) * _DAYS_IN[window[-1]] / _DAYS_IN["y"] * per_year)
