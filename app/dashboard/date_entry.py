"""Answering a date where it is entered: one outside the data is refused, and one that moves or is doubtful is told.

Each `with_` function is an action on the work. `at` is the place for its messages.
"""

from collections.abc import Mapping

import pandas as pd

from app.dashboard.work import Work
from app.dates import parse_dates, without_heading
from core import InputError, Remedy
from core.preparation import as_date, is_monthly, place, suited
from core.wording import iso, listed, shortened

# A weekend with a holiday at each end. A longer move comes from coarse data, whose frequency may yet be changed.
_LONG_WEEKEND = pd.Timedelta(days=4)


def with_typed(work: Work, text: str, at: str) -> Work:
    """With the dates of a text added."""
    return with_entered(*_read(work, text, at), at)


def with_entered(work: Work, dates: Mapping[str, str], at: str) -> Work:
    """With those of the dates that the data reaches."""
    if refused := _outside(work, dates):
        error = _refusal(work, refused)
        work = work.saying("error", error, at, error.remedy)
    work, added = _on_trading_days(work, {date: label for date, label in dates.items() if date not in refused}, at)
    return _warned(work.with_added(added), added, at)


def with_list(work: Work, text: str, at: str) -> Work:
    """With an edited `list_text` in place of the dates. A line that was not touched is not parsed again, since a
    label may itself look like a date."""
    known, lines = _lines(work.dates), [line.strip() for line in text.splitlines()]
    work, edited = _read(work, "\n".join(line for line in lines if line not in known) + "\n", at)
    if refused := _outside(work, edited):
        raise _refusal(work, refused)
    work, edited = _on_trading_days(work, edited, at)
    return _warned(work.with_dates(dict(known[line] for line in lines if line in known) | edited), edited, at)


def list_text(dates: Mapping[str, str]) -> str:
    return "\n".join(_lines(dates))


def all_inside(work: Work, text: str) -> bool:
    """Whether the data reaches every date of a text."""
    return not _outside(*_read(work, text, ""))


def _lines(dates: Mapping[str, str]) -> dict[str, tuple[str, str]]:
    return {f"{date} {label}".strip(): (date, label) for date, label in dates.items()}


def _read(work: Work, text: str, at: str) -> tuple[Work, dict[str, str]]:
    text, heading = without_heading(text)
    parsed = parse_dates(text, monthly=is_monthly(work.source.prepared.days))
    if heading:
        work = work.saying("info", f"'{shortened(heading, 40)}' is taken as a heading, and not as a label.", at)
    for note in parsed.notes:
        work = work.saying("info", note, at)
    return work, parsed.dates


def _outside(work: Work, dates: Mapping[str, str]) -> list[str]:
    placed = place(work.source.prepared.days, [as_date(date) for date in dates], work.settings)
    return [iso(windows.date) for windows in placed if not windows.split]


def _refusal(work: Work, refused: list[str]) -> InputError:
    source = work.source
    days, whole = source.panel.returns.index, source.original.returns.index
    cut = any(iso(whole[0]) <= date <= iso(whole[-1]) for date in refused)
    cut = cut and bool(source.recipe.start or source.recipe.end)
    span = "the period that you kept" if cut else "the simulated example" if source.simulated else "the data"
    text = (
        f"{listed(refused, 4)} {'is' if len(refused) == 1 else 'are'} outside {span}, which runs from "
        f"{iso(days[0])} to {iso(days[-1])}. Choose a date within it"
        + (", or first bring your own data on the Data page." if source.simulated else ".")
    )
    return InputError(text, Remedy("Use the whole period", {"start": None, "end": None}) if cut else None)


def _on_trading_days(work: Work, dates: Mapping[str, str], at: str) -> tuple[Work, dict[str, str]]:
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
            work = work.saying("info", f"{date} is {why}, so {used:%A} {iso(used)} is used.", at)
        elif used != asked and not (is_monthly(days) and used.month == asked.month):
            text = f"The data has no row for {date}, so the one before it, {iso(used)}, is used."
            work = work.saying("info", text, at)
        key = iso(used) if daily and asked - used <= _LONG_WEEKEND else date
        moved[key] = label or moved.get(key, "")
    return work, moved


def _warned(work: Work, added: Mapping[str, str], at: str) -> Work:
    """Of the first new date that cannot be tested."""
    prepared = work.source.prepared
    for windows in place(prepared.days, [as_date(date) for date in work.dates], suited(work.settings, prepared)):
        if windows.reason and any(iso(day) in added for day in windows.asked):
            return work.saying("warning", f"{iso(windows.date)} cannot be tested. {windows.reason}", at, windows.remedy)
    return work
