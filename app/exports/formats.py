"""The one list of what an analysis can be saved as."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from app import settings_file
from app.analysis import Analysis
from app.exports import chromium, figures
from app.exports.bundle import bundle
from app.exports.report import report
from app.exports.tables.csv_table import results_csv
from app.exports.tables.latex import latex
from app.exports.tables.workbook import workbook

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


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


def _image(kind: str, analysis: Analysis) -> bytes:
    return chromium.render([(figures.printed(figures.charts(analysis)[0], analysis), kind)])[0]


FORMATS = (
    Format("HTML report", ".html", "text/html", report, "Findings, charts and method. It opens offline."),
    Format("Excel workbook", ".xlsx", _XLSX, workbook, "Formatted tables, data notes and settings."),
    Format("CSV table", ".csv", "text/csv", results_csv, "The results at full precision."),
    Format("LaTeX table", ".tex", "application/x-tex", latex, "For a paper. It needs only booktabs."),
    Format("PNG chart", ".png", "image/png", partial(_image, "png"), "For a slide or a memo.", True),
    Format("SVG chart", ".svg", "image/svg+xml", partial(_image, "svg"), "For the web, or to edit.", True),
    Format("PDF chart", ".pdf", "application/pdf", partial(_image, "pdf"), "For print and LaTeX.", True),
    Format("Settings", ".json", "application/json", settings_file.dump, "Load it later to repeat this analysis."),
    Format("Everything", ".zip", "application/zip", bundle, "All of these in one zip."),
)
