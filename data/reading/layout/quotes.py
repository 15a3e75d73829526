"""Numbers by date and asset, before it is known what they are."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from core.wording import counted, iso
from data.errors import ConflictError
from data.limits import check_panel
from data.reading.cells.headings import own_measure
from data.reading.record import Record
from data.reading.tables.table import distinct_days


@dataclass(frozen=True)
class Quotes:
    """A table's `values`, oldest first, and what its text says of them.

    `heading` is the name of the field that they came from, if any. The assets in `in_percent` were written with a
    percent sign, and are already divided by 100. `legend` has the start of each heading row, such as one of units.
    """

    values: pd.DataFrame
    heading: str = ""
    title: str = ""
    in_percent: frozenset[str] = frozenset()
    groups: dict[str, str] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    legend: tuple[tuple[str, ...], ...] = ()

    @property
    def own_measure(self) -> str | None:
        """What the table holds if Eigenbreak wrote it: log returns in decimals, or changes, whatever their size."""
        return next(filter(None, map(own_measure, self.title.splitlines())), None)

    @property
    def about(self) -> str:
        """What is said of all the values. A lone asset's name, which may be a ticker such as OIS, is no part of it."""
        title = self.title
        if self.values.shape[1] == 1 and len(name := self.values.columns[0]) < 5:
            title = re.sub(rf"\b{re.escape(name)}\b", "", title)
        return f"{title}\n{self.heading}"

    @property
    def text(self) -> str:
        """All that is written above the values."""
        return "\n".join([self.title, self.heading, *(cell for row in self.legend for cell in row)])


def as_frame(values: np.ndarray, days: np.ndarray, names: list[str]) -> pd.DataFrame:
    index = pd.DatetimeIndex(days.astype("datetime64[us]"), name="Date")
    return pd.DataFrame(values, index, pd.Index(names, dtype="str"), copy=False)


def pivot(
    calendar: np.ndarray, rows: np.ndarray, assets: np.ndarray, values: np.ndarray, names: list[str], record: Record
) -> pd.DataFrame:
    """A frame from each value's places in `calendar` and `names`. Repeats are merged if equal, and refused if not."""
    check_panel(len(calendar), len(names))
    cells = rows * len(names)
    cells += assets
    if (unknown := np.isnan(values)).any():
        cells, values = cells[~unknown], values[~unknown]
    table = np.full(len(calendar) * len(names), np.nan)
    table[cells] = values
    if repeats := len(values) - len(table) + int(np.count_nonzero(np.isnan(table))):
        # Two exports of one number may differ in their last digit.
        differing = np.flatnonzero(~np.isclose(table[cells], values, rtol=1e-12, atol=0))
        if len(differing):
            first = differing[cells[differing].argmin()]
            row, column = divmod(cells[first], len(names))
            day = iso(calendar[row])
            raise ConflictError(
                f"{names[column]} has two values on {day}: {values[first]:.12g} and "
                f"{table[cells[first]]:.12g}. Keep one value for each asset and day: a long table needs a column "
                "that names the assets, and times within a day are not read."
            )
        record.dropped(f"Merged {counted(repeats, 'value')} given twice for the same date and asset.")
    return as_frame(table.reshape(len(calendar), len(names)), calendar, names)


def join(frames: list[pd.DataFrame], record: Record) -> pd.DataFrame:
    """Frames aligned on their dates, oldest first, with each date and each asset once."""
    names = list(dict.fromkeys(name for frame in frames for name in frame.columns.tolist()))
    check_panel(frames[0].index.append([frame.index for frame in frames[1:]]).nunique(), len(names))
    if len(names) == sum(frame.shape[1] for frame in frames) and all(frame.index.is_unique for frame in frames):
        return (frames[0] if len(frames) == 1 else pd.concat(frames, axis=1, sort=True)).sort_index()
    places = pd.Index(names)
    days = np.concatenate([frame.index.to_numpy().repeat(frame.shape[1]) for frame in frames])
    assets = np.concatenate([np.tile(places.get_indexer(frame.columns), len(frame)) for frame in frames])
    return pivot(
        *distinct_days(days), assets, np.concatenate([frame.to_numpy().ravel() for frame in frames]), names, record
    )
