"""From delimited text to a grid."""

import csv
import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from data import limits
from data.errors import UnreadableError
from data.reading.files.grid import TEXT, Grid
from data.reading.options import SEPARATORS
from data.reading.record import Record

_MOST_LINES_IN_A_CELL = 3


def split_text(text: str, record: Record) -> Grid:
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    name = record.options.separator or _guess_separator(text)
    record.choose("separator", name, "" if name == "comma" else f"Cells are separated by a {name}.")
    separator = SEPARATORS[name]
    if separator == " ":
        text = _single_spaced(text)
    elif not text.endswith("\n"):
        text = _without_cut_number(text, separator, record)
    if len(text) > limits.MAX_CELLS:
        limits.check_cells(text.count("\n") + text.count(separator))
    cells, widths = _cut(text.encode(errors="replace"), separator)
    if not text.isascii() or " " in text or ("\t" in text and separator != "\t"):
        cells = pc.utf8_trim_whitespace(cells)
    if '"' in text:
        quoted = cells.filter(pc.match_substring(cells, '"'))
        if not pc.all(pc.match_substring_regex(quoted, '^"[^"]*"$')).as_py():
            del cells, quoted
            return Grid.from_rows(_quoted_rows(text, separator))
        cells = pc.utf8_trim_whitespace(pc.utf8_trim(cells, '"'))
    return Grid(cells, np.concatenate([[0], np.cumsum(widths)]))


def _without_cut_number(text: str, separator: str, record: Record) -> str:
    """A download that stops inside 401.25 leaves 40, which is a number too. Such a file has no last line ending."""
    *above, last = (line.split(separator) for line in text[-2_000_000:].rsplit("\n", 21)[1:] or [""])
    if len(above) < 5 or len(last) < 2 or not re.fullmatch(r"[-+]?[\d.,]+", last[-1]):
        return text
    if any(len(cells) != len(above[0]) for cells in above) or last[0][:1].isdigit() != above[-1][0][:1].isdigit():
        return text
    if len(last) < len(above[0]):
        record.warn(f"The file seems cut short, so its last number, {last[-1]}, counts as missing.")
        return text[: -len(last[-1])]
    if len(last[-1]) < min(len(cells[-1]) for cells in above) - 1:
        record.warn(
            f"The last number, {last[-1]}, is shorter than those above it. Check that the file is not cut short."
        )
    return text


def _single_spaced(text: str) -> str:
    text = text.replace("\t", " ")
    while "  " in text:
        text = text.replace("  ", " ")
    return text.replace("\n ", "\n").replace(" \n", "\n").strip(" ")


def _cut(content: bytes, separator: str) -> tuple[pa.Array, np.ndarray]:
    """The cells with a grid's closing empty one, and each row's width.

    An Arrow array of text is its bytes end to end and where each cell ends, so deleting the separators makes one.
    """
    octets = np.frombuffer(content, dtype=np.uint8)
    marks = octets == ord(separator)
    marks |= octets == ord("\n")
    places = np.flatnonzero(marks)
    del marks
    widths = np.diff(np.flatnonzero(octets[places] == ord("\n")), prepend=-1, append=len(places))
    body = content.translate(None, f"{separator}\n".encode())
    places -= np.arange(len(places))
    offsets = np.concatenate([[0], places, [len(body)] * 2], dtype=np.int64)
    return pa.Array.from_buffers(TEXT, len(offsets) - 1, [None, pa.py_buffer(offsets), pa.py_buffer(body)]), widths


def _guess_separator(text: str) -> str:
    """The rarest mark that most lines hold: commas also turn up in numbers, dates and names."""
    sample = text if len(text) < 400_000 else text[:200_000] + text[len(text) // 2 : len(text) // 2 + 200_000]
    lines = [line for line in sample.split("\n") if line.strip()]
    lines = [line for line in lines if re.search(r"\d", line)] or lines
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
