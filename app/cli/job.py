"""What every analysing command does before and after its analysis."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Protocol

import core
import data
from app.cli import loading, out_files
from app.cli.flags.out import OutFlags
from app.cli.flags.panel import PanelFlags
from app.cli.flags.reading import ReadingFlags
from app.cli.print_memo import print_memo
from app.documents import Context, Memo
from app.documents.first_page import completed
from app.settings_file import Saved
from core.settings import DEFAULTS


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
        out_files.save_exports(self.saving, memo)


def start(source: PanelFlags, method: Method, saving: OutFlags, reading: ReadingFlags, *inputs: Path) -> Job:
    """Read the data and print its notes. What can be refused without the data is refused first.

    `inputs` are any further files that the command reads, which --out must not overwrite.
    """
    out_files.check_exports(saving, [*source.paths(), *inputs])
    saved = loading.load_saved(source)
    settings = method.applied_to(saved.settings if saved else DEFAULTS)
    loaded = loading.load_panel(source, reading, saved)
    loaded.print_notes()
    context = Context(
        panel=loaded.panel,
        recipe=loaded.recipe,
        cache={},
        weights=saved.weights if saved else None,
        title=saved.title if saved and saving.title is None else saving.title or "",
        comment=saved.comment if saved and saving.comment is None else saving.comment or "",
    )
    return Job(loaded.panel, settings, context, saved, saving)
