"""Notes on how a panel was made, and the phrases that they are built from."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import pandas as pd


@dataclass(frozen=True)
class Note:
    """One thing that was guessed, dropped or doubted. `str(note)` is a sentence.

    `option` names the `read_panel` keyword that overrides it. `subjects` holds every asset or date concerned, where
    the sentence has room for only a few. Both the text and the subjects may quote a file, so show them as plain text.
    """

    kind: Literal["guess", "dropped", "warning"]
    text: str
    option: str | None = None
    subjects: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.text


def listed(items: Iterable[object], most: int = 10) -> str:
    """'A, B and C', or 'A, B and 7 more'."""
    names = [shortened(str(item)) for item in items]
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most:,} more"
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)


def shortened(text: str, most: int = 80) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def iso(date: object) -> str:
    return str(pd.Timestamp(date).date())
