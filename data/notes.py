"""Notes on how a panel was made."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Note:
    """One thing that was guessed, dropped or doubted. `str(note)` is a sentence.

    `option` names the `read_panel` keyword that overrides it. `subjects` holds every asset or date concerned, where
    the sentence has room for only a few. Both the text and the subjects may quote a file, so show them as plain text.
    A note on `extent` only says where assets have values. An analysis names those that it leaves out in its place.
    """

    kind: Literal["guess", "dropped", "warning"]
    text: str
    option: str | None = None
    subjects: tuple[str, ...] = ()
    extent: bool = False

    def __str__(self) -> str:
        return self.text
