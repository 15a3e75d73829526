"""Everything that yields a Panel: files, Yahoo and the example."""

from data.errors import DataError
from data.notes import Note
from data.panel import Panel
from data.reading.options import ReadOptions

__all__ = ["DataError", "Note", "Panel", "ReadOptions"]
