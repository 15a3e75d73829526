"""An event in words: what it was, how large, and whether it lasted."""

import numpy as np
import pandas as pd

from core.inference.findings import correlation_text
from core.preparation import Prepared
from core.timeline import Peak, Timeline, largest_day, trailing_gauges
from core.timeline.changes import Change, volatility_units
from core.wording import counted, iso, listed, row_volatility_text, shortened

NOUNS = {"structure": "break", "volatility": "shift in volatility", "asset": "shift in one asset", "shock": "shock"}
# An asset is said to lead a day when its part is this many times an equal one, or over a fifth.
_LEADING, _MOST_LEADERS = 4, 3
# A figure that is back can still be well above its old mean.
_IN_RANGE = " in its earlier range"


def is_jolt(peak: Peak) -> bool:
    return peak.kind == "shock" and peak.likelihood is not None


def told(prepared: Prepared, timeline: Timeline, peak: Peak, change: Change) -> tuple[str, str]:
    """An opening without its full stop, and the sentences that follow it."""
    opening, texts = f"A {NOUNS[peak.kind]}", []
    asset = None if peak.asset is None else shortened(str(prepared.assets[peak.asset]))
    if asset is not None:
        opening += f", {asset}" if peak.kind == "asset" else f", carried by {asset}"
    elif is_jolt(peak):
        texts.append("The way that the assets move together jolted.")
    elif peak.kind == "shock":
        row, parts = largest_day(prepared.values, timeline, peak)
        leaders = [i for i in np.argsort(-parts)[:_MOST_LEADERS] if parts[i] >= min(_LEADING / len(parts), 0.2)]
        led = f", led by {listed(prepared.assets[leaders])}" if leaders else ""
        size = np.sqrt(timeline.sizes[row])
        texts.append(f"Moves on {iso(prepared.days[row])} were {size:.1f} times their usual size{led}.")
    # The test of two assets gives their correlation itself, and one sentence should not give it twice.
    told_by_test = len(prepared.assets) == 2 and peak.kind == "structure" and change.figure == "correlation"
    if np.isfinite(change.before - change.after) and not told_by_test:
        lasted = _lasted(prepared.days, peak.split, timeline.windows[1], change)
        texts.append(f"{_moved(prepared, peak.split, change, asset)}, and {lasted}.")
    elif peak.kind == "structure":
        lasted = _lasted(prepared.days, peak.split, timeline.windows[1], Change(back=change.back))
        texts.append(f"The way that the assets move together changed, and {lasted.replace(_IN_RANGE, '')}.")
    elif change.back is not None:
        texts.append(_aftermath(prepared, peak.split, change.back))
    return opening, " ".join(texts).strip()


def span(rows: int, days: pd.DatetimeIndex) -> str:
    """Such as "3 months", for that many rows of these days."""
    length = rows * (days[-1] - days[0]).days / (len(days) - 1)
    if length < 25:
        return counted(max(round(length / 7), 1), "week")
    months = round(length / 30.44)
    return counted(round(months / 12), "year") if months == 12 or months >= 24 else counted(months, "month")


def _moved(prepared: Prepared, split: int, change: Change, asset: str | None) -> str:
    """Each figure is named with its span, so that a reader can work it out again."""
    rows_after = change.rows_after if change.last is None else min(change.rows_after, change.last + 1 - split)
    before, after = (_some(rows, prepared.days) for rows in (change.rows_before, rows_after))
    if change.figure == "correlation":
        name = "The correlation" if len(prepared.assets) == 2 else "Average correlation"
        old, new = map(correlation_text, (change.before, change.after))
    else:
        name = "The typical asset's volatility" if asset is None else f"The volatility of {asset}"
        old, new = (_volatility(prepared, split, value) for value in (change.before, change.after))
    verb = "rose" if change.after > change.before else "fell"
    return f"{name} {verb} from {old} in the {before} before to {new} in the next {after}"


def _aftermath(prepared: Prepared, split: int, back: int) -> str:
    """Of a shock that left both figures as they were, or within their earlier range."""
    rows = back + 1 - split
    volatility, correlation = (gauge[-1] for gauge in trailing_gauges(prepared.values[split : back + 1], rows))
    if np.isnan(volatility):
        return ""
    return (
        f"In the next {_some(rows, prepared.days)}, volatility ({_volatility(prepared, split, volatility)}) and "
        f"average correlation ({correlation_text(correlation)}) were not unusual."
    )


def _volatility(prepared: Prepared, split: int, value: float) -> str:
    if prepared.kind == "levels":
        return row_volatility_text(value, prepared.unit, prepared.frequency.unit)
    percent = 100 * value * volatility_units(prepared, split, split + 1)[0]
    return f"{percent:,.0f}%" if 9.95 <= percent < 1e9 else f"{percent:.2g}%"


def _some(rows: int, days: pd.DatetimeIndex) -> str:
    return span(rows, days).removeprefix("1 ")


def _lasted(days: pd.DatetimeIndex, split: int, window: int, change: Change) -> str:
    if change.back is not None:
        return f"was back{_IN_RANGE} by {iso(days[change.back])}"
    if change.last is not None:
        return f"its data ends on {iso(days[change.last])}"
    if split + window > len(days):
        return "had not come back when the data ends"
    if change.rows_after == window:
        return "had not come back by then"
    later = span(window, days)
    return f"had not come back {f'a {later[2:]}' if later.startswith('1 ') else later} later"
