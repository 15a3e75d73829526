"""From a file, a frame or typed text to grids of cells."""

import io
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from data.errors import DataError
from data.holdings.headings import is_heading
from data.reading.files.formats import read_grids
from data.reading.files.grid import Grid
from data.reading.files.sources import Budget, load
from data.reading.record import Record

_AMOUNT = r"[-+−(]{0,2}[$€£¥]?[-+−]?[.,]?\d(?:[\d.,']*\d)?(?:[eE][-+]?\d+)? ?%?\)?"
# A space ends a pair only after a percentage or a decimal, since "US 10 Yr" is one name.
_END = r"(?:\s*[,;]|\s*$|(?:(?<=%)|(?<=\.\d)|(?<=\.\d\d)) +(?=[A-Za-z].{0,80}\d))"
_PAIR = re.compile(rf"\s*([^\t,;:=|]{{1,80}}?)(\s*[\t,;:=|]\s*| +)({_AMOUNT}){_END}")
_FILE_NAME = re.compile(r"(?i).*\.(csv|tsv|txt|xls\w?|ods|parquet|zip|gz)")


def as_grids(source: Any, record: Record) -> dict[str, Grid]:
    """By the name of the sheet, which is empty where there are no sheets."""
    if isinstance(source, Mapping | pd.Series):
        return {"": Grid.from_rows([str(name), str(amount)] for name, amount in source.items())}
    if isinstance(source, pd.DataFrame):
        source = io.BytesIO(source.to_csv(index=not isinstance(source.index, pd.RangeIndex)).encode())
    elif isinstance(source, str) and _is_text(source):
        if not source.strip():
            raise DataError("The list of weights is empty. Give a name and a number on each line.")
        if typed := _typed_list(source):
            return {"": typed}
        source = io.BytesIO(f"{source}\n".encode(errors="replace"))
    files = load(source, Budget())
    if len(files) > 1:
        raise DataError(f"The weights come as {len(files):,} files. Give the one that lists the holdings.")
    content = files[0].content
    with suppress(UnicodeDecodeError):
        if len(content) < 1_000_000 and (typed := _typed_list(content.decode("utf-8-sig"))):
            return {"": typed}
    return read_grids(content, record)


def _is_text(source: str) -> bool:
    if "\n" in source or not source.strip():
        return True
    return not (os.path.exists(os.path.expanduser(source)) or _FILE_NAME.fullmatch(source)) and bool(
        _typed_list(source)
    )


def _typed_list(text: str) -> Grid | None:
    """Pairs as a person types them, such as "BRK B: 60%, xom -40%", which no one separator cuts."""
    lines, rows = text.strip().strip("{}").splitlines(), []
    headings = lines[0].split(maxsplit=1) if lines else []
    if len(headings) == 2 and all(map(is_heading, headings)) and not re.search("[\t,;|]", lines[0]):
        rows, lines = [headings], lines[1:]
    for line in lines:
        line = re.sub(r"""(?<!\d)["']|["'](?!\d)""", "", line) if ":" in line else line
        at = 0
        while at < len(line.rstrip()):
            pair = _PAIR.match(line, at)
            # In AAPL,100,250 the last comma may start another column.
            if (
                not pair
                or (pair[2] == "," and "," in pair[3])
                or re.search(r"(\S |\t)[-\d.]+$", line[at : pair.end(1)])
            ):
                return None
            rows.append([pair[1], pair[3]])
            at = pair.end()
    return Grid.from_rows(rows) if rows else None
