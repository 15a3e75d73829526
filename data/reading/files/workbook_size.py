"""A workbook's size, known before it is opened.

Sheets are read as full rectangles with their strings written out, so a small file can ask for a lot.
"""

import re
import zipfile
from collections.abc import Iterator

import numpy as np

from data.limits import check_bytes, check_cells

# A cell that closes itself holds only formatting, and takes no room when read.
_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br\s*=\s*["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_ROW = re.compile(rb"""<(?:\w+:)?row\s[^<>]*?\br\s*=\s*["'](\d+)["'][^<>]*>\s*<(?:\w+:)?c(?![^<>]*\br\s*=)""")
_SHARED = re.compile(rb"""\bt\s*=\s*["']s["'][^<>]*>\s*<(?:\w+:)?v>(\d+)""")
_ODS_TAG = re.compile(rb"<(?:\w+:)?(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^<>]*)>")
_REPEATED = re.compile(rb"""-(?:rows|columns)-repeated\s*=\s*["'](\d+)""")
# The numbers of XLSB's records: a row, the cells that hold values, one that points to a shared text, and that text.
_XLSB_ROW, _XLSB_CELLS, _XLSB_POINTER, _XLSB_TEXT = 0, range(2, 12), 7, 19


def check_size(archive: zipfile.ZipFile) -> None:
    names = archive.namelist()
    if "content.xml" in names:
        _check_ods(archive.read("content.xml"))
    if any(name.lower().endswith("workbook.bin") for name in names):
        _check_xlsb(archive, names)
    elif "content.xml" not in names or any(name.lower().startswith("xl/") for name in names):
        _check_xlsx(archive, names)


def _check_ods(content: bytes) -> None:
    """One row or cell may stand for many. Empty ones take room only if something comes after them."""
    n_cells = n_bytes = height = width = row = column = copies = 0
    repeats = 1
    for tag in _ODS_TAG.finditer(content):
        name, attributes = tag.groups()
        count = int(repeated[1]) if b"repeated" in attributes and (repeated := _REPEATED.search(attributes)) else 1
        if name == b"table":
            n_cells, height, width, row = n_cells + height * width, 0, 0, 0
        elif name == b"table-row":
            row, column, repeats = row + count, 0, count
        else:
            column += count
            if b"value" in attributes or not attributes.endswith(b"/"):
                height, width, copies = row, max(width, column), count * repeats
                check_cells(n_cells + height * width)
                if copies > 1:
                    check_bytes(n_bytes := n_bytes + copies * (content.find(b"table-cell", tag.end()) - tag.start()))


def _check_xlsb(archive: zipfile.ZipFile, names: list[str]) -> None:
    shared = b"".join(archive.read(name) for name in names if name.lower().endswith("sharedstrings.bin"))
    lengths = [len(body) // 2 for kind, body in _records(shared) if kind == _XLSB_TEXT] or [0]
    n_cells = n_bytes = 0
    for name in (name for name in names if re.search(r"(?i)sheets/[^/]+\.bin$", name) and "binaryIndex" not in name):
        height = width = row = 0
        for kind, body in _records(archive.read(name)):
            if kind == _XLSB_ROW:
                row = int.from_bytes(body[:4], "little") + 1
            elif kind in _XLSB_CELLS:
                height, width = max(height, row), max(width, int.from_bytes(body[:4], "little") + 1)
                if kind == _XLSB_POINTER:
                    n_bytes += lengths[min(int.from_bytes(body[8:12], "little"), len(lengths) - 1)]
        check_cells(n_cells := n_cells + height * width)
        check_bytes(n_bytes)


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    """A record starts with its kind and its length, each written seven bits to a byte."""
    place = 0
    while place < len(content):
        numbers = []
        for most in (2, 4):
            number = 0
            for shift, byte in enumerate(content[place : place + most]):
                number, place = number | (byte & 0x7F) << 7 * shift, place + 1
                if byte < 0x80:
                    break
            numbers.append(number)
        kind, length = numbers
        yield kind, content[place : (place := place + length)]


def _check_xlsx(archive: zipfile.ZipFile, names: list[str]) -> None:
    shared = b"".join(archive.read(name) for name in names if name.lower().endswith("sharedstrings.xml"))
    ends = [match.end() for match in re.finditer(rb"</(?:\w+:)?si>|<(?:\w+:)?si/>", shared)]
    lengths = np.diff([0, *ends, len(shared)])
    n_cells = n_bytes = 0
    for name in names:
        height = width = 0
        for chunk in _chunks(archive, name):
            cells = _CELL.findall(chunk)
            height = max([height, *map(int, {row for _, row in cells}), *map(int, _ROW.findall(chunk))])
            width = max([width, *map(_column_number, {letters for letters, _ in cells})])
            n_bytes += int(lengths.take(np.array(_SHARED.findall(chunk), dtype=np.int64), mode="clip").sum())
            check_cells(n_cells + height * max(width, 1))
            check_bytes(n_bytes)
        n_cells += height * width


def _chunks(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """A part of the workbook, in pieces that end between rows."""
    rest = b""
    with archive.open(name) as stream:
        while chunk := stream.read(1 << 22):
            head, end, rest = (rest + chunk).rpartition(b"row>")
            yield head + end
    yield rest


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters[:8].upper())))
