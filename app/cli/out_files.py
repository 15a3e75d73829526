"""The files that --out names. The exports are imported late, so that the help does not wait for them."""

from collections.abc import Collection, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from app.cli import console
from app.cli.flags.out import OutFlags

if TYPE_CHECKING:
    from app.documents import Memo


def check_output(path: Path, endings: Collection[str], inputs: Iterable[Path] = ()) -> None:
    from app import exports

    exports.check_path(path, endings, inputs)


def write_output(path: Path, content: bytes) -> None:
    from app import exports

    exports.write_whole(path, content)
    console.note(path, "Saved")


def check_exports(flags: OutFlags, inputs: list[Path]) -> None:
    from app import exports

    for path in flags.out or ():
        exports.check_path(path, [format.ending for format in exports.FORMATS], inputs)
        if exports.format_for(path, pdf_is_memo=False).needs_chromium:
            exports.require_chromium()


def save_exports(flags: OutFlags, memo: "Memo") -> None:
    from app import exports

    for path in flags.out or ():
        format = exports.format_for(path, pdf_is_memo=bool(flags.title or flags.comment))
        with console.progress_bar("Exporting"):
            content = format.build(memo)
        write_output(path, content)
        if format.ending == ".pdf" and not path.stem.lower().endswith("chart"):
            console.note(f"{path.name} is the chart. For the whole memo, give a --title or end the name in memo.pdf.")
        if format.ending == ".zip" and not exports.has_chromium():
            console.note(f"The zip has no images. {exports.NO_CHROMIUM}", "Warning")
