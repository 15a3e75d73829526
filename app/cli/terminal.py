"""Moved to `app.cli.console`."""

from app.cli.console import CommandError, literal, note, progress_bar, say, show_table

__all__ = ["CommandError", "literal", "note", "progress_bar", "say", "show_table"]
