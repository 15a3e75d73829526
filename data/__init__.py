"""Everything that yields a Panel: files, Yahoo and the examples."""

from data.errors import DataError
from data.example import example_panel
from data.notes import Note
from data.panel import Panel
from data.reading.groups import read_groups
from data.reading.options import ReadOptions
from data.reading.pipeline import read_panel
from data.yahoo.fetch import fetch_panel

__all__ = ["DataError", "Note", "Panel", "ReadOptions", "example_panel", "fetch_panel", "read_groups", "read_panel"]
