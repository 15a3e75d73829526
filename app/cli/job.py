"""What every analysing command does before and after its analysis."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Protocol

import core
import data
from app.cli import console, loading, out_files
from app.cli.flags.out import OutFlags
from app.cli.flags.panel import PanelFlags
from app.cli.flags.reading import ReadingFlags
from app.cli.print_memo import print_memo
from app.completion import completed
from app.documents import Context, Memo, blocks_of
from app.documents.relevance import data_notes
from app.recipe import EXAMPLE_SCALES
from app.settings_file import Saved
from core.settings import DEFAULTS
from core.wording import counted


class Method(Protocol):
    def applied_to(self, settings: core.Settings) -> core.Settings: ...


@dataclass(frozen=True)
class Job:
    """The panel and the settings that the flags ask for. `saved` is the settings file, if one was given."""

    panel: data.Panel
    settings: core.Settings
    context: Context
    saved: Saved | None
    saving: OutFlags

    def finish(self, results: Sequence[object], **context: Any) -> None:
        """Print the results and save them. `context` has any further fields of their `Context`."""
        memo = completed(Memo(results, replace(self.context, **context)), check=False)
        print_memo(memo)
        told = {caution.text for caution in blocks_of(core.Caution, memo.summary)}
        for caution in getattr(memo.context.weights, "warnings", ()):
            if caution.text not in told:
                console.note(caution, "Warning")
        if self.saving.verbose:
            for text in memo.small_print:
                console.note(text)
        else:
            bearing = memo.data_notes
            _print_notes(note for note in bearing if note not in _general(self.panel))
            if rest := len(self.panel.notes) - len(bearing) + len(memo.small_print):
                console.note(f"--verbose shows {counted(rest, 'more note')}, on other assets, dates or components.")
        out_files.save_exports(self.saving, memo)


def start(source: PanelFlags, method: Method, saving: OutFlags, reading: ReadingFlags, *inputs: Path) -> Job:
    """Read the data and say how. What can be refused without the data is refused first.

    `inputs` are any further files that the command reads, which --out must not overwrite.
    """
    out_files.check_exports(saving, [*source.paths(), *inputs])
    saved = loading.load_saved(source)
    defaults = replace(DEFAULTS, scale=EXAMPLE_SCALES.get(source.source() or "", DEFAULTS.scale))
    settings = method.applied_to(saved.settings if saved else defaults)
    loaded = loading.load_panel(source, reading, saved)
    _print_notes(loaded.panel.notes if saving.verbose else _general(loaded.panel))
    if not saved and settings.scale == defaults.scale != DEFAULTS.scale:
        console.note(f"This example is analysed on the {settings.scale} scale, as in the dashboard. (--scale)")
    for warning in loaded.warnings:
        console.note(warning, "Warning")
    context = Context(
        panel=loaded.panel,
        recipe=loaded.recipe,
        cache={},
        weights=saved.weights if saved else None,
        hedge=saved.hedge if saved else (),
        title=saved.title if saved and saving.title is None else saving.title or "",
        comment=saved.comment if saved and saving.comment is None else saving.comment or "",
    )
    return Job(loaded.panel, settings, context, saved, saving)


def _general(panel: data.Panel) -> list[data.Note]:
    """The notes that bear on any analysis. They come first, since they may explain why one is refused."""
    return data_notes(panel, scopes=())


def _print_notes(notes: Iterable[data.Note]) -> None:
    for note in notes:
        console.note(loading.note_text(note), "Warning" if note.kind == "warning" else "Note")
