"""A tab's own choices in the page's address, so that a bookmark or a link brings them back.

Each `date` parameter is an ISO date, with its label after a space, and each `origin` a date that a scan or an alarm put
forward. Each setting and each other choice goes under its own name, unless it is at its default. `work` is the token
under which the server keeps the data, and `data` is the name to ask for if it is gone. The data and the weights are
never in the address.
"""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any, get_args, get_origin

from app.choices import RECOMMENDED, Choices, Origin
from app.dashboard.work import OWN, choices_of
from app.json_values import plain, typed
from core import Settings
from core.preparation import as_date
from core.wording import iso

Parameters = Mapping[str, Sequence[str]]
_SWITCHES = {"true": True, "false": False}
_DEFAULT = Choices()
_HINTS = {each.name: each.type for each in fields(Choices) if each.name in set(OWN) - {"settings", "dates", "origins"}}


def write(choices: Choices) -> dict[str, list[str]]:
    """One empty `date` stands for no dates, since an address without any gets the data's own."""
    parameters = {"date": [f"{date} {label}".strip() for date, label in choices.dates.items()] or [""]}
    for name in (each.name for each in fields(Settings)):
        if (value := getattr(choices.settings, name)) != getattr(RECOMMENDED, name) or name == "stop_at_neighbours":
            parameters[name] = [",".join(map(str, value)) if isinstance(value, tuple) else str(value).lower()]
    for date, origin in choices.origins.items():
        found = f" {origin.p_value} {origin.basis}" if origin.p_value else ""
        parameters.setdefault("origin", []).append(f"{date} {origin.kind}{found}")
    for name in _HINTS:
        if (value := getattr(choices, name)) != getattr(_DEFAULT, name):
            parameters[name] = list(map(_text, value if isinstance(value, tuple) else [value]))
    return parameters


def write_token(token: str, name: str) -> dict[str, list[str]]:
    return {key: [text] for key, text in (("data", name), ("work", token)) if token and text}


def last(parameters: Parameters, name: str) -> str:
    return "".join(parameters.get(name, ())[-1:]).strip()


def read(parameters: Parameters, start: Choices = _DEFAULT) -> tuple[Choices, list[str]]:
    """The choices, and a sentence for each part that was ignored. With no word of dates, the rest is as in `start`."""
    dates, origins, problems = {}, {}, []
    for entry in filter(str.strip, parameters.get("date", ())):
        date, _, label = entry.strip().partition(" ")
        try:
            dates[iso(as_date(date))] = label.strip()
        except ValueError as error:
            problems.append(f"A date in the address was ignored. {error}")
    for entry in parameters.get("origin", ()):
        try:
            date, kind, *found = entry.split()
            origins[date] = Origin(kind, float(found[0]), found[1]) if found else Origin(kind)
        except (ValueError, IndexError):
            problems.append("An origin in the address was ignored. Write it like 2020-02-21 alarm.")
    choices = Choices(**choices_of(start, OWN))
    if "date" in parameters:
        # An address with dates that does not state the setting is from when windows were cut by default.
        choices = Choices(dates=dates, origins=origins, settings=replace(RECOMMENDED, stop_at_neighbours=bool(dates)))
    settings = choices.settings
    for name in (each.name for each in fields(Settings)):
        for text in parameters.get(name, ())[-1:]:
            try:
                settings = replace(settings, **{name: setting_value(text)})
            except ValueError as error:
                problems.append(f"The address's {name} was ignored. {error}")
    choices = replace(choices, settings=settings)
    for name, hint in _HINTS.items():
        try:
            if last(parameters, name):
                choices = replace(choices, **{name: _value(parameters[name], hint)})
        except (ValueError, TypeError, RecursionError) as error:
            why = error if isinstance(error, ValueError) and type(error) is not json.JSONDecodeError else ""
            problems.append(f"The address's {name} was ignored. {why or 'It is not understood.'}")
    return choices, problems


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


def _text(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(plain(value), separators=(",", ":"))


def _value(texts: Sequence[str], hint: Any) -> Any:
    """A tuple of names has a parameter for each."""
    kinds, text = (hint, *get_args(hint)), texts[-1].strip()
    if any(get_origin(kind) is tuple for kind in kinds):
        return typed(list(texts), hint)
    return text if str in kinds else typed(json.loads(text) if text.startswith("{") else setting_value(text), hint)
