"""Every export of a memo in one zip."""

import io
import zipfile

from app import settings_file
from app.documents import Figure, Memo
from app.exports import chromium, figures
from app.exports.report import printable, report
from app.exports.tables.csv_table import csv_files
from app.exports.tables.latex import latex
from app.exports.tables.workbook import workbook
from app.saved import Saved

NO_IMAGES = "charts/README.txt"


def bundle(memo: Memo) -> bytes:
    saved = Saved.of(memo)
    files = {
        "report.html": report(memo),
        "workbook.xlsx": workbook(memo),
        settings_file.NAME_IN_ZIP: settings_file.dump(saved),
        "tables/results.tex": latex(memo),
        **{f"tables/{name}.csv": content for name, content in csv_files(memo).items()},
        **_drawn(memo),
        **{settings_file.DATA_IN_ZIP + path: content for path, content in saved.attached.items()},
    }
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def _drawn(memo: Memo) -> dict[str, bytes]:
    """The memo in pages, and the charts that stand on their own in it."""
    jobs: dict[str, chromium.Job] = {"memo.pdf": (printable(memo), "pdf")}
    for result, document in zip(memo.results, memo.documents, strict=True):
        own = memo if document is memo.documents[0] else Memo([result], memo.context)
        for chart in (block for block in document.body if isinstance(block, Figure)):
            figure, name, copies = figures.printed(chart, own), chart.name, 1
            while f"charts/{name}.png" in jobs:
                name = f"{chart.name}-{(copies := copies + 1)}"
            jobs |= {f"charts/{name}.{kind}": (figure, kind) for kind in ("png", "svg", "pdf")}
    try:
        return dict(zip(jobs, chromium.render(list(jobs.values())), strict=True))
    except chromium.ImageError as error:
        return {NO_IMAGES: f"This zip has no image or PDF files.\n\n{error}\n".encode()}
