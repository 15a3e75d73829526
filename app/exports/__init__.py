"""An analysis as files: tables, charts, a report, and the settings that repeat it."""

from app.exports.chromium import NO_CHROMIUM, ImageError, has_chromium
from app.exports.formats import FORMATS, Format

__all__ = ["FORMATS", "NO_CHROMIUM", "Format", "ImageError", "has_chromium"]
