"""Tables as CSV, at full precision."""

import pandas as pd

from app.analysis import Analysis
from app.exports.tables import frames

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def results_csv(analysis: Analysis) -> bytes:
    return to_csv(frames.results(analysis))


def to_csv(frame: pd.DataFrame, dates: str | None = None) -> bytes:
    """UTF-8, in which text that a spreadsheet would run as a formula gets a leading apostrophe.

    The index is written only if it is given a heading, in `dates`.
    """
    safe = frame.copy(deep=False)
    for name in frame.select_dtypes(["object", "str"]).columns:
        safe[name] = frame[name].map(_as_text)
    safe = safe.rename(columns=_as_text)
    text = safe.to_csv(index=dates is not None, index_label=dates, date_format="%Y-%m-%d", lineterminator="\r\n")
    # Excel takes a file for UTF-8 only if it has the mark, which other readers are spared where it is not needed.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def _as_text(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS) else value
