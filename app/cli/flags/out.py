"""The flag that exports an analysis."""

from pathlib import Path
from typing import Annotated

import typer

Exports = Annotated[
    list[Path] | None,
    typer.Option(
        "--out",
        metavar="PATH",
        show_default=False,
        help="Save as .html, .xlsx, .csv, .tex, .png, .svg, .pdf, .json (settings) or .zip (all). May be repeated.",
    ),
]
