"""Tests at given dates: windows, gaps and the diagnosis."""
