"""Moved to `app.cli.print_panel`."""

from app.cli.print_panel import print_panel

__all__ = ["print_panel"]
