"""Each verdict in words. They quote no figure of the table, whose windows a neighbouring date may have cut."""

import pandas as pd

from core.errors import Remedy
from core.settings import MIN_ROWS
from core.timing import rows_needed
from core.wording import counted, iso, p_text

TOO_FEW_DRAWS = (
    "This date cannot be tested: no permutation p-value can reach the level. "
    "Raise the level, or use more draws or more runs."
)


def here(p: float) -> str:
    return f"A break: the change is concentrated at this date ({_timing(p)})."


def elsewhere(date: pd.Timestamp) -> tuple[str, Remedy]:
    text = f"No break here. The windows differ because of the break around {iso(date)}."
    return text, Remedy(f"Add {iso(date)}", {"date": iso(date)})


def drift(p: float) -> str:
    return f"No evidence of a break here. The windows differ, but this date does not stand out ({_timing(p)})."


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
        f"That takes {counted(more, 'more row')}, or {_span(more, days)} more of data"
    )
    if needed_for_level or (fitting := len(days) // 3) < 2 * MIN_ROWS:
        return f"{text}.", None
    return f"{text}, or shorter windows.", Remedy(f"Use windows of {fitting} rows", {"window": fitting})


def none(p: float, alpha: float) -> str:
    jolt = f", though there was a jolt at this date that did not last ({_timing(p)})" if p <= alpha else ""
    return f"No evidence of a break. The windows differ by no more than chance{jolt}."


def untested(reason: str) -> str:
    return f"This date cannot be tested. {reason}"


def _timing(p: float) -> str:
    return f"timing p = {p_text(p, p)}"


def _span(rows: int, days: pd.DatetimeIndex) -> str:
    months = max(round(rows * (days[-1] - days[0]).days / (len(days) - 1) / 30.44), 1)
    return f"about {counted(months, 'month') if months < 24 else counted(round(months / 12), 'year')}"
