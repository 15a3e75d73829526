"""What the steps of the reader decided, gathered as they go."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from core.wording import listed
from data.notes import Note
from data.reading.options import ReadOptions


@dataclass
class Record:
    """The options that one table is read with, and the notes, choices and alternatives that come of it."""

    options: ReadOptions
    name: str = ""
    notes: list[Note] = field(default_factory=list)
    choices: dict[str, str | int | bool] = field(default_factory=dict)
    alternatives: dict[str, tuple[str, ...]] = field(default_factory=dict)

    def choose(self, option: str, value: str | int | bool, text: str = "", among: Iterable[str] = ()) -> None:
        """Keep the value that an option took. `text` becomes a note unless the user gave the value."""
        self.choices[option] = value
        if offered := tuple(dict.fromkeys(among)):
            self.alternatives[option] = offered
        if text and getattr(self.options, option) is None:
            self.notes.append(Note("guess", text, option))

    def guess(self, text: str, option: str | None = None) -> None:
        self.notes.append(Note("guess", text, option))

    def dropped(self, text: str, subjects: Iterable[str] = (), option: str | None = None) -> None:
        self.notes.append(Note("dropped", text, option, tuple(subjects)))

    def warn(self, text: str, subjects: Iterable[str] = (), option: str | None = None) -> None:
        self.notes.append(Note("warning", text, option, tuple(subjects)))

    def branch(self, name: str) -> "Record":
        """A copy, for one of several tables in the same file."""
        return Record(self.options, name, list(self.notes), dict(self.choices), dict(self.alternatives))

    def absorb(self, parts: list["Record"]) -> None:
        """Take in the records of several tables. A note that holds for only some of them names those."""
        sources: dict[Note, dict[str, None]] = {}
        values: dict[str, set[str | int | bool]] = {}
        for part in parts:
            for note in part.notes:
                sources.setdefault(note, {})[part.name] = None
            for option, value in part.choices.items():
                values.setdefault(option, set()).add(value)
            for option, offered in part.alternatives.items():
                self.alternatives[option] = tuple(dict.fromkeys(self.alternatives.get(option, ()) + offered))
        n_names = len({part.name for part in parts})
        for note, names in sources.items():
            self.notes.append(note if len(names) == n_names else replace(note, text=f"{listed(names, 3)}: {note}"))
        for option, taken in values.items():
            if len(taken) == 1 and all(option in part.choices for part in parts):
                self.choices[option] = taken.pop()
