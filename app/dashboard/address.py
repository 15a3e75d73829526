"""Dates and settings in the page's address, so that a bookmark or a link brings them back.

Each `date` parameter is an ISO date, with its label after a space. Each setting that is not at its default goes under
its name in `core.Settings`. The data itself is never in the address.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

from core import InputError, Settings
from core.preparation import as_date

Parameters = Mapping[str, Sequence[str]]
_SWITCHES = {"true": True, "false": False}


def write(dates: Mapping[str, str], settings: Settings) -> dict[str, list[str]]:
    """One empty `date` stands for no dates, since an address without any gets the data's own."""
    parameters = {"date": [f"{date} {label}".strip() for date, label in dates.items()] or [""]}
    for field in fields(Settings):
        if (value := getattr(settings, field.name)) != field.default:
            parameters[field.name] = [",".join(map(str, value)) if isinstance(value, tuple) else str(value).lower()]
    return parameters


def read(parameters: Parameters) -> tuple[dict[str, str] | None, Settings, list[str]]:
    """The dates (None if the address has none to say), the settings, and a sentence for each part that was ignored."""
    dates, settings, problems = {}, Settings(), []
    for entry in filter(str.strip, parameters.get("date", ())):
        date, _, label = entry.strip().partition(" ")
        try:
            dates[as_date(date).date().isoformat()] = label.strip()
        except InputError as error:
            problems.append(f"A date in the address was ignored. {error}")
    for field in fields(Settings):
        for text in parameters.get(field.name, ())[-1:]:
            try:
                settings = replace(settings, **{field.name: setting_value(text)})
            except InputError as error:
                problems.append(f"The address's {field.name} was ignored. {error}")
    return dates if "date" in parameters else None, settings, problems


def setting_value(text: str) -> Any:
    """The switch, number or pair that a text spells, or else the text. `Settings` judges whether it fits."""
    text = text.strip()
    if text.count(",") == 1:
        return tuple(text.split(","))
    if re.fullmatch(r"-?[0-9]{1,30}", text):
        return int(text)
    try:
        return float(text)
    except ValueError:
        return _SWITCHES.get(text.lower(), text)
