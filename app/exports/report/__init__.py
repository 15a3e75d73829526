"""The HTML report: one file that holds its own styles, scripts and charts."""

from app.exports.report.page import report

__all__ = ["report"]
