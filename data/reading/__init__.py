"""From files to a Panel, in steps: bytes, grid, layout, dates and numbers, returns."""

from data.reading.previews import preview

__all__ = ["preview"]
