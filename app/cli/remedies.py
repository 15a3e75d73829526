"""A remedy as the flags that apply it."""

import shlex
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from core import Remedy

_RENAMED = {"n_factors": "factors", "n_components": "components", "scan_draws": "draws"}
_OFF = {"stop_at_neighbours": "--pass-neighbours"}


def with_flags(text: object, remedy: "Remedy | None") -> str:
    """The text, followed by its remedy."""
    if remedy is None:
        return str(text)
    flags = " ".join(_flags(name, value) for name, value in remedy.changes.items())
    return f"{text} {remedy.label.rstrip('.')}: {flags}"


def _flags(name: str, value: Any) -> str:
    flag = _RENAMED.get(name, name).replace("_", "-")
    if name == "window" and isinstance(value, tuple):
        return f"--window-before {value[0]} --window-after {value[1]}"
    if isinstance(value, bool):
        return f"--{flag}" if value else _OFF.get(name, f"--no-{flag}")
    return f"leave out --{flag}" if value is None else f"--{flag} {shlex.quote(str(value))}"
