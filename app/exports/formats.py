"""The one list of what an analysis can be saved as."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from app import settings_file
from app.analysis import Analysis
from app.exports.csv_table import results_csv


@dataclass(frozen=True)
class Format:
    """`build` makes the file's bytes. It raises `ImageError` only if `needs_chromium`."""

    label: str
    ending: str
    mime: str
    build: Callable[[Analysis], bytes]
    help: str
    needs_chromium: bool = False

    def file_name(self, analysis: Analysis) -> str:
        """A name to offer for a download, such as us200_prices-breaks.csv."""
        stem = re.sub(r"[^A-Za-z0-9_]+", "-", analysis.panel.name)[:60].strip("-") or "panel"
        return f"{stem}-{'breaks' if analysis.scan is None else 'scan'}{self.ending}"


FORMATS = (
    Format("CSV table", ".csv", "text/csv", results_csv, "Every number at full precision."),
    Format("Settings", ".json", "application/json", settings_file.dump, "Load it later to repeat this analysis."),
)
