"""The memo as HTML: one file that holds its own styles, scripts and charts."""

from app.exports.report.page import printable, report

__all__ = ["printable", "report"]
