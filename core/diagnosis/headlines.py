"""Each verdict in words. A date with an event is told as that event, and then by what its components did."""

import pandas as pd

from core.diagnosis.event_words import NOUNS, span
from core.diagnosis.events import Event
from core.errors import Remedy
from core.settings import MIN_ROWS
from core.timeline import rows_needed
from core.wording import counted, iso, p_text

TOO_FEW_DRAWS = "No permutation p-value can reach the level. Raise the level, or use more draws or more runs."
NONE = "No evidence of a break."
_RANKED_BY = {"structure": "timing p", "volatility": "volatility p", "asset": "asset p", "shock": "shock p"}


def event(found: Event, date: pd.Timestamp, ranked_by: str, p: float, part_of: str | None = None) -> str:
    opening = ", ".join(filter(None, [found.opening, dated(found.date, date, part_of)]))
    return f"{opening} ({_RANKED_BY[ranked_by]} = {p_text(p, p)}). {found.story}".strip()


def dated(event_date: pd.Timestamp, date: pd.Timestamp, part_of: str | None) -> str:
    if part_of:
        return f"part of the {NOUNS[part_of]} of {iso(event_date)}"
    return f"dated {iso(event_date)}" * (event_date != date)


def after_event(verdict: str, break_date: pd.Timestamp | None, reason: str) -> str:
    """What the components did, at a date whose event is no break."""
    if verdict == "elsewhere":
        return f"The components broke around {iso(break_date)}."
    if verdict == "untested":
        return f"The components cannot be tested. {reason}"
    return "The components show no break." if verdict == "none" else "The components differ, but not sharply here."


def elsewhere(date: pd.Timestamp) -> str:
    return f"No break here. The windows differ because of the break around {iso(date)}."


def drift(p: float, size: str, alpha: float) -> str:
    doubt = "this date does not stand out" if p > alpha else "no break is dated here"
    return f"No sharp change. The windows differ, most in {size}, but {doubt} (timing p = {p_text(p, p)})."


def nearby(kind: str, date: pd.Timestamp) -> str:
    return f"A {NOUNS[kind]} is dated {iso(date)}."


def to_add(date: pd.Timestamp) -> Remedy:
    return Remedy(f"Add {iso(date)}", {"date": iso(date)})


def differs(days: pd.DatetimeIndex, windows: tuple[int, int], needed_for_level: int) -> tuple[str, Remedy | None]:
    """With `needed_for_level` rows more, a panel that can be timed would have enough days for so small a level."""
    more = needed_for_level or rows_needed(windows) - len(days)
    if more <= 0:
        return (
            "The windows differ, but too few assets cover the days around them to say whether this date is special. "
            "Assets with longer histories would do.",
            None,
        )
    text = (
        "The windows differ, but the panel is too short to say whether this date is special. "
        f"That takes {counted(more, 'more row')}, or about {span(more, days)} more of data"
    )
    if needed_for_level or (fitting := len(days) // 3) < 2 * MIN_ROWS:
        return f"{text}.", None
    return f"{text}, or shorter windows.", Remedy(f"Use windows of {fitting} rows", {"window": fitting})


def untested(reason: str) -> str:
    return f"This date cannot be tested. {reason}"
