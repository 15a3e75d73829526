"""An analysis written in the formats that --out names."""

from collections.abc import Iterable
from pathlib import Path

from app import exports
from app.analysis import Analysis
from app.cli import terminal
from app.cli.outputs import check_output, write_output

_BY_ENDING = {format.ending: format for format in exports.FORMATS}


def check_exports(paths: Iterable[Path], inputs: list[Path]) -> None:
    for path in paths:
        check_output(path, _BY_ENDING, inputs)
        if _BY_ENDING[path.suffix.lower()].needs_chromium and not exports.has_chromium():
            raise exports.ImageError(exports.NO_CHROMIUM)


def save_exports(paths: Iterable[Path], analysis: Analysis) -> None:
    for path in paths:
        format = _BY_ENDING[path.suffix.lower()]
        with terminal.progress_bar("Exporting"):
            content = format.build(analysis)
        write_output(path, content)
        if format.ending == ".zip" and not exports.has_chromium():
            terminal.note(f"The zip has no images. {exports.NO_CHROMIUM}", "Warning")
