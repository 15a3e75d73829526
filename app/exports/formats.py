"""The one list of what a memo can be saved as."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import core
from app import settings_file
from app.analysis import Analysis
from app.documents import Context, Memo
from app.exports import chromium, figures
from app.exports.bundle import bundle
from app.exports.report import printable, report
from app.exports.tables.csv_table import results_csv
from app.exports.tables.latex import latex
from app.exports.tables.workbook import workbook

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class ExportError(core.EigenbreakError):
    """A file could not be made, for a reason that the user's input does not explain."""


@dataclass(frozen=True)
class Format:
    """A kind of file. One that is `whole` holds all of a memo, and the others a part of its first result."""

    label: str
    ending: str
    mime: str
    render: Callable[[Memo], bytes]
    help: str
    needs_chromium: bool = False
    whole: bool = False

    @property
    def holds_ranks(self) -> bool:
        """Whether it has a place for `Context.ranks`, which are slow to work out."""
        return self.ending in (".csv", ".xlsx", ".zip")

    def build(self, work: Memo | Analysis) -> bytes:
        """The file's bytes. Any failure says why. It is an `ImageError` only if `needs_chromium`."""
        try:
            return self.render(work if isinstance(work, Memo) else work.memo())
        except (core.EigenbreakError, MemoryError):
            raise
        except Exception as error:
            raise ExportError(
                f"The export “{self.label}” failed on a fault in Eigenbreak ({type(error).__name__}: {error}). "
                "Your work is unchanged. Try another format, and report this message."
            ) from error

    def file_name(self, work: Memo | Analysis) -> str:
        """A name to offer for a download, such as us200_prices-breaks.csv."""
        memo = work if isinstance(work, Memo) else work.memo()
        return self.name_for(memo.context, memo.documents[0].name)

    def name_for(self, context: Context, what: str) -> str:
        stem = re.sub(r"[^A-Za-z0-9_]+", "-", context.panel.name if context.panel else "")[:60].strip("-") or "panel"
        return f"{stem}-{what}{self.ending.removeprefix(f'-{what}')}"


def _image(kind: str, memo: Memo) -> bytes:
    return chromium.render([(figures.printed(figures.main(memo.documents[0]), memo), kind)])[0]


def _pdf(memo: Memo) -> bytes:
    return chromium.render([(printable(memo), "pdf")])[0]


FORMATS = (
    Format("HTML memo", ".html", "text/html", report, "Interactive charts. It opens offline.", whole=True),
    Format("Excel workbook", ".xlsx", _XLSX, workbook, "The findings, and every table.", whole=True),
    Format("CSV table", ".csv", "text/csv", results_csv, "The results at full precision."),
    Format("LaTeX table", ".tex", "application/x-tex", latex, "For a paper. It needs only booktabs."),
    Format("PNG chart", ".png", "image/png", partial(_image, "png"), "For a slide.", True),
    Format("SVG chart", ".svg", "image/svg+xml", partial(_image, "svg"), "For the web, or to edit.", True),
    Format("PDF chart", ".pdf", "application/pdf", partial(_image, "pdf"), "For print and LaTeX.", True),
    Format("Settings", ".json", "application/json", settings_file.dump, "Load it later to repeat this analysis."),
    Format("Everything", ".zip", "application/zip", bundle, "All of these in one zip.", whole=True),
)
MEMO_PDF = Format("PDF memo", "-memo.pdf", "application/pdf", _pdf, "In pages, to send or print.", True, True)


def format_for(path: Path, *, pdf_is_memo: bool) -> Format:
    """The format that a name's ending picks. A PDF may end in memo.pdf or chart.pdf to say which it is."""
    name = path.name.lower()
    if name.endswith("memo.pdf") or (pdf_is_memo and name.endswith(".pdf") and not name.endswith("chart.pdf")):
        return MEMO_PDF
    return next(format for format in FORMATS if name.endswith(format.ending))
