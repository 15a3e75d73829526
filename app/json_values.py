"""Typed values to JSON and back, by their annotations."""

import datetime
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import MISSING, fields, is_dataclass
from types import UnionType
from typing import Any, get_args, get_origin

from core.risk import Weights


def plain(value: Any) -> Any:
    """What `json` can write, and `typed` can turn back."""
    if isinstance(value, Weights):
        return value.to_dict()
    if is_dataclass(value):
        return {each.name: plain(getattr(value, each.name)) for each in fields(value)}
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    return list(map(plain, value)) if isinstance(value, tuple | list) else value


def typed(value: Any, hint: Any) -> Any:
    """A JSON value as the annotated type. It raises TypeError for another type, and ValueError for a bad part."""
    origin, parts = get_origin(hint), get_args(hint)
    if origin is UnionType:
        for part in parts:
            with suppress(TypeError):
                return typed(value, part)
    elif origin is Mapping and isinstance(value, dict):
        return {key: typed(item, parts[1]) for key, item in value.items()}
    elif origin is tuple and isinstance(value, list) and (... in parts or len(parts) == len(value)):
        return tuple(typed(item, parts[0 if ... in parts else i]) for i, item in enumerate(value))
    elif hint is Weights and isinstance(value, dict):
        return Weights.from_dict(value)
    elif isinstance(hint, type) and is_dataclass(hint) and isinstance(value, dict):
        return built(hint, value)
    elif hint is Any or type(value) is hint or (hint is float and type(value) is int):
        return value
    raise TypeError


def built(kind: Any, entry: dict[str, Any], required: str = "") -> Any:
    """A dataclass from its entries. One with a default may be missing, unless `required` names it."""
    known = {each.name: each for each in fields(kind)}
    if unknown := sorted(set(entry) - set(known)):
        raise ValueError(f"The setting {unknown[0]!r} is unknown.")
    needed = [name for name, each in known.items() if each.default is MISSING and each.default_factory is MISSING]
    return kind(**{name: get(entry, name, known[name].type) for name in {*required.split(), *needed, *entry}})


def get(entry: dict[str, Any], name: str, hint: Any) -> Any:
    try:
        return typed(entry[name], hint)
    except (KeyError, TypeError):
        raise ValueError(f"{name!r} is {'of the wrong type' if name in entry else 'missing'}.") from None


def iso_date(text: str) -> str:
    try:
        return datetime.date.fromisoformat(text).isoformat()
    except ValueError:
        raise ValueError(f"{text!r} is not a date like 2020-02-21.") from None
