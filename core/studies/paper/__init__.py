"""Each study of the paper: its design, its table, and the figures that the paper prints."""
