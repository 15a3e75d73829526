"""From delimited text to a grid."""

import csv
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from data import limits
from data.errors import UnreadableError
from data.reading.files.columns import ColumnGrid, split_by_columns
from data.reading.files.grid import TEXT, Grid, RowGrid
from data.reading.options import SEPARATORS
from data.reading.record import Record

_MOST_LINES_IN_A_CELL = 3
_BLOCK = 1 << 18


def split_text(text: bytes, record: Record) -> Grid:
    """`text` is UTF-8."""
    name = record.options.separator or _guess_separator(text)
    record.choose("separator", name, "" if name == "comma" else f"Cells are separated by a {name}.")
    separator = SEPARATORS[name]
    if separator == " ":
        text = _single_spaced(_with_newlines(text))
    elif not text.endswith((b"\n", b"\r")):
        text = _without_cut_number(text, separator, record)
    padded = b" " in text or (b"\t" in text and separator != "\t") or not text.isascii()
    tidy = partial(_tidied, padded=padded, quoted=b'"' in text)
    with suppress(_QuotedError):
        return _plain_grid(text, separator, tidy)
    return Grid.from_rows(_quoted_rows(_with_newlines(text).decode(), separator))


def _plain_grid(text: bytes, separator: str, tidy: Callable[[pa.Array], pa.Array]) -> Grid:
    if narrow := split_by_columns(text, separator):
        return ColumnGrid([pa.chunked_array([*map(tidy, column.chunks)]) for column in narrow.columns])
    cells, starts = _by_rows(_with_newlines(text), separator)
    return RowGrid(tidy(cells), starts)


class _QuotedError(Exception):
    """A quoted cell holds a separator, a quotation mark or a line break."""


def _tidied(cells: pa.Array, padded: bool, quoted: bool) -> pa.Array:
    cells = pc.utf8_trim_whitespace(cells) if padded else cells
    if not quoted or not len(marked := cells.filter(pc.match_substring(cells, '"'))):
        return cells
    if not pc.all(pc.match_substring_regex(marked, '^"[^"]*"$')).as_py():
        raise _QuotedError
    return pc.utf8_trim_whitespace(pc.utf8_trim(cells, '"'))


def _with_newlines(text: bytes) -> bytes:
    return text.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in text else text


def _without_cut_number(text: bytes, separator: str, record: Record) -> bytes:
    """A download that stops inside 401.25 leaves 40, which is a number too. Such a file has no last line ending."""
    end = _with_newlines(text[-2_000_000:]).decode(errors="ignore")
    *above, last = (line.split(separator) for line in end.rsplit("\n", 21)[1:] or [""])
    if len(above) < 5 or len(last) < 2 or not re.fullmatch(r"[-+]?[\d.,]+", last[-1]):
        return text
    if any(len(cells) != len(above[0]) for cells in above) or last[0][:1].isdigit() != above[-1][0][:1].isdigit():
        return text
    if len(last) < len(above[0]):
        record.warn(f"The file seems cut short, so its last number, {last[-1]}, counts as missing.")
        return text[: -len(last[-1].encode())]
    if len(last[-1]) < min(len(cells[-1]) for cells in above) - 1:
        record.warn(
            f"The last number, {last[-1]}, is shorter than those above it. Check that the file is not cut short."
        )
    return text


def _single_spaced(text: bytes) -> bytes:
    text = text.replace(b"\t", b" ")
    while b"  " in text:
        text = text.replace(b"  ", b" ")
    return text.replace(b"\n ", b"\n").replace(b" \n", b"\n").strip(b" ")


def _by_rows(text: bytes, separator: str) -> tuple[pa.Array, np.ndarray]:
    """An Arrow array of text is its bytes end to end and where each cell ends, so deleting the separators makes one.

    It goes block by block, because large temporary arrays cost more for each byte than small ones.
    """
    marks = f"{separator}\n".encode()
    octets = np.frombuffer(text, dtype=np.uint8)
    blocks = [slice(start, start + _BLOCK) for start in range(0, len(text), _BLOCK)]
    n_marks = sum(int(np.count_nonzero(octets[block] == mark)) for block in blocks for mark in marks)
    limits.check_cells(n_marks)
    body = np.empty(len(text) - n_marks, dtype=np.uint8)
    # The last line's last cell and the grid's closing empty one both end with the text.
    offsets = np.empty(n_marks + 3, dtype=np.int64)
    offsets[0], offsets[-2:] = 0, len(body)
    starts, done = [np.zeros(1, dtype=np.int64)], 0
    for block in blocks:
        piece, written = octets[block], block.start - done
        places = np.flatnonzero((piece == marks[0]) | (piece == marks[1]))
        starts.append(np.flatnonzero(piece[places] == marks[1]) + done + 1)
        offsets[done + 1 : done + 1 + len(places)] = places - np.arange(-written, len(places) - written)
        body[written : written + len(piece) - len(places)] = np.frombuffer(text[block].translate(None, marks), np.uint8)
        done += len(places)
    cells = pa.Array.from_buffers(TEXT, n_marks + 2, [None, pa.py_buffer(offsets), pa.py_buffer(body)])
    return cells, np.concatenate([*starts, [n_marks + 1]])


def _guess_separator(text: bytes) -> str:
    """The rarest mark that most lines hold: commas also turn up in numbers, dates and names."""
    sample = text if len(text) < 400_000 else text[:200_000] + text[len(text) // 2 : len(text) // 2 + 200_000]
    every = sample.splitlines()
    lines = [line.decode(errors="ignore") for line in every[:: len(every) // 500 + 1] if line.strip()]
    lines = [line for line in lines if not line.startswith(("#", "//"))] or lines
    # In a table of words, such as one of sectors, only the title may have a digit.
    figured = [line for line in lines if re.search(r"\d", line)]
    worded = [line for line in lines if re.search("[,;\t|]", line)]
    lines = figured if figured and (len(figured) > 20 or 2 * len(figured) > len(worded)) else lines
    lines = [re.sub(r'"[^"]*"', "q", line[:2000]) for line in lines[:: len(lines) // 60 + 1]]
    # A tab beside another separator is padding.
    lines = [re.sub(r"\t+(?=[,;|])|(?<=[,;|])\t+", "", line.strip(" ")) if "\t" in line else line for line in lines]
    counts = {name: sum(mark in line for line in lines) for name, mark in SEPARATORS.items()}
    most = max(count for name, count in counts.items() if name != "space")
    if counts["space"] > 2 * most:
        return "space"
    return next(
        (name for name in ("tab", "semicolon", "bar") if counts[name] and counts[name] >= 0.75 * most),
        "comma",
    )


def _quoted_rows(text: str, separator: str) -> Iterator[list[str]]:
    """The slow way, for cells that hold separators, quotes or line breaks."""
    texts = (line[0] for line in re.finditer(r"[^\n]*\n|[^\n]+", text))
    reader = csv.reader(texts, delimiter=separator, skipinitialspace=True)
    line = 0
    try:
        for row in reader:
            if reader.line_num - line > _MOST_LINES_IN_A_CELL and any(
                len(re.findall(r"\n[^\n]*\d" + re.escape(separator), cell)) > 1 for cell in row
            ):
                raise csv.Error
            yield row
            line = reader.line_num
    except csv.Error:
        message = f"A quotation mark on line {line + 1:,} is never closed. Close it or remove it."
        raise UnreadableError(message) from None
