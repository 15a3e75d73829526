"""From a grid to one table: its dates, its heading rows and its body."""
