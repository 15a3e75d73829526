"""Checks made once, at the public door. Inner functions trust their arguments."""

import inspect
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from core.errors import Caution, InputError
from core.frames import as_frame
from core.settings import MIN_ROWS
from core.wording import counted, listed

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Progress = Callable[[float, str], None]

PRICES = Caution(
    "The values move like prices, not returns, so these results mean nothing. Give returns: read_panel makes them "
    "from prices.",
    voids=True,
)


def as_sample(x: Any, name: str = "The sample", *, warn: bool = False) -> Array:
    """A complete (n, d) array of returns. With `warn`, prices get a Python warning."""
    frame = as_frame(x)
    values = _numbers(x if frame is None else frame, name)
    n = len(values)
    if n < MIN_ROWS:
        raise InputError(f"{name} has {counted(n, 'row')}, and {MIN_ROWS} are needed. Use a longer window.")
    bad = ~np.isfinite(values)
    if bad.any():
        row, column = np.argwhere(bad)[0]
        raise InputError(
            f"{name} has {counted(int(bad.sum()), 'missing or infinite value')}, the first in row {row + 1}, column "
            f"{column + 1}. Remove them, or use diagnose, which handles gaps."
        )
    if (values == values[0]).all():
        raise InputError(f"{name} is constant: every row is the same. Check that it holds returns.")
    if warn and wanders(values):
        warn_of_prices()
    return values


def as_panel(returns: Any) -> pd.DataFrame:
    """Float returns with sorted, distinct, naive dates and distinct text names. Gaps stay."""
    returns = as_frame(returns)
    if returns is None or not isinstance(returns.index, pd.DatetimeIndex):
        raise InputError(
            "The returns must be a Panel, or a frame indexed by date or with a column of dates, written like "
            "2020-02-21 if they are text. For two samples without dates, use compare."
        )
    values = _numbers(returns, "The panel")
    dates = returns.index.tz_localize(None).normalize()
    names = pd.Index([str(column) for column in returns.columns.tolist()])
    if dates.hasnans:
        raise InputError("A row of the panel has no date. Remove it, or give it one.")
    if dates.has_duplicates:
        raise InputError(f"The panel has two rows for {dates[dates.duplicated()][0]:%Y-%m-%d}. Keep one row a day.")
    if names.has_duplicates:
        raise InputError(f"Two assets are named {names[names.duplicated()][0]}. Rename or remove one.")
    if len(values) < 2 * MIN_ROWS:
        raise InputError(
            f"The panel has {counted(len(values), 'row')} of returns, and {2 * MIN_ROWS} are needed: {MIN_ROWS} on "
            "each side of a date. Bring a longer history."
        )
    return pd.DataFrame(values, index=dates, columns=names, copy=False).sort_index()


def positions_of(assets: Sequence[str], among: Sequence[str]) -> Indices:
    """Where each asset of one sample stands among the other's."""
    if list(assets) == list(among):
        return np.arange(len(assets))
    if odd := sorted(set(assets) ^ set(among)):
        raise InputError(f"Only one of the samples has {listed(odd)}. Use the same assets in both.")
    if len(set(assets)) < max(len(assets), len(among)):
        raise InputError("Two assets have the same name, so the samples cannot be matched. Rename one.")
    return pd.Index(among).get_indexer(assets)


def wanders(x: Array) -> bool:
    """From one row to the next, a return changes by more than its usual distance from the mean, and a price by less."""
    rows, x = np.arange(0, len(x) - 1, max(len(x) // 250, 1)), x[:, :: max(x.shape[1] // 250, 1)]
    known = np.isfinite(x[rows]) & np.isfinite(x[rows + 1])
    now, then = (np.where(known, x[at], 0) for at in (rows, rows + 1))
    sizes = np.abs(now - now.sum(axis=0) / np.maximum(known.sum(axis=0), 1)).sum(axis=0, where=known)
    return bool(2 * np.sum(np.abs(then - now).sum(axis=0) < 0.4 * sizes) > known.any(axis=0).sum())


def warn_of_prices() -> None:
    """A Python warning that points at the caller's own line."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in ("core", "eigenbreak"):
        frame, level = frame.f_back, level + 1
    warnings.warn(PRICES.text, UserWarning, stacklevel=level)


def _numbers(x: Any, name: str) -> Array:
    try:
        values = np.asarray(x.to_numpy(dtype=float, na_value=np.nan) if isinstance(x, pd.DataFrame) else x, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} holds values that are not numbers. Keep only the columns of returns.") from None
    if values.ndim not in (1, 2):
        raise InputError(f"{name} must be a table with a row for each day and a column for each asset.")
    d = values.shape[1] if values.ndim == 2 else 1
    if d < 2:
        raise InputError(
            f"{name} has {'only one asset' if d else 'no assets'}, and principal components need at least 2. "
            "Add more assets: 20 or more is best."
        )
    return np.ascontiguousarray(values)


def is_daily(dates: pd.DatetimeIndex) -> bool:
    return len(dates) < 2 or dates.to_series().diff().abs().median() < pd.Timedelta(days=4)
