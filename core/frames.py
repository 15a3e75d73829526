"""Any table that a user holds, as a pandas frame with its dates in the index."""

import datetime
import re
from typing import Any

import pandas as pd

from core.errors import InputError

_ISO = re.compile(r"\d{4}-\d\d-\d\d(?!\d)")
_QUOTE_FIELDS = {"open", "high", "low", "close", "volume"}


def is_panel(x: Any) -> bool:
    """A `data.Panel`, which `core` cannot import. A frame may have a column called returns."""
    return not isinstance(x, pd.DataFrame) and isinstance(getattr(x, "returns", None), pd.DataFrame)


def as_frame(x: Any) -> pd.DataFrame | None:
    """The frame of a Panel, or of a pandas, polars or pyarrow table. None for anything else, such as an array."""
    if is_panel(x):
        return x.returns
    if not isinstance(x, pd.DataFrame | pd.Series):
        x = x.collect() if hasattr(x, "collect") else x
        x = x.to_pandas() if hasattr(x, "to_pandas") else x
    if not isinstance(x, pd.DataFrame):
        return None
    _refuse_quotes(x.columns)
    while x.columns.nlevels > 1 and x.columns.get_level_values(0).nunique() == 1:
        x = x.droplevel(0, axis=1)
    dates = _as_dates(x.index)
    dtypes = x.dtypes.tolist()
    others = {dtype for dtype in set(dtypes) if not pd.api.types.is_numeric_dtype(dtype)}
    for position, dtype in enumerate(dtypes if others else ()):
        if dtype in others and (found := _as_dates(pd.Index(x.iloc[:, position]))) is not None:
            x = x.iloc[:, [other for other in range(x.shape[1]) if other != position]]
            dates = found if dates is None else dates
            break
    return x if dates is None else x.set_axis(dates)


def column_names(x: Any) -> tuple[str, ...] | None:
    frame = as_frame(x)
    return None if frame is None else tuple(map(str, frame.columns))


def _as_dates(index: pd.Index) -> pd.DatetimeIndex | None:
    """The days as written, whatever their time zone. A period stands for its last day."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp(how="end")
    if not isinstance(index, pd.DatetimeIndex):
        if pd.api.types.is_numeric_dtype(index.dtype) or not len(index):
            return None
        days = [str(value)[:10] if isinstance(value, datetime.date | str) else "" for value in index]
        if not all(_ISO.match(day) or value is None or value is pd.NaT for day, value in zip(days, index, strict=True)):
            return None
        index = pd.DatetimeIndex(pd.to_datetime(days, format="%Y-%m-%d", errors="coerce"), name=index.name)
    return index.tz_localize(None).normalize().as_unit("us")


def _refuse_quotes(columns: pd.Index) -> None:
    names = [str(column).lower() for column in columns.tolist()]
    if not any("close" in name for name in names):
        return
    fields = [_QUOTE_FIELDS.intersection(re.findall("[a-z]+", name)) for name in names]
    named = set().union(*fields)
    if "close" not in named or len(named) < 3 or 2 * sum(map(bool, fields)) < len(columns):
        return
    closes = "closes"
    for level in range(columns.nlevels if columns.nlevels > 1 else 0):
        for name in {"Close", "Adj Close"}.intersection(columns.get_level_values(level)):
            closes = min(closes, f"frame.xs({name!r}, axis=1, level={level})", key=lambda text: (-len(text), text))
    raise InputError(
        "The frame holds quotes (open, high, low, close, volume), not a column of returns for each asset. "
        f"Give np.log({closes}).diff(), or save the frame to a file and read that with read_panel."
    )
