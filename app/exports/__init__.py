"""A memo as files: a page, a workbook, tables, charts, and the settings that repeat it."""

from app.exports.chromium import NO_CHROMIUM, ImageError, has_chromium, require_chromium
from app.exports.formats import FORMATS, MEMO_PDF, Format, format_for
from app.exports.writing import check_path, write_whole

__all__ = [
    "FORMATS",
    "MEMO_PDF",
    "NO_CHROMIUM",
    "Format",
    "ImageError",
    "check_path",
    "format_for",
    "has_chromium",
    "require_chromium",
    "write_whole",
]
