"""The tables of a memo as CSV, Excel and LaTeX."""
