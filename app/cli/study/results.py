"""A finished study on the terminal, and in the files that --out names."""

from collections.abc import Iterable
from pathlib import Path

from app.charts.studies import study_chart
from app.charts.studies.page import titled, web_page
from app.charts.studies.tables import LEGEND, text_table
from app.cli.outputs import check_output, write_output
from app.cli.terminal import say, show_table
from app.exports import chromium
from app.exports.tables.csv_table import to_csv
from core.studies import StudyResult

IMAGES = (".png", ".svg", ".pdf")


def show(result: StudyResult) -> None:
    say(result.title, "bold")
    say(result.design)
    say()
    table = text_table(result.table)
    show_table(table.columns, table.itertuples(index=False), left=(0, 1, 2))
    say()
    say(LEGEND, "dim")
    say()
    for finding in result.findings:
        say(finding)


def check(paths: Iterable[Path]) -> None:
    for path in paths:
        check_output(path, (".csv", ".html", *IMAGES))
        if path.suffix.lower() in IMAGES and not chromium.has_chromium():
            raise chromium.ImageError(chromium.NO_CHROMIUM)


def save(paths: Iterable[Path], result: StudyResult) -> None:
    for path in paths:
        write_output(path, _content(result, path.suffix.lower()))


def _content(result: StudyResult, ending: str) -> bytes:
    if ending == ".csv":
        return to_csv(result.table.assign(seed=result.seed))
    figure = study_chart(result)
    if ending == ".html":
        return web_page(result.title, result.design, result.findings, figure, result.table)
    return chromium.render([(titled(figure, result.title, result.design), ending[1:])])[0]
