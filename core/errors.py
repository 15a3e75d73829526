"""What is raised for input that cannot be used, and what a result warns of. Either may carry its remedy."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Remedy:
    """A change that a button can apply, or a flag can name.

    Attributes
    ----------
    label : str
        The button's words, such as "Use weekly returns".
    changes : mapping
        New values by name: a field of `Settings`; ``start``, ``end`` or ``resample`` for the panel; or ``date``, an
        ISO date to test as well.
    """

    label: str
    changes: Mapping[str, Any]


@dataclass(frozen=True)
class Caution:
    """A warning that belongs beside a result. One that `voids` the result also stands in its sentences."""

    text: str
    remedy: Remedy | None = None
    voids: bool = False

    def __str__(self) -> str:
        return self.text


class EigenbreakError(ValueError):
    """Something given cannot be used. The message names the cause and the remedy."""

    remedy: Remedy | None = None


class InputError(EigenbreakError):
    """The returns or a setting cannot be used."""

    def __init__(self, message: str, remedy: Remedy | None = None) -> None:
        super().__init__(message)
        self.remedy = remedy
