"""From paths, open files and archives to bytes."""

import gzip
import io
import os
import re
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from data import limits
from data.errors import TooLargeError, UnreadableError
from data.reading.files.partitions import PARQUET, as_one_table

Source = str | os.PathLike[str] | IO[bytes]
ZIP = b"PK\x03\x04"
_GZIP = b"\x1f\x8b"
_MAX_DEPTH = 3
ENDINGS = ("csv", "tsv", "txt", "dat", "prn", "xls", "xlsx", "xlsm", "xlsb", "ods", "parquet", "pq", "gz", "zip")
_ENDINGS = re.compile(rf"(?i)(\.({'|'.join(ENDINGS)}))+$")
_METHODS = {9: "Deflate64, as Windows does with large files", 93: "Zstandard", 95: "XZ", 98: "PPMd"}


@dataclass(frozen=True)
class File:
    """The bytes of one file. `member` is set if it came out of an archive of several."""

    name: str
    content: bytes
    member: bool = False

    @property
    def stem(self) -> str:
        return without_endings(_base_name(self.name))


class Budget:
    """Counts the bytes of one reading, however many files and archives they come in."""

    def __init__(self) -> None:
        self.spent = 0

    def spend(self, count: int) -> None:
        self.spent += count
        limits.check_bytes(self.spent)

    def drain(self, stream: IO[bytes] | gzip.GzipFile) -> None:
        """Count a packed stream without keeping it, since the size that an archive declares may be false."""
        while chunk := stream.read(1 << 20):
            self.spend(len(chunk))


def source_name(source: Source) -> str:
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return _base_name(os.fspath(name)) if isinstance(name, str | os.PathLike) else "data"


def without_endings(name: str) -> str:
    return _ENDINGS.sub("", name) or "data"


def load(source: Source, budget: Budget) -> list[File]:
    """The file itself, or the files that it packs, or those of a folder."""
    if isinstance(source, str | os.PathLike) and os.path.isdir(folder := os.path.expanduser(source)):
        files = _folder(Path(folder), budget)
    else:
        files = _unpack(File(source_name(source), _read(source, budget)), budget, _MAX_DEPTH)
    parts = {file.name: file.content for file in files if file.content.startswith(PARQUET)}
    if len(parts) < sum(file.content.startswith(PARQUET) for file in files) or not (table := as_one_table(parts)):
        return files
    others = [file for file in files if file.name not in parts and not _base_name(file.name).startswith("_")]
    return [File(source_name(source), table), *others]


def _folder(folder: Path, budget: Budget) -> list[File]:
    paths = sorted(path for path in folder.glob("[!.~]*") if _ENDINGS.search(path.name) and path.is_file())
    paths = paths if any(path.suffix not in (".txt", ".zip") for path in paths) else _partitions(folder) or paths
    if not paths:
        raise UnreadableError("The folder has no CSV, spreadsheet or Parquet files. Choose one that holds the data.")
    limits.check_bytes(budget.spent + sum(path.stat().st_size for path in paths))
    files = (File(_printable(path.relative_to(folder).as_posix()), _read(path, budget), member=True) for path in paths)
    return [found for file in files for found in _unpack(file, budget, _MAX_DEPTH)]


def _partitions(folder: Path) -> list[Path]:
    """The Parquet files in folders such as AAPL or ticker=AAPL/year=2020. Writers begin their own files with _."""
    found = []
    for inner in sorted(path for path in folder.glob("[!._]*") if path.is_dir()):
        paths = inner.rglob("[!._]*") if "=" in inner.name else inner.glob("[!._]*")
        found += sorted(path for path in paths if path.suffix in (".parquet", ".pq", ".parq") and path.is_file())
    return found


def _base_name(path: str) -> str:
    return _printable(re.split(r"[/\\]", path.rstrip("/\\"))[-1])


def _printable(name: str) -> str:
    return name.encode(errors="replace").decode()


def _read(source: Source, budget: Budget) -> bytes:
    if isinstance(source, str | os.PathLike):
        try:
            with open(os.path.expanduser(source), "rb") as stream:
                return _read(stream, budget)
        except OSError as error:
            raise UnreadableError(f"The file cannot be opened ({error.strerror}). Check its path.") from None
    if not hasattr(source, "read"):
        raise UnreadableError(f"A {type(source).__name__} is not a file. Give a path or a file opened in binary mode.")
    size = 0
    if getattr(source, "seekable", bool)():
        limits.check_bytes(budget.spent + (size := source.seek(0, os.SEEK_END)))
        # An upload is read again each time that an option changes.
        source.seek(0)
    chunks: list[bytes] = []
    while chunk := source.read(1 << 20 if chunks else max(size, 1 << 20)):
        budget.spend(len(chunk))
        chunks.append(chunk.encode() if isinstance(chunk, str) else chunk)
    return b"".join(chunks)


def _unpack(file: File, budget: Budget, depth: int) -> list[File]:
    if not file.content.startswith((_GZIP, ZIP)):
        return [file]
    if depth == 0:
        raise UnreadableError("The file is an archive inside other archives. Unpack it first.")
    budget.spent -= len(file.content)
    inner: list[File] | None
    try:
        if file.content.startswith(_GZIP):
            budget.drain(gzip.GzipFile(fileobj=io.BytesIO(file.content)))
            inner = [File(file.name, gzip.decompress(file.content), file.member)]
        else:
            inner = _members(file, budget)
    except (TooLargeError, UnreadableError, MemoryError):
        raise
    except Exception as error:  # Each kind of compression has exceptions of its own.
        raise UnreadableError("The file is damaged, cut short or protected by a password. Save it again.") from error
    return [file] if inner is None else [found for each in inner for found in _unpack(each, budget, depth - 1)]


def _members(file: File, budget: Budget) -> list[File] | None:
    """The files of a zip archive, or None if it is a workbook."""
    archive = zipfile.ZipFile(io.BytesIO(file.content))
    entries = [entry for entry in archive.infolist() if not entry.is_dir()]
    if len(entries) > 2 * limits.MAX_ASSETS:
        raise TooLargeError(f"The archive has {len(entries):,} files, and the limit is {limits.MAX_ASSETS:,} assets.")
    limits.check_bytes(budget.spent + sum(entry.file_size for entry in entries))
    for entry in entries:
        if method := _METHODS.get(entry.compress_type):
            raise UnreadableError(f"The zip is packed with {method}, which is not read. Unpack it, and give its files.")
        budget.drain(archive.open(entry))
    if {"[Content_Types].xml", "mimetype", "xl/workbook.xml"} & set(archive.namelist()):
        return None
    entries = [entry for entry in entries if not re.search(r"(^|/)(__MACOSX/|\.[^./])", entry.filename)]
    if not entries:
        raise UnreadableError("The archive is empty. Choose one that holds the data.")
    entries.sort(key=lambda entry: entry.filename)
    return [File(entry.filename, archive.read(entry), file.member or len(entries) > 1) for entry in entries]
