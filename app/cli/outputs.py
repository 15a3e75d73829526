"""Writing the files that --out names, without harm to an input and without leaving half a file."""

import os
from collections.abc import Collection, Iterable
from pathlib import Path

from app.cli import terminal
from app.cli.terminal import CommandError


def check_output(path: Path, endings: Collection[str], inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work is done, a path that could not or should not be written."""
    if path.suffix.lower() not in endings:
        raise CommandError(f"The ending of --out picks the format. End '{path}' with one of {', '.join(endings)}.")
    if path.is_dir():
        raise CommandError(f"'{path}' is a folder. Give --out the name of a file.")
    if not path.parent.is_dir():
        raise CommandError(f"There is no folder '{path.parent}' to write {path.name} in. Create it, or choose another.")
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise CommandError(f"'{path}' is an input of this command, and would be lost. Give --out another name.")
    if not os.access(path.parent, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
        raise CommandError(f"There is no permission to write '{path}'. Choose another place.")


def write_output(path: Path, content: bytes) -> None:
    """The file appears whole, or whatever was there stays."""
    target = path.resolve()
    partial = target.with_name(f".eigenbreak-{os.getpid()}.partial")
    try:
        partial.write_bytes(content)
        if target.exists():
            partial.chmod(target.stat().st_mode)
        partial.replace(target)
    except OSError as error:
        remedy = "Close it if it is open, or choose another place."
        raise CommandError(f"'{path}' could not be written ({error.strerror}). {remedy}") from None
    finally:
        partial.unlink(missing_ok=True)
    terminal.note(path, "Saved")
