"""From a grid to quotes, whatever the table's shape."""

import re
from dataclasses import replace

from core.wording import listed
from data.reading.files.grid import Grid
from data.reading.layout.bars import choose_unheaded_close
from data.reading.layout.identifiers import find_identifier
from data.reading.layout.long import read_long
from data.reading.layout.quotes import Quotes
from data.reading.layout.wide import read_wide
from data.reading.record import Record
from data.reading.tables.finding import find_table
from data.reading.tables.table import Table


def read_quotes(grid: Grid, record: Record, stem: str) -> Quotes:
    table = find_table(grid, record)
    identifier = find_identifier(table, record)
    choose_unheaded_close(table, identifier, record)
    _name_value_column(table, record)
    offered = record.alternatives.get("date_column")
    if offered and (identifier is not None or not table.has_paired_dates):
        name = table.column_name(table.date_position)
        others = [other for other in offered if other != name]
        record.choose("date_column", name, f"The dates come from {name}, not {listed(others)}." if others else "")
    return read_wide(table, record, stem) if identifier is None else read_long(table, identifier, record)


def _name_value_column(table: Table, record: Record) -> None:
    """A value column that is given by its place goes by its heading from here on, if it has one."""
    place = re.fullmatch(r"(?i)column (\d{1,6})", (record.options.value_column or "").strip())
    if place and 0 < int(place[1]) <= table.grid.width:
        record.options = replace(record.options, value_column=table.column_name(int(place[1]) - 1))
