"""Dates and settings in the page's address, so that a bookmark or a link brings them back.

Each `date` parameter is an ISO date, with its label after a space. Each setting that is not at its default goes under
its name in `core.Settings`. `focus` and `component` say what Explain shows. `work` is the token under which the server
keeps the data, and `data` is the name to ask for if it is gone. The data and the weights are never in the address.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

from core import InputError, Settings
from core.monitoring import ALARMS_PER_YEAR, BUDGET_RANGE
from core.preparation import as_date
from core.settings import DEFAULTS, MAX_COMPONENTS

Parameters = Mapping[str, Sequence[str]]
_SWITCHES = {"true": True, "false": False}


def write(dates: Mapping[str, str], settings: Settings) -> dict[str, list[str]]:
    """One empty `date` stands for no dates, since an address without any gets the data's own."""
    parameters = {"date": [f"{date} {label}".strip() for date, label in dates.items()] or [""]}
    for field in fields(Settings):
        if (value := getattr(settings, field.name)) != getattr(DEFAULTS, field.name):
            parameters[field.name] = [",".join(map(str, value)) if isinstance(value, tuple) else str(value).lower()]
    return parameters


def write_focus(dates: Mapping[str, str], chosen: str | None, component: int) -> dict[str, list[str]]:
    """Nothing for the first date and the first component, which are where a page starts."""
    parameters = {"focus": [chosen]} if chosen and chosen != next(iter(dates)) else {}
    return parameters | ({"component": [str(component)]} if component > 1 else {})


def read_focus(parameters: Parameters) -> tuple[str | None, int]:
    component = last(parameters, "component")
    known = component in map(str, range(1, MAX_COMPONENTS + 1))
    return last(parameters, "focus") or None, int(component) if known else 1


def write_monitor(alarms_per_year: float, as_of: str | None) -> dict[str, list[str]]:
    parameters = {} if alarms_per_year == ALARMS_PER_YEAR else {"alarms_per_year": [str(alarms_per_year)]}
    return parameters | ({"as_of": [as_of]} if as_of else {})


def read_monitor(parameters: Parameters) -> tuple[float, str | None, list[str]]:
    """The rate of false alarms, the last day, and a sentence for each that was ignored."""
    rate, as_of, problems = setting_value(last(parameters, "alarms_per_year") or str(ALARMS_PER_YEAR)), None, []
    if type(rate) not in (int, float) or not BUDGET_RANGE[0] <= rate <= BUDGET_RANGE[1]:
        rate = ALARMS_PER_YEAR
        problems.append("The address's alarms_per_year was ignored. It must be from {} to {}.".format(*BUDGET_RANGE))
    try:
        as_of = as_date(text).date().isoformat() if (text := last(parameters, "as_of")) else None
    except InputError as error:
        problems.append(f"The address's as_of was ignored. {error}")
    return float(rate), as_of, problems


def write_token(token: str, name: str) -> dict[str, list[str]]:
    return {key: [text] for key, text in (("data", name), ("work", token)) if token and text}


def last(parameters: Parameters, name: str) -> str:
    return "".join(parameters.get(name, ())[-1:]).strip()


def read(parameters: Parameters) -> tuple[dict[str, str] | None, Settings, list[str]]:
    """The dates (None if the address has none to say), the settings, and a sentence for each part that was ignored."""
    dates, settings, problems = {}, DEFAULTS, []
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
