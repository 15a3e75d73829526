"""From files to a Panel, in steps: bytes, grid, layout, dates and numbers, returns."""

from data.limits import check_bytes
from data.reading.cells.date_spelling import MONTH_END, Written, full_year, split_date
from data.reading.files.sources import ENDINGS
from data.reading.options import parse_options
from data.reading.previews import preview
from data.suspects import name_cells

__all__ = [
    "ENDINGS",
    "MONTH_END",
    "Written",
    "check_bytes",
    "full_year",
    "name_cells",
    "parse_options",
    "preview",
    "split_date",
]
