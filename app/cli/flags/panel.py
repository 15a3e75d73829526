"""Flags that say which data to use."""

import glob
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from app.cli.console import CommandError


def _matches(path: Path) -> list[Path]:
    """The files that a pattern such as *.csv stands for, since the shells of Windows leave that to the program."""
    return [path] if path.exists() else [*map(Path, sorted(glob.glob(str(path))))] or [path]


def _expanded(paths: list[Path] | None) -> list[Path]:
    return [match for path in paths or () for match in _matches(path)]


Files = Annotated[
    list[Path] | None,
    typer.Argument(metavar="FILE", help="Prices or returns: CSV, Excel, Parquet or a zip of them.", callback=_expanded),
]


def one_source(files: list[Path] | None, example: bool, real_example: bool) -> str | None:
    if example and real_example:
        raise CommandError("Give --example or --real-example, and not both.")
    if files and (example or real_example):
        raise CommandError(f"{'--example' if example else '--real-example'} stands in for FILE. Give one or the other.")
    return "files" if files else "example" if example else "currencies" if real_example else None


def _flag(help: str, metavar: str | None = None, *names: str) -> Any:
    return typer.Option(*names, help=help, metavar=metavar, show_default=False, rich_help_panel="Data")


@dataclass(frozen=True)
class PanelFlags:
    files: Files = None
    example: Annotated[bool, _flag("Use the simulated example in place of FILE.", None, "--example")] = False
    real_example: Annotated[
        bool, _flag("Use the ECB's exchange rates in place of FILE, on the correlation scale.", None, "--real-example")
    ] = False
    saved: Annotated[
        Path | None, _flag("Repeat an exported settings.json or zip. Other flags override it.", "FILE", "--settings")
    ] = None
    index: Annotated[str | None, _flag("The index to chart: a column of the data, or a file.", "NAME")] = None
    index_column: Annotated[str | None, _flag("The column, where the index file has several.", "NAME")] = None
    groups: Annotated[Path | None, _flag("A table of assets and their sectors.", "FILE")] = None
    assets: Annotated[list[str] | None, _flag("Keep only these assets, parted by commas.", "A,B")] = None
    exclude: Annotated[list[str] | None, _flag("Leave out these assets.", "A,B")] = None
    start: Annotated[str | None, _flag("The first date of the period to keep.", "DATE")] = None
    end: Annotated[str | None, _flag("The last date of the period to keep.", "DATE")] = None
    resample: Annotated[str | None, _flag("Sum the days to weekly or monthly periods, or none.", "STEP")] = None

    def source(self) -> str | None:
        """The source that the flags name, as a recipe has it."""
        return one_source(self.files, self.example, self.real_example)

    def paths(self) -> list[Path]:
        """Every file that may be read."""
        named = (*(self.files or ()), self.saved, self.groups, self.index)
        return [Path(path).expanduser() for path in named if path]
