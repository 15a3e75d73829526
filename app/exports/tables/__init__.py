"""An analysis as tables: the frames, and their CSV, Excel and LaTeX forms."""
