"""From a dated panel to tested dates: windows, gaps and the table."""
