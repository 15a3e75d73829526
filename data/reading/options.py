"""The overrides of `read_panel`, described once for Python, the command line and the page."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from core.wording import listed
from data.errors import DataError
from data.panel import as_date

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}
DECIMALS = {"point": ".", "comma": ","}
ALL_SHEETS = "*"
KINDS = ("prices", "simple", "log", "gross", "levels", "changes")


def _option(label: str, help: str, type: type = str, choices: tuple[str, ...] = (), default: bool | None = None) -> Any:
    return field(default=default, metadata={"label": label, "help": help, "type": type, "choices": choices})


@dataclass(frozen=True)
class ReadOptions:
    """Overrides for the reader's guesses. None leaves the guess to the reader.

    Each field's metadata holds a `label`, a `help` sentence, its `type` (str, int or bool) and its `choices`, which
    are empty where the value is free or depends on the file (see `Panel.alternatives`).
    """

    kind: str | None = _option(
        "Values",
        "What the numbers are: prices; simple, log or gross returns (1.02 for a gain of 2%); levels such as yields "
        "and spreads, which are differenced; or changes in such levels.",
        choices=KINDS,
    )
    percent: bool | None = _option("In percent", "Whether a return of 1.5 means 1.5%.", bool)
    date_order: str | None = _option(
        "Date order", "The order of day, month and year in dates like 01/02/03.", choices=("dmy", "mdy", "ymd")
    )
    decimal: str | None = _option("Decimal mark", "The mark before the decimals.", choices=tuple(DECIMALS))
    separator: str | None = _option("Separator", "What parts the cells of a text file.", choices=tuple(SEPARATORS))
    encoding: str | None = _option("Encoding", "The encoding of a text file, such as utf-8, cp1252 or gbk.")
    sheet: str | None = _option("Sheet", "The sheet of a workbook or the file of an archive, by name; * for all.")
    table: int | None = _option("Table", "Which table to read where several are stacked, counting from 1.", int)
    layout: str | None = _option(
        "Layout",
        "wide: a column for each asset. long: a row for each date and asset. across: dates along the top. "
        "single: one security, with columns such as open and close.",
        choices=("wide", "long", "across", "single"),
    )
    date_column: str | None = _option("Date column", "The heading of the dates, or a position such as 'column 2'.")
    id_column: str | None = _option("Identifier column", "The heading of the column that names a long table's assets.")
    value_column: str | None = _option("Value column", "The heading of the prices or returns, such as Adj Close.")
    start: str | None = _option("First date", "For a file with no dates: the date of its first row, like 2020-01-02.")
    frequency: str | None = _option(
        "Frequency",
        "For a file with no dates: the step between rows. Daily means Monday to Friday.",
        choices=("daily", "weekly", "monthly"),
    )
    keep_columns: bool = _option(
        "Keep every column", "Keep numeric columns that do not behave like the other assets.", bool, default=False
    )
    drop_suspects: bool = _option(
        "Leave out suspect cells", "Leave out returns that look like splits or changes of unit.", bool, default=False
    )

    def __post_init__(self) -> None:
        for option in fields(self):
            value, choices, expected = getattr(self, option.name), option.metadata["choices"], option.metadata["type"]
            if value is not None and (type(value) is not expected or (choices and value not in choices)):
                allowed = ", ".join(choices) or {str: "text", int: "a whole number", bool: "true or false"}[expected]
                raise DataError(f"The option {option.name} cannot be {value!r}. Give {allowed}.", option=option.name)
        if self.start is not None:
            as_date(self.start)
        if self.encoding is not None:
            try:
                "a".encode(codecs.lookup(self.encoding).name)
            except (LookupError, ValueError):
                message = f"There is no encoding '{self.encoding}'. Try utf-8, cp1252 or gbk."
                raise DataError(message, option="encoding") from None


def parse_options(overrides: Mapping[str, Any]) -> ReadOptions:
    """Options from keywords, allowing the plain spellings ';' for semicolon and '2' for table 2."""
    names = [option.name for option in fields(ReadOptions)]
    if unknown := [name for name in overrides if name not in names]:
        raise DataError(f"There is no reading option {listed(unknown)}. The options are {listed(names, 20)}.")
    given = {name: value for name, value in overrides.items() if value is not None and value != ""}
    for name, marks in (("separator", SEPARATORS), ("decimal", DECIMALS)):
        for word, mark in marks.items():
            if given.get(name) == mark:
                given[name] = word
    if isinstance(given.get("table"), str) and given["table"].isdecimal():
        given["table"] = int(given["table"])
    if "start" in given:
        given["start"] = str(given["start"])
    return ReadOptions(**given)
