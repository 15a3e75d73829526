"""A panel of log returns, with all that is known of where it came from."""

import datetime
import hashlib
import html
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from core.symbols import match_assets
from core.wording import counted, iso, listed
from data.errors import DataError
from data.notes import Note
from data.resampling import resampled
from data.suspects import in_periods, name_cells, no_suspects, suspect_notes

DateLike = str | datetime.date


@dataclass(frozen=True, eq=False, repr=False)
class Panel:
    """Log returns, or changes in levels, by date and asset. Its methods leave it as it is, and return a new panel.

    Attributes
    ----------
    returns : DataFrame, (n_dates, n_assets)
        Log returns or changes: a sorted, naive DatetimeIndex, str columns, NaN where missing.
    notes : tuple of Note
        All that was guessed, dropped or doubted.
    name : str
        What to call the panel.
    index : Series or None
        The levels of a market index by date, with its name.
    groups, labels : mappings from asset
        Its sector, and a name to show beside its identifier. Either may lack some assets.
    suspects : DataFrame
        Cells that look like faults: `asset`, `date`, `return` (the simple return, or the change) and `reason`.
    dates : mapping
        Suggested ISO dates, each with a label.
    choices : mapping
        The value that each `read_panel` option took, given or guessed. It is JSON-able, and can be passed back.
        An option that did not apply, or that differed between files, is absent.
    alternatives : mapping
        For options such as `sheet`, `table` and `value_column`, the values that the file offers.
    prices : DataFrame or None
        The prices or levels behind `returns`, for the assets that came as such.
    kind : str
        ``"returns"``, or ``"levels"`` where `returns` holds the changes in yields or spreads.
    unit : str or None
        The unit of those changes where it is known: ``"percentage points"`` or ``"basis points"``.

    Examples
    --------
    >>> import eigenbreak as eb
    >>> panel = eb.example_panel().select(["TEC01", "FIN01", "UTI01"], start="2020-01-01", end="2020-12-31")
    >>> panel.resample("monthly")
    <Panel 'Example (simulated)': 3 assets, 12 dates>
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
    kind: str = "returns"
    unit: str | None = None

    def __repr__(self) -> str:
        n_dates, n_assets = self.returns.shape
        return f"<Panel {self.name!r}: {counted(n_assets, 'asset')}, {counted(n_dates, 'date')}>"

    def _repr_html_(self) -> str:
        returns = self.returns
        span = f", {iso(returns.index[0])} to {iso(returns.index[-1])}" if len(returns) else ""
        size = f"{self.measure} of {counted(returns.shape[1], 'asset')} on {counted(len(returns), 'date')}{span}"
        warnings = "".join(f"<li>{html.escape(note.text)}</li>" for note in self.notes if note.kind == "warning")
        table = returns.to_html(max_rows=6, max_cols=8, float_format="{:.4f}".format, na_rep="", border=0)
        # A notebook would typeset the text between two dollar signs, but for these classes.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p><strong>{html.escape(self.name)}</strong>: '
            f"{html.escape(size)}.</p>{table}{f'<ul>{warnings}</ul>' if warnings else ''}</div>"
        )

    @property
    def measure(self) -> str:
        """What `returns` holds, in words: "log returns", "changes" or, say, "changes in basis points"."""
        if self.kind != "levels":
            return "log returns"
        return f"changes in {self.unit}" if self.unit else "changes"

    def without_suspects(self, cells: Iterable[tuple[str, DateLike]] | pd.DataFrame | None = None) -> "Panel":
        """The panel with suspect returns missing: all, or the `cells` given as (asset, date) or as rows of `suspects`.

        Those that are not given stay in the returns, and in `suspects`. Cells outside the panel are passed over.
        """
        chosen, notes = np.ones(len(self.suspects), dtype=bool), []
        if cells is not None:
            pairs = zip(cells["asset"], cells["date"], strict=True) if isinstance(cells, pd.DataFrame) else cells
            wanted = {(asset, as_date(date)) for asset, date in pairs}
            held = list(zip(self.suspects["asset"], self.suspects["date"], strict=True))
            chosen = np.array([cell in wanted for cell in held], dtype=bool)
            inside = {cell for cell in wanted if cell[0] in self.returns.columns and cell[1] in self.returns.index}
            if others := [f"{asset} on {iso(date)}" for asset, date in sorted(inside - set(held))]:
                notes.append(Note("warning", f"Not among the suspect cells, and so not left out: {listed(others)}."))
        if not chosen.any():
            return replace(self, notes=(*self.notes, *notes)) if notes else self
        left, kept = self.suspects[chosen], self.suspects[~chosen].reset_index(drop=True)
        suspect = np.zeros(self.returns.shape, dtype=bool)
        suspect[self.returns.index.get_indexer(left["date"]), self.returns.columns.get_indexer(left["asset"])] = True
        names = name_cells(left, self.kind)
        noun = "suspect change" if self.kind == "levels" else "suspect return"
        notes.append(Note("dropped", f"Left out {counted(len(names), noun)}: {listed(names, 50)}.", None, names))
        return replace(self, returns=self.returns.mask(suspect), suspects=kept, notes=(*self._notes_on(kept), *notes))

    def resample(self, frequency: str) -> "Panel":
        """The panel with a row for each whole week (to Friday) or month: `frequency` is "weekly" or "monthly".

        A period's return runs from the last price of the period before to its own last price, and is dated by its
        last day in the data. It is missing if either price is, or if a return inside it is unknown or was left out.
        """
        found = resampled(self.returns, self.prices, frequency, logs=self.kind != "levels")
        if found is None:
            return self
        suspects = in_periods(self.suspects, found.periods, found.moves, self.kind)
        notes = (*self._notes_on(suspects), found.note)
        return replace(self, returns=found.moves, prices=found.closes, suspects=suspects, notes=notes)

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
        labels = {**match_assets(self.returns.columns, getattr(groups, "labels", {}), {}), **self.labels}
        return replace(self, groups=matched, labels=labels, notes=(*self.notes, *notes))

    def chart_series(self) -> pd.Series:
        """What to chart over the panel's period: its index, or else its equal-weighted index, based at 100.

        Levels are not compounded. Their chart is their average, which may be zero or negative.
        """
        if self.index is not None:
            return self.index.loc[self.returns.index[0] : self.returns.index[-1]]
        if self.kind == "levels" and self.prices is not None and self.prices.shape[1]:
            levels = self.prices.reindex(self.returns.index)
            # A series that comes or goes would move the average by itself.
            whole = levels.loc[:, levels.count() >= 0.98 * levels.count().max()]
            if len(average := whole.mean(axis=1, skipna=False).dropna()) > len(levels) / 2:
                return average.rename("Average level")
        if self.kind == "levels":
            return self.returns.mean(axis=1).dropna().cumsum().rename("Cumulative average change")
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
        sums = self.returns[asset].dropna().cumsum()
        return sums if self.kind == "levels" else 100 * np.exp(sums)

    def _notes_on(self, suspects: pd.DataFrame) -> tuple[Note, ...]:
        """The notes, with the warning about suspect cells rewritten for those that remain."""
        if suspects.equals(self.suspects):
            return self.notes
        return (*(note for note in self.notes if note.option != "drop_suspects"), *suspect_notes(suspects, self.kind))


def as_date(value: DateLike) -> pd.Timestamp:
    """A date given by the caller. Text must be ISO, since 01/02/2020 means two things."""
    try:
        date = datetime.datetime.fromisoformat(value.strip()) if isinstance(value, str) else value
        return pd.Timestamp(date.year, date.month, date.day)
    except (ValueError, TypeError, AttributeError):
        raise DataError(f"'{value}' is not a date. Write it like 2020-02-21.") from None
