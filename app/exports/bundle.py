"""Every export of an analysis in one zip."""

import io
import zipfile

from app import settings_file
from app.analysis import Analysis
from app.exports import chromium, figures
from app.exports.report import report
from app.exports.tables import frames
from app.exports.tables.csv_table import results_csv, to_csv
from app.exports.tables.latex import latex
from app.exports.tables.workbook import workbook

NO_IMAGES = "charts/README.txt"


def bundle(analysis: Analysis) -> bytes:
    files = {
        "report.html": report(analysis),
        "workbook.xlsx": workbook(analysis),
        settings_file.NAME_IN_ZIP: settings_file.dump(analysis),
        "tables/results.csv": results_csv(analysis),
        "tables/results.tex": latex(analysis),
        **_further_tables(analysis),
        **_images(analysis),
    }
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def _further_tables(analysis: Analysis) -> dict[str, bytes]:
    if analysis.diagnosis is not None:
        tables = {"movers": frames.movers(analysis), "subspace": analysis.diagnosis.subspace()}
        tables |= {"groups": frames.groups(analysis)} if analysis.panel.groups else {}
    else:
        assert analysis.scan is not None
        tables = {"profile": analysis.scan.profile}
    return {f"tables/{name}.csv": to_csv(frame) for name, frame in tables.items()}


def _images(analysis: Analysis) -> dict[str, bytes]:
    jobs = {
        f"charts/{chart.name}.{kind}": (figures.printed(chart, analysis), kind)
        for chart in figures.charts(analysis)
        for kind in ("png", "svg", "pdf")
    }
    try:
        return dict(zip(jobs, chromium.render(list(jobs.values())), strict=True))
    except chromium.ImageError as error:
        return {NO_IMAGES: f"This zip has no image files.\n\n{error}\n".encode()}
