"""Tables that come without dates."""

import numpy as np
import pandas as pd

from core.wording import counted, iso, shortened
from data.errors import DataError, NoDatesError, NoTableError
from data.panel import as_date
from data.reading.cells.census import take_census
from data.reading.files.grid import Grid
from data.reading.record import Record


def find_body(grid: Grid) -> tuple[np.ndarray, np.ndarray]:
    """The rows above the numbers, and the rows of numbers."""
    used = grid.used_rows
    census = take_census(grid, used, range(min(grid.width, 30)))
    counts = census.numbers.sum(axis=1)
    valued = (counts > 0) & (2 * counts >= census.words.sum(axis=1))
    if not valued.any():
        raise NoTableError(
            "No table of numbers was found. Give dates and a column of prices or returns for each asset."
        )
    valued &= census.words.sum(axis=1) <= np.median(census.words[valued].sum(axis=1))
    first, last = np.flatnonzero(valued)[[0, -1]]
    # Whole numbers alone above rows of decimals are the assets' codes.
    if first < last and not census.fractions[first].any() and census.fractions[first + 1 :].any(axis=1).mean() > 0.9:
        first += first == 0 or census.filled[first - 1].sum() < counts[first]
    return used[:first], used[first : last + 1]


def invent_days(grid: Grid, rows: np.ndarray, record: Record) -> np.ndarray:
    if record.options.start is None:
        begins = shortened(next(filter(None, grid.row(rows[0]))), 30)
        raise NoDatesError(
            f"No dates were found: the numbers' first row begins with '{begins}'. Add a column of dates like "
            "2020-02-21, or give a start date and a frequency.",
            option="start",
        )
    start, frequency = as_date(record.options.start), record.options.frequency or "daily"
    step, per_year = {"daily": ("B", 260), "weekly": ("7D", 52), "monthly": ("ME", 12)}[frequency]
    if start.year + len(rows) / per_year > 2200:
        message = f"{counted(len(rows), frequency + ' row')} from {iso(start)} run past 2200."
        if frequency == "daily":
            raise DataError(f"{message} Give an earlier start, or add a column of dates.")
        raise DataError(f"{message} Change the frequency.", option="frequency", alternatives=["daily"])
    days = pd.date_range(start, periods=len(rows), freq=step)
    record.choose("start", iso(start))
    record.choose("frequency", frequency)
    record.warn(
        f"The file has no dates. Its rows are taken as {frequency}, oldest first, from {iso(days[0])} to "
        f"{iso(days[-1])}, with no holidays.",
        option="frequency",
    )
    return days.to_numpy().astype("datetime64[D]")
