"""An event in words: what it was, how large, and whether it lasted."""

import numpy as np
import pandas as pd

from core.inference.findings import span_text
from core.preparation import Prepared
from core.timeline import Peak, Timeline, largest_day
from core.timeline.changes import Change, volatility_units
from core.wording import counted, iso, listed, shortened

NOUNS = {"structure": "break", "volatility": "shift in volatility", "asset": "shift in one asset", "shock": "shock"}
# An asset is said to lead a day when its part is this many times an equal one, or over a fifth.
_LEADING, _MOST_LEADERS = 4, 3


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
    lasted = _lasted(prepared.days, peak.split, timeline.windows[1], change)
    # The test of two assets gives their correlation itself, and one sentence should not give it twice.
    told_by_test = len(prepared.assets) == 2 and peak.kind == "structure" and change.figure == "correlation"
    if np.isfinite(change.before - change.after) and not told_by_test:
        texts.append(f"{_moved(prepared, peak.split, timeline, change, asset)}, and {lasted}.")
    elif peak.kind == "structure":
        texts.append(f"The earlier pattern {lasted}.")
    elif change.back is not None:
        texts.append("Volatility and average correlation hardly changed.")
    return opening, " ".join(texts)


def span(rows: int, days: pd.DatetimeIndex) -> str:
    """Such as "3 months", for that many rows of these days."""
    length = rows * (days[-1] - days[0]).days / (len(days) - 1)
    if length < 25:
        return counted(max(round(length / 7), 1), "week")
    months = round(length / 30.44)
    return counted(round(months / 12), "year") if months == 12 or months >= 24 else counted(months, "month")


def _moved(prepared: Prepared, split: int, timeline: Timeline, change: Change, asset: str | None) -> str:
    days, rose = prepared.days, change.after > change.before
    recent = f" in the last {_some(change.rows_before, days)}" * (change.rows_before < min(timeline.windows[0], split))
    ahead = f" over the next {_some(change.rows_after, days)}" * (
        change.rows_after < min(timeline.windows[1], len(days) - split)
    )
    verb = "rose" if rose else "fell"
    if change.figure == "correlation":
        name = "The correlation" if len(prepared.assets) == 2 else "Average correlation"
        return f"{name} {verb} {span_text(change.before, change.after).replace(' to ', f'{recent} to ')}{ahead}"
    name = "The typical asset's volatility" if asset is None else f"The volatility of {asset}"
    unit = volatility_units(prepared, split, split + 1)[0] * (1 if prepared.kind == "levels" else 100)
    before, after = (_figure(unit * value, prepared.kind) for value in (change.before, change.after))
    each = f" a {prepared.frequency.unit}" * (prepared.kind == "levels")
    return f"{name} {verb} from {before}{each}{recent} to {after}{ahead}"


def _figure(value: float, kind: str) -> str:
    return (f"{value:,.0f}" if 10 <= value < 1e9 else f"{value:.2g}") + "%" * (kind != "levels")


def _some(rows: int, days: pd.DatetimeIndex) -> str:
    return span(rows, days).removeprefix("1 ")


def _lasted(days: pd.DatetimeIndex, split: int, window: int, change: Change) -> str:
    if change.back is not None:
        return f"was back by {iso(days[change.back])}"
    if change.last is not None:
        return f"its data ends on {iso(days[change.last])}"
    if split + window > len(days):
        return "had not come back when the data ends"
    later = span(window, days)
    return f"had not come back {f'a {later[2:]}' if later.startswith('1 ') else later} later"
