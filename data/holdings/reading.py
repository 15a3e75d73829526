"""Holdings from wherever they are kept."""

import io
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

from core import Caution
from core.risk import Weights, weigh
from data.errors import DataError
from data.holdings.columns import is_heading
from data.holdings.lines import Lines, read_lines
from data.holdings.sheet import find_sheet
from data.panel import Panel
from data.reading.files.formats import read_grids
from data.reading.files.grid import Grid
from data.reading.files.sources import Budget, load
from data.reading.options import ReadOptions
from data.reading.record import Record

_MOST_LINES = 100_000
_AMOUNT = r"[-+−(]{0,2}[$€£¥]?[-+−]?[.,]?\d(?:[\d.,']*\d)?(?:[eE][-+]?\d+)? ?%?\)?"
# A space ends a pair only after a percentage or a decimal, since "US 10 Yr" is one name.
_END = r"(?:\s*[,;]|\s*$|(?:(?<=%)|(?<=\.\d)|(?<=\.\d\d)) +(?=[A-Za-z].{0,80}\d))"
_PAIR = re.compile(rf"\s*([^\t,;:=|]{{1,80}}?)(\s*[\t,;:=|]\s*| +)({_AMOUNT}){_END}")
_FILE_NAME = re.compile(r"(?i).*\.(csv|tsv|txt|xls\w?|ods|parquet|zip|gz)")


def read_weights(
    source: Any, panel: Panel | None = None, *, unit: str | None = None, column: str | None = None
) -> Weights:
    """Read a portfolio's holdings, and say how they were read.

    Parameters
    ----------
    source
        A file (a path, or open in binary mode), text such as ``"AAPL 60%, XOM -40%"``, a mapping, a Series or a
        DataFrame. It may have shorts, cash, totals, other columns and the same asset twice.
    panel
        The Panel that they are for. It picks out the column of names, and makes them sensitivities for levels.
    unit
        ``"fractions"``, ``"percent"`` or ``"values"``. Left out, it is found from the headings and the sum.
    column
        The heading of the amounts, where the file has several.

    Returns
    -------
    Weights
        A mapping from each holding to its weight as a fraction, with `notes` and `warnings`.

    Examples
    --------
    >>> import eigenbreak as eb
    >>> dict(eb.read_weights("AAPL $6,000\\nXOM $3,000\\nCash $1,000"))
    {'AAPL': 0.6, 'XOM': 0.3, 'Cash': 0.1}
    """
    if isinstance(source, Weights) and unit is None:
        return source
    record = Record(ReadOptions())
    pairs = source.given if isinstance(source, Weights) else _pairs(source)
    if pairs is not None and not any(isinstance(amount, str) for _, amount in pairs):
        lines = Lines(list(pairs), None, False)
    else:
        assets = [] if panel is None else list(panel.returns.columns)
        spellings = {label: asset for asset, label in (panel.labels if panel else {}).items()}
        lines = _first_list(_grids(source, pairs, record), spellings | {a: a for a in assets}, column, record)
    if unit is None:
        levels = panel is not None and panel.kind == "levels"
        unit = "sensitivities" if levels and lines.unit != "percent" else lines.unit
    if lines.per_basis_point and (panel is None or panel.unit != "basis points"):
        lines = _per_unit(lines, panel and panel.unit, record)
    weights = weigh(lines.pairs, unit, relative=lines.relative)
    said = [note for note in record.notes if note.option not in ("separator", "encoding")]
    doubts = [note for note in said if note.kind == "warning" or note.text.startswith("Nothing settles")]
    return replace(
        weights,
        notes=(*weights.notes, *dict.fromkeys(note.text for note in said if note not in doubts)),
        warnings=(*weights.warnings, *dict.fromkeys(Caution(note.text) for note in doubts)),
    )


def _per_unit(lines: Lines, unit: object, record: Record) -> Lines:
    """A DV01 beside yields in percent would otherwise give a hundredth of the risk."""
    if unit != "percentage points":
        record.warn("The amounts are per basis point, so the risk is right only if the changes are in basis points.")
        return lines
    record.guess("The amounts are per basis point, so they were multiplied by 100 for changes in percentage points.")
    return replace(lines, pairs=[(name, 100 * amount) for name, amount in lines.pairs])


def _pairs(source: Any) -> list[tuple[Any, Any]] | None:
    return list(source.items()) if isinstance(source, Mapping | pd.Series) else None


def _grids(source: Any, pairs: Any, record: Record) -> dict[str, Grid]:
    if pairs is not None:
        return {"": Grid.from_rows([str(name), str(amount)] for name, amount in pairs)}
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


def _first_list(grids: dict[str, Grid], spellings: dict[str, str], column: str | None, record: Record) -> Lines:
    """Of a workbook's sheets, the one that names the most of the panel's assets, or else the first that reads."""
    found, errors = [], []
    known = {name.casefold() for name in spellings}
    for name, grid in grids.items():
        own = record.branch(name)
        try:
            if grid.height > _MOST_LINES:
                raise DataError(f"The weights have over {_MOST_LINES:,} lines. Keep the holdings of one date.")
            lines = read_lines(find_sheet(grid, own), spellings, column, own)
        except DataError as error:
            errors.append(error)
        else:
            found.append((len(known & {holding.casefold() for holding, _ in lines.pairs}), lines, own))
    if not found:
        raise errors[0]
    _, lines, own = max(found, key=lambda entry: entry[0])
    record.notes[:] = own.notes
    if len(grids) > 1:
        record.guess(f"Used the sheet {own.name}.")
    return lines
