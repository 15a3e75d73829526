"""Choosing which files of an archive and which sheets of a workbook to read, and reading each."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from core.wording import counted, listed, shortened
from data.errors import DataError, NoDatesError, NoTableError, UnreadableError
from data.reading.cells.headings import could_be_asset, role_of
from data.reading.files.formats import read_grids
from data.reading.files.grid import Grid, are_filled
from data.reading.files.sources import File
from data.reading.layout.quotes import Quotes
from data.reading.layout.shapes import read_quotes
from data.reading.layout.wide import UNNAMED
from data.reading.options import ALL_SHEETS
from data.reading.record import Record
from data.reading.values.series import Series, interpret


@dataclass(frozen=True)
class Part:
    """One table, read. `stem` is the name of its file or sheet."""

    stem: str
    quotes: Quotes
    series: Series
    record: Record

    def renamed(self, name: str) -> "Part":
        """The part with its one asset called `name`."""
        return replace(self, series=replace(self.series, values=self.series.values.set_axis([name], axis=1)))


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Put the name of the file or sheet before any message about it."""
    try:
        yield
    except DataError as error:
        error.args = (f"{shortened(name)}: {error}",)
        raise


def read_parts(files: list[File], record: Record) -> list[Part]:
    """The tables of some files. In an archive or a folder, a file that holds none, such as a README, is left out."""
    wanted = record.options.sheet
    if members := [file.name for file in files if file.member]:
        chosen = [file for file in files if file.member and wanted in (file.name, file.stem)]
        record.choose("sheet", chosen[0].name if chosen else ALL_SHEETS, among=[ALL_SHEETS, *members])
        if chosen:
            files, wanted = [*chosen, *(file for file in files if not file.member)], None
    parts, skipped = [], {}
    for file in files:
        try:
            with blaming(file.name):
                parts += _read_file(file, wanted, Record(record.options, file.name))
        except (UnreadableError, NoDatesError) as error:
            if not file.member:
                raise
            skipped[file.name] = error
    if not parts:
        raise next(iter(skipped.values()))
    if skipped:
        text = f"Left out {counted(len(skipped), 'file')} with no dated table that can be read: {listed(skipped)}."
        record.warn(text, skipped)
    if wanted not in (None, ALL_SHEETS) and not any("sheet" in part.record.choices for part in parts):
        remedy = f"Choose from {listed(members)}." if members else "The file has none, so leave the option out."
        raise DataError(f"There is no sheet '{wanted}'. {remedy}", option="sheet", alternatives=members)
    return parts


def _read_file(file: File, wanted: str | None, record: Record) -> list[Part]:
    grids = read_grids(file.content, record)
    if "" in grids:
        try:
            return [_read_table(grids[""], file.stem, "", record)]
        except (NoTableError, NoDatesError) as error:
            if (given := record.options.separator) and (guessed := _own_separator(file, record)) not in (None, given):
                message = f"No table was found with cells parted at each {given}. Set the separator to {guessed}."
                raise NoTableError(message, option="separator", alternatives=[str(guessed)]) from error
            raise
    offered = [*grids, ALL_SHEETS] if len(grids) > 1 else list(grids)
    names = sorted(grids, key=lambda name: _unlikeliness(name, grids[name]))
    if wanted not in (None, ALL_SHEETS):
        names = [name for name in grids if name.strip().casefold() == str(wanted).strip().casefold()][:1]
        if not names:
            message = f"There is no sheet '{wanted}'. Choose from {listed(grids)}."
            raise DataError(message, option="sheet", alternatives=offered)
    parts: list[Part] = []
    failures: list[DataError] = []
    for name in names:
        if grids[name].hidden and parts and not grids[parts[0].stem].hidden:
            break
        try:
            if len(grids) == 1:
                parts.append(_read_table(grids[name], file.stem, name, record.branch(file.name)))
                break
            with blaming(f"sheet {name}"):
                part = _read_table(grids[name], name, name, record.branch(name))
        except DataError as error:
            # The sheets before this one were tried in vain, unless they were read.
            rest = [other for other in grids if other != name and (wanted or other not in names[: len(failures)])]
            if rest and error.option is None and (wanted or not isinstance(error, NoTableError)):
                error.option, error.alternatives = "sheet", tuple(rest)
            if not isinstance(error, NoTableError | NoDatesError):
                if not parts or wanted == ALL_SHEETS:
                    raise
                parts[0].record.warn(f"Left out {error}", option="sheet")
            failures.append(error)
            continue
        # Sheets of one security each make a panel together. Any other sheet is a panel by itself.
        alone = wanted != ALL_SHEETS and (part.series.values.shape[1] > 1 or _names_a_field(name))
        if not (alone and parts):
            parts.append(part)
        if alone and parts[0] is part:
            break
    if not parts:
        raise failures[0]
    read = [part.stem if len(grids) > 1 else names[0] for part in parts]
    others = [f"{name} (hidden)" if grids[name].hidden else name for name in grids if name not in read]
    if wanted is None and grids[read[0]].hidden:
        parts[0].record.warn(f"No visible sheet holds a table, so the hidden {listed(read)} was read.", option="sheet")
    text = f"Read the sheet{'s' * (len(read) > 1)} {listed(read)}" + (f", and not {listed(others)}." if others else ".")
    for part in parts:
        part.record.choose("sheet", read[0] if len(read) == 1 else ALL_SHEETS, text * (len(grids) > 1), offered)
    return parts


def _own_separator(file: File, record: Record) -> object:
    unguided = Record(replace(record.options, separator=None))
    read_grids(file.content, unguided)
    return unguided.choices.get("separator")


def _unlikeliness(name: str, grid: Grid) -> tuple[bool, bool, bool]:
    role = role_of(name)
    return (
        grid.hidden,
        bool(role and not role.usable and name not in ("LOW", "OPEN")),
        int(are_filled(grid.take(grid.used_rows[:40], range(grid.width))).sum()) < 40,
    )


def _names_a_field(sheet: str) -> bool:
    return role_of(sheet) is not None and not could_be_asset(sheet)


def _read_table(grid: Grid, stem: str, sheet: str, record: Record) -> Part:
    quotes = read_quotes(grid, record, stem)
    quotes = replace(quotes, title=f"{sheet}\n{quotes.title}")
    part = Part(stem, quotes, interpret(quotes, record), record)
    # pandas heads a series without a name 0.
    if len(names := tuple(part.series.values.columns[:2])) == 1 and re.fullmatch(
        r"column \d+|0|Unnamed: \d+", names[0]
    ):
        record.notes[:] = [note for note in record.notes if not note.text.startswith(UNNAMED)]
        return part.renamed(stem)
    return part
