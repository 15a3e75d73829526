"""From files to a Panel, in steps: bytes, grid, layout, dates and numbers, returns."""

from data.reading.cells.date_spelling import MONTH_END, Written, full_year, split_date
from data.reading.files.sources import ENDINGS
from data.reading.options import parse_options
from data.reading.previews import preview
from data.suspects import name_cells

__all__ = ["ENDINGS", "MONTH_END", "Written", "full_year", "name_cells", "parse_options", "preview", "split_date"]
