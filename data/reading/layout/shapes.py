"""From a grid to quotes, whatever the table's shape."""

from core.wording import listed
from data.reading.files.grid import Grid
from data.reading.layout.long import find_identifier, read_long
from data.reading.layout.quotes import Quotes
from data.reading.layout.wide import read_wide
from data.reading.record import Record
from data.reading.tables.finding import find_table


def read_quotes(grid: Grid, record: Record, stem: str) -> Quotes:
    table = find_table(grid, record)
    identifier = find_identifier(table, record)
    offered = record.alternatives.get("date_column")
    if offered and (identifier is not None or not table.has_paired_dates):
        name = table.column_name(table.date_position)
        others = [other for other in offered if other != name]
        record.choose("date_column", name, f"The dates come from {name}, not {listed(others)}." if others else "")
    return read_wide(table, record, stem) if identifier is None else read_long(table, identifier, record)
