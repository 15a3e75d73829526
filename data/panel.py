"""A panel of log returns, with all that is known of where it came from."""

import datetime
import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from core.wording import counted, iso, listed
from data.errors import DataError
from data.notes import Note
from data.suspects import name_cells, no_suspects, suspect_notes
from data.symbols import match_assets

DateLike = str | datetime.date


@dataclass(frozen=True, eq=False, repr=False)
class Panel:
    """Log returns by date and asset. Its methods leave it as it is, and return a new panel.

    Attributes
    ----------
    returns : DataFrame, (n_dates, n_assets)
        Log returns: a sorted, naive DatetimeIndex, str columns, NaN where missing.
    notes : tuple of Note
        All that was guessed, dropped or doubted.
    name : str
        What to call the panel.
    index : Series or None
        The levels of a market index by date, with its name.
    groups, labels : mappings from asset
        Its sector, and a name to show beside its identifier. Either may lack some assets.
    suspects : DataFrame
        Cells that look like faults: `asset`, `date`, `return` (the simple return) and `reason`.
    dates : mapping
        Suggested ISO dates, each with a label.
    choices : mapping
        The value that each `read_panel` option took, given or guessed. It is JSON-able, and can be passed back.
        An option that did not apply, or that differed between files, is absent.
    alternatives : mapping
        For options such as `sheet`, `table` and `value_column`, the values that the file offers.
    prices : DataFrame or None
        The prices behind the returns, for the assets that came as prices.
    """

    returns: pd.DataFrame
    notes: tuple[Note, ...] = ()
    name: str = "Panel"
    index: pd.Series | None = None
    groups: Mapping[str, str] = field(default_factory=dict)
    labels: Mapping[str, str] = field(default_factory=dict)
    suspects: pd.DataFrame = field(default_factory=no_suspects)
    dates: Mapping[str, str] = field(default_factory=dict)
    choices: Mapping[str, str | int | bool] = field(default_factory=dict)
    alternatives: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    prices: pd.DataFrame | None = None

    def __repr__(self) -> str:
        n_dates, n_assets = self.returns.shape
        return f"<Panel {self.name!r}: {counted(n_assets, 'asset')}, {counted(n_dates, 'date')}>"

    def without_suspects(self) -> "Panel":
        """The panel with its suspect returns missing."""
        if self.suspects.empty:
            return self
        suspect = np.zeros(self.returns.shape, dtype=bool)
        rows = self.returns.index.get_indexer(self.suspects["date"])
        suspect[rows, self.returns.columns.get_indexer(self.suspects["asset"])] = True
        cells = name_cells(self.suspects)
        note = Note("dropped", f"Left out {counted(len(cells), 'suspect return')}: {listed(cells, 50)}.", None, cells)
        notes = (*self._notes_on(no_suspects()), note)
        return replace(self, returns=self.returns.mask(suspect), suspects=no_suspects(), notes=notes)

    def select(
        self, assets: Iterable[str] | None = None, *, start: DateLike | None = None, end: DateLike | None = None
    ) -> "Panel":
        """The panel for some assets and a period, both ends included."""
        panel = self if assets is None else self._with_assets([assets] if isinstance(assets, str) else list(assets))
        first, last = (None if date is None else as_date(date) for date in (start, end))
        returns = panel.returns.loc[first:last]
        if returns.empty:
            span = f"{iso(self.returns.index[0])} to {iso(self.returns.index[-1])}"
            raise DataError(f"The period chosen holds no returns. Choose one within {span}.")
        if returns.shape == self.returns.shape:
            return panel
        first, last = returns.index[0], returns.index[-1]
        text = (
            f"Kept {returns.shape[1]:,} of {counted(self.returns.shape[1], 'asset')}, from {iso(first)} to {iso(last)}."
        )
        suspects = panel.suspects[panel.suspects["date"].between(first, last)].reset_index(drop=True)
        return replace(
            panel,
            returns=returns,
            suspects=suspects,
            dates={date: label for date, label in self.dates.items() if first <= pd.Timestamp(date) <= last},
            notes=(*panel._notes_on(suspects), Note("dropped", text)),
        )

    def with_index(self, source: "str | Panel", column: str | None = None) -> "Panel":
        """The panel with an index to chart.

        `source` is one of its own columns, which then stops being an asset, or another panel, such as
        `read_panel("sp500.csv")`. `column` picks from another panel that has several.
        """
        if isinstance(source, str):
            levels = self._levels(source)
            panel = self._with_assets([asset for asset in self.returns.columns if asset != source])
            note = Note("dropped", f"{source} is the index, and is no longer one of the assets.", None, (source,))
            return replace(panel, index=levels, notes=(*panel.notes, note))
        if column is None and source.returns.shape[1] > 1:
            names = source.returns.columns
            raise DataError(f"The index file has several series: {listed(names)}. Choose one.", alternatives=names)
        levels = source._levels(source.returns.columns[0] if column is None else column)
        first, last = self.returns.index[0], self.returns.index[-1]
        if levels.loc[first:last].empty:
            raise DataError(f"The index has no values from {iso(first)} to {iso(last)}. Choose one that does.")
        notes = [Note(note.kind, f"Index file: {note}") for note in source.notes if note.kind == "warning"]
        if max(levels.index[0] - first, last - levels.index[-1]) > pd.Timedelta(days=31):
            span = f"{iso(levels.index[0])} to {iso(levels.index[-1])}"
            notes.append(Note("warning", f"The index {levels.name} covers only {span}."))
        return replace(self, index=levels, notes=(*self.notes, *notes))

    def with_groups(self, groups: Mapping[str, str]) -> "Panel":
        """The panel with a group for each asset found in `groups`, by name or label. BRK.B matches BRK-B."""
        matched = match_assets(self.returns.columns, groups, self.labels)
        if not matched:
            raise DataError(
                f"The groups name none of the panel's assets. They are for {listed(groups, 3) or 'nothing'}; "
                f"use names such as {listed(self.returns.columns[:3])}."
            )
        rest = tuple(asset for asset in self.returns.columns if asset not in matched)
        notes = [Note("warning", f"No group was found for {listed(rest)}.", None, rest)] if rest else []
        return replace(self, groups=matched, notes=(*self.notes, *notes))

    def chart_series(self) -> pd.Series:
        """Levels over the panel's period: its index, or else its equal-weighted index, based at 100."""
        if self.index is not None:
            return self.index.loc[self.returns.index[0] : self.returns.index[-1]]
        mean = np.expm1(self.returns).mean(axis=1).dropna()
        return (100 * (1 + mean).cumprod()).rename("Equal-weighted index")

    def digest(self) -> str:
        """SHA-256 of every return, date and asset name."""
        digest = hashlib.sha256(json.dumps([len(self.returns), *map(str, self.returns.columns)]).encode())
        digest.update(self.returns.index.to_numpy().astype("datetime64[us]").astype("<i8").tobytes())
        values = self.returns.to_numpy(dtype=float)
        # NaN and zero each have more than one bit pattern.
        digest.update(np.where(np.isnan(values), np.nan, values + 0.0).astype("<f8").tobytes())
        return digest.hexdigest()

    def _with_assets(self, assets: list[str]) -> "Panel":
        assets = list(dict.fromkeys(assets))
        self._require(assets)
        if not assets:
            raise DataError("No asset is left. Keep at least one.")
        suspects = self.suspects[self.suspects["asset"].isin(assets)].reset_index(drop=True)
        return replace(
            self,
            returns=self.returns[assets],
            prices=None if self.prices is None else self.prices.filter(items=assets),
            groups={asset: self.groups[asset] for asset in assets if asset in self.groups},
            labels={asset: self.labels[asset] for asset in assets if asset in self.labels},
            suspects=suspects,
            notes=self._notes_on(suspects),
        )

    def _require(self, assets: list[str]) -> None:
        if unknown := [asset for asset in assets if asset not in self.returns.columns]:
            raise DataError(f"The panel has no asset {listed(unknown)}. Choose from {listed(self.returns.columns)}.")

    def _levels(self, asset: str) -> pd.Series:
        self._require([asset])
        if self.prices is not None and asset in self.prices.columns:
            return self.prices[asset].dropna()
        return 100 * np.exp(self.returns[asset].dropna().cumsum())

    def _notes_on(self, suspects: pd.DataFrame) -> tuple[Note, ...]:
        """The notes, with the warning about suspect cells rewritten for those that remain."""
        if len(suspects) == len(self.suspects):
            return self.notes
        return (*(note for note in self.notes if note.option != "drop_suspects"), *suspect_notes(suspects))


def as_date(value: DateLike) -> pd.Timestamp:
    """A date given by the caller. Text must be ISO, since 01/02/2020 means two things."""
    try:
        date = datetime.datetime.fromisoformat(value.strip()) if isinstance(value, str) else value
        return pd.Timestamp(date.year, date.month, date.day)
    except (ValueError, TypeError, AttributeError):
        raise DataError(f"'{value}' is not a date. Write it like 2020-02-21.") from None
