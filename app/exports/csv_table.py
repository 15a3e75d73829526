"""Tables as CSV, at full precision."""

import pandas as pd

from app.analysis import Analysis

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def results_frame(analysis: Analysis) -> pd.DataFrame:
    """A scan's breaks, or a diagnosis's rows followed by each date's label and the p-value of a scan that found it."""
    if analysis.diagnosis is None:
        assert analysis.scan is not None
        return analysis.scan.breaks.assign(p_floor=analysis.scan.p_floor)
    frame = analysis.diagnosis.to_frame()
    labels, found = analysis.labels, analysis.scan_p_values
    return frame.assign(
        label=[labels.get(date, "") for date in frame["date"]],
        scan_p_value=pd.Series([found.get(date) for date in frame["date"]], dtype=float),
    )


def results_csv(analysis: Analysis) -> bytes:
    return to_csv(results_frame(analysis))


def to_csv(frame: pd.DataFrame) -> bytes:
    """UTF-8, in which text that a spreadsheet would run as a formula gets a leading apostrophe."""
    texts = frame.select_dtypes(["object", "str"]).columns
    safe = frame.copy()
    for name in texts:
        safe[name] = frame[name].map(_as_text)
    text = safe.rename(columns=_as_text).to_csv(index=False, date_format="%Y-%m-%d", lineterminator="\n")
    # Excel takes a file for UTF-8 only if it has the mark, which other readers are spared where it is not needed.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def _as_text(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS) else value
