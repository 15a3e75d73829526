"""Flags that override the reader's guesses: one for each field of `data.ReadOptions`."""

from dataclasses import asdict, dataclass
from typing import Annotated, Any

import typer

# On the command line --start is the start of the period.
_RENAMED = {"start": "first_date"}


def _flag(help: str, metavar: str | None = None, *names: str) -> Any:
    panel = "Reading the files (each is guessed unless given)"
    return typer.Option(*names, help=help, metavar=metavar, show_default=False, rich_help_panel=panel)


@dataclass(frozen=True)
class ReadingFlags:
    kind: Annotated[str | None, _flag("prices; simple, log or gross (returns); levels (yields); changes.", "KIND")] = (
        None
    )
    percent: Annotated[bool | None, _flag("Whether a return of 1.5 means 1.5%.")] = None
    date_order: Annotated[str | None, _flag("dmy, mdy or ymd, for dates like 01/02/03.", "ORDER")] = None
    decimal: Annotated[str | None, _flag("The decimal mark: point or comma.", "MARK")] = None
    separator: Annotated[str | None, _flag("comma, semicolon, tab, bar or space.", "MARK")] = None
    encoding: Annotated[str | None, _flag("Such as utf-8, cp1252 or gbk.", "NAME")] = None
    sheet: Annotated[str | None, _flag("A workbook's sheet or an archive's file; '*' for all.", "NAME")] = None
    table: Annotated[int | None, _flag("Which of several stacked tables, from 1.", "N")] = None
    layout: Annotated[str | None, _flag("wide, long, across or single.", "NAME")] = None
    date_column: Annotated[str | None, _flag("The heading of the dates, or 'column 2'.", "NAME")] = None
    id_column: Annotated[str | None, _flag("The heading of a long table's assets.", "NAME")] = None
    value_column: Annotated[str | None, _flag("The heading of the prices or returns.", "NAME")] = None
    first_date: Annotated[str | None, _flag("For a file with no dates: the date of its first row.", "DATE")] = None
    frequency: Annotated[str | None, _flag("For a file with no dates: daily, weekly or monthly.", "STEP")] = None
    keep_columns: Annotated[bool | None, _flag("Keep columns that do not behave like the other assets.")] = None
    drop_suspects: Annotated[bool | None, _flag("Leave out returns that look like splits or changes of unit.")] = None

    def overrides(self) -> dict[str, Any]:
        """The keywords for `data.read_panel` that were given."""
        options = {flag: option for option, flag in _RENAMED.items()}
        return {options.get(name, name): value for name, value in asdict(self).items() if value is not None}


def flag_for(option: str) -> str:
    """The flag that sets a keyword of `data.read_panel`."""
    return "--" + _RENAMED.get(option, option).replace("_", "-")
