"""The flags that say how a result is printed and exported."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer


def _flag(help: str, metavar: str) -> Any:
    return typer.Option(help=help, metavar=metavar, show_default=False, rich_help_panel="Saving")


@dataclass(frozen=True)
class OutFlags:
    out: Annotated[
        list[Path] | None,
        _flag(
            "Save the memo (.html, .xlsx, memo.pdf), the table (.csv, .tex), the chart (.png, .svg, .pdf), the "
            "settings (.json) or all of them (.zip). May be repeated.",
            "PATH",
        ),
    ] = None
    title: Annotated[str | None, _flag("The memo's title. With it, any .pdf is the memo.", "TEXT")] = None
    comment: Annotated[str | None, _flag("Your own words, for the memo's first page.", "TEXT")] = None
    verbose: Annotated[
        bool,
        typer.Option(
            "--verbose", help="Print every note, also those that bear on no finding.", rich_help_panel="Saving"
        ),
    ] = False
