"""From files to a Panel, in steps: bytes, grid, layout, dates and numbers, returns."""
