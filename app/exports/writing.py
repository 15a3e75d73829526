"""Writing a file without harm to an input, and without leaving half of it."""

import os
import sys
import uuid
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path
from typing import IO

import core

if sys.platform != "win32":
    import fcntl


def check_path(path: Path, endings: Collection[str], inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work is done, a path that could not or should not be written."""
    if path.suffix.lower() not in endings:
        raise core.InputError(f"A file's ending picks its format. End '{path}' with one of {', '.join(endings)}.")
    if path.is_dir():
        raise core.InputError(f"'{path}' is a folder. Give the name of a file.")
    if not path.parent.is_dir():
        raise core.InputError(f"There is no folder '{path.parent}' for {path.name}. Create it, or choose another.")
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise core.InputError(f"'{path}' is an input of this command, and would be lost. Save under another name.")
    if not os.access(path.parent, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
        raise core.InputError(f"There is no permission to write '{path}'. Choose another place.")


def write_whole(path: Path, content: bytes) -> None:
    """The file appears whole, or whatever was there stays."""
    target = path.resolve()
    _remove_abandoned(target.parent)
    partial = target.with_name(f".eigenbreak-{uuid.uuid4().hex}.partial")
    try:
        with _claimed(partial) as file:
            partial.write_bytes(content)
            if target.exists():
                partial.chmod(target.stat().st_mode)
            if sys.platform == "win32":
                file.close()
            partial.replace(target)
    except OSError as error:
        remedy = "Close it if it is open, or choose another place."
        raise core.InputError(f"'{path}' could not be written ({error.strerror}). {remedy}") from None
    finally:
        partial.unlink(missing_ok=True)


def _claimed(partial: Path) -> IO[bytes]:
    """A new file that counts as in use until it is closed or its process dies. Windows does that for any open file."""
    while True:
        file = partial.open("wb")
        if sys.platform != "win32":
            with suppress(OSError):  # Some network drives have no locks.
                fcntl.flock(file, fcntl.LOCK_EX)
        if partial.exists():
            return file
        file.close()  # Another export removed it before it was locked.


def _remove_abandoned(folder: Path) -> None:
    """Remove the parts of files that were left by exports that were killed."""
    for partial in folder.glob(".eigenbreak-*.partial"):
        with suppress(OSError):
            if sys.platform == "win32":
                partial.unlink()
            elif partial.is_file():
                with partial.open("rb") as file:
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    partial.unlink()
