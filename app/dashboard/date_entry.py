"""Answering a date where it is entered: one outside the data is refused, and one that moves or is doubtful is told."""

from collections.abc import Mapping

import pandas as pd

from app.dashboard.state import Workspace
from app.dates import parse_dates
from core import Remedy
from core.preparation import as_date, is_monthly, place, suited
from core.wording import iso, listed

# A weekend with a holiday at each end. A longer move comes from coarse data, whose frequency may yet be changed.
_LONG_WEEKEND = pd.Timedelta(days=4)


def read(text: str, work: Workspace, at: str) -> dict[str, str]:
    """The dates of a text. `at` is the place for messages, here and below."""
    parsed = parse_dates(text, monthly=is_monthly(work.source.prepared.days))
    for note in parsed.notes:
        work.say("info", note, at)
    return parsed.dates


def outside(dates: Mapping[str, str], work: Workspace, at: str) -> set[str]:
    """Those that the data does not reach, which are refused with the reason."""
    source = work.source
    placed = place(source.prepared.days, [as_date(date) for date in dates], work.settings)
    refused = [iso(windows.date) for windows in placed if not windows.split]
    if refused:
        days, whole = source.panel.returns.index, source.original.returns.index
        cut = any(iso(whole[0]) <= date <= iso(whole[-1]) for date in refused)
        cut = cut and bool(source.recipe.start or source.recipe.end)
        span = "the period that you kept" if cut else "the simulated example" if source.simulated else "the data"
        text = (
            f"{listed(refused, 4)} {'is' if len(refused) == 1 else 'are'} outside {span}, which runs from "
            f"{iso(days[0])} to {iso(days[-1])}. Choose a date within it"
            + (", or first bring your own data on the Data page." if source.simulated else ".")
        )
        work.say("error", text, at, Remedy("Use the whole period", {"start": None, "end": None}) if cut else None)
    return set(refused)


def on_trading_days(dates: Mapping[str, str], work: Workspace, at: str) -> dict[str, str]:
    """The dates, each moved back to the day that is tested for it if that is near."""
    days = work.source.prepared.days
    moved: dict[str, str] = {}
    daily = days.to_series().diff().median() < _LONG_WEEKEND
    for date, label in dates.items():
        asked = as_date(date)
        (windows,) = place(days, [asked], work.settings)
        used = windows.date
        if used != asked and daily:
            why = f"a {asked:%A}" if asked.day_of_week > 4 else "not a trading day"
            work.say("info", f"{date} is {why}, so {used:%A} {iso(used)} is used.", at)
        elif used != asked and not (is_monthly(days) and used.month == asked.month):
            work.say("info", f"The data has no row for {date}, so the one before it, {iso(used)}, is used.", at)
        key = iso(used) if daily and asked - used <= _LONG_WEEKEND else date
        moved[key] = label or moved.get(key, "")
    return moved


def warn_of_untestable(dates: Mapping[str, str], work: Workspace, at: str) -> None:
    """For dates that have joined the list."""
    prepared = work.source.prepared
    for windows in place(prepared.days, [as_date(date) for date in work.dates], suited(work.settings, prepared)):
        if windows.reason and any(iso(day) in dates for day in windows.asked):
            work.say("warning", f"{iso(windows.date)} cannot be tested. {windows.reason}", at, windows.remedy)
            return


def add(dates: Mapping[str, str], work: Workspace, at: str) -> bool:
    """Whether all were added."""
    refused = outside(dates, work, at)
    added = on_trading_days({date: label for date, label in dates.items() if date not in refused}, work, at)
    work.add_dates(added)
    warn_of_untestable(added, work, at)
    return not refused
