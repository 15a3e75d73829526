"""Moved to `app.cli.out_files`."""

from app.cli.out_files import check_output, write_output

__all__ = ["check_output", "write_output"]
