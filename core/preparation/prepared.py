"""The one step between the returns that were given and any analysis of them."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from core.errors import Caution, InputError
from core.frames import is_panel
from core.inputs import PRICES, Array, as_panel, is_daily, wanders, warn_of_prices
from core.preparation.calendar import closed_days
from core.preparation.frequency import Frequency, frequency_cautions, frequency_of, rows_in
from core.preparation.gaps import MOST_MISSING
from core.preparation.padding import padding
from core.preparation.spanning import spanned
from core.settings import MIN_ROWS, Settings
from core.wording import counted, iso, listed

SPARSE_WINDOW = 36


@dataclass(frozen=True, eq=False)
class Prepared:
    """Returns on the days when all of a panel's markets trade.

    Attributes
    ----------
    values : (days, assets) array
        NaN where missing or padded.
    days, closed : DatetimeIndex
        The days of `values`, and those left out as holidays.
    assets : Index of str
    kind : str
        ``"returns"``, or ``"levels"`` where the values are changes in yields or spreads.
    warnings : tuple of Caution
        About the panel as a whole.
    padded : (days, assets) array of bool
        The zeros that were taken for padding.
    carried : DatetimeIndex
        The closed days on which some assets moved. Those moves are part of the next day's values.
    quoted : (days, assets) array of bool
        Where there is a price, if the panel has prices, and else where there is a value.
    unit : str or None
        That of changes in levels, where the panel knows it.
    """

    values: Array = field(repr=False)
    days: pd.DatetimeIndex = field(repr=False)
    closed: pd.DatetimeIndex = field(repr=False)
    assets: pd.Index = field(repr=False)
    kind: str
    warnings: tuple[Caution, ...]
    padded: np.ndarray = field(repr=False)
    carried: pd.DatetimeIndex = field(repr=False)
    quoted: np.ndarray = field(repr=False)
    past_only: bool = False
    unit: str | None = None

    @property
    def frequency(self) -> Frequency:
        """With `past_only` it is that of the first rows, so that later ones cannot change it."""
        return frequency_of(self.days[:MIN_ROWS] if self.past_only else self.days)

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(self.values, index=self.days, columns=self.assets)

    def closed_among(self, first: int, stop: int) -> pd.DatetimeIndex:
        """The holidays among those rows, and next to either end: a flat spell there is what shortened a window."""
        closed = self.closed if first < stop else self.closed[:0]
        closed = closed[closed > self.days[first - 1]] if first else closed
        return closed[closed < self.days[stop]] if stop < len(self.days) else closed

    def covered_weekly(self, first: int, stop: int) -> np.ndarray:
        """The assets whose weekly values would cover those rows, having a quote in nearly every week."""
        weeks = pd.DataFrame(self.quoted[first:stop]).groupby(self.days[first:stop].to_period("W-FRI")).any().to_numpy()
        return (weeks[1:] & weeks[:-1]).sum(axis=0) >= (1 - MOST_MISSING) * max(len(weeks) - 1, 1)

    def holiday_notes(self, closed: pd.DatetimeIndex) -> list[str]:
        carried = closed.isin(self.carried)
        causes = (
            (closed[~carried], "most assets, or a whole market, were missing or unchanged", ""),
            (closed[carried], "only some of the assets traded", " Their moves count towards the next common day."),
        )
        return [
            f"Left out {counted(len(days), 'day')} on which {cause}: {listed(days, 4)}"
            f"{f', the last on {iso(days[-1])}' if len(days) > 4 else ''}.{effect}"
            for days, cause, effect in causes
            if len(days)
        ]


def prepare(returns: Any, *, past_only: bool = False) -> Prepared:
    """Drop holidays and blank padding, in a Panel or any frame. What is already prepared passes through.

    With `past_only`, what becomes of a day depends on that day and earlier ones alone. The warnings still speak of
    the whole panel.
    """
    if isinstance(returns, Prepared):
        if past_only and not returns.past_only:
            raise InputError("These returns were prepared with a view of later days. Give the returns themselves.")
        return returns
    panel = as_panel(returns)
    x, days = panel.to_numpy(), panel.index
    prices = getattr(returns, "prices", None) if is_panel(returns) else None
    daily = is_daily(days[: 2 * MIN_ROWS] if past_only else days)
    kind = "levels" if is_panel(returns) and getattr(returns, "kind", None) == "levels" else "returns"
    closed = closed_days(x, days, coarse=kind == "levels", past_only=past_only)
    if daily and closed.any():
        values, carried = spanned(x, days, closed, from_prices=prices is not None, past_only=past_only)
    else:
        values, carried = x[~closed], np.zeros_like(closed)
    padded = padding(values, daily=daily, past_only=past_only)
    quoted = np.isfinite(values) & ~padded
    values[~quoted] = np.nan
    warnings: tuple[Caution, ...] = (PRICES,) if wanders(x) else ()
    if warnings and not is_panel(returns):
        warn_of_prices()
    warnings += tuple(frequency_cautions(days[~closed], kind))
    if prices is not None and not quoted.all():
        quoted |= prices.notna().reindex(days[~closed], columns=panel.columns, fill_value=False).to_numpy() & ~padded
    unit, kept = getattr(returns, "unit", None) if kind == "levels" else None, days[~closed]
    return Prepared(
        values, kept, days[closed], panel.columns, kind, warnings, padded, days[carried], quoted, past_only, unit
    )


def suited(settings: Settings, prepared: Prepared) -> Settings:
    """The settings, with 36 rows in place of a default year that holds too few, or half of a shorter history."""
    days = prepared.days
    if settings.window != Settings.window or len(days) < 2 or rows_in(settings.windows[0], days) >= MIN_ROWS:
        return settings
    return replace(settings, window=max(MIN_ROWS, min(SPARSE_WINDOW, len(days) // 2)))
