"""A file that gives each asset a group, such as its sector."""

import re
from collections.abc import Mapping
from types import MappingProxyType

from core.wording import listed
from data.errors import DataError, out_of_memory
from data.reading.cells.headings import as_name, identifier_rank, is_group_heading, is_sector_name, plain
from data.reading.files.formats import read_grids
from data.reading.files.sources import Budget, Source, load
from data.reading.options import ReadOptions
from data.reading.record import Record

_FULL_NAME = re.compile("(company|security|stock|asset|fund|long|short)?name|company|security|comnam|conm")
_COMMENT = re.compile(r"#|//|--\s")
_NO_GROUP = {"", "-", "n/a", "#n/a", "#n/a n/a", "nan", "null"}


class Groups(dict[str, str]):
    """Each asset's group. `labels` holds the assets' full names, where the file has them."""

    labels: Mapping[str, str] = MappingProxyType({})


@out_of_memory()
def read_groups(source: Source) -> dict[str, str]:
    """Read each asset's group, such as its sector, for `Panel.with_groups`.

    Parameters
    ----------
    source : path or open binary file
        A table with a column of assets and a column of groups. Headings are optional. A column of company names gives
        the panel its labels.

    Returns
    -------
    dict
        The group of each asset.

    Examples
    --------
    >>> import io
    >>> import eigenbreak as eb
    >>> eb.read_groups(io.BytesIO(b"ticker,sector\\nXOM,Energy\\nJPM,Financials\\n"))
    {'XOM': 'Energy', 'JPM': 'Financials'}
    """
    grids = read_grids(load(source, Budget())[0].content, Record(ReadOptions()))
    grid = next(iter(grids.values()))
    rows = _without_comments([row for row in map(grid.row, grid.used_rows) if sum(map(bool, row)) > 1])
    if not rows:
        raise DataError("The groups file needs two columns: the asset, and its group or sector.")
    headed = (i for i, row in enumerate(rows[:10]) if _is_heading(row))
    top = next(headed, None)
    headings, rows = ([""] * grid.width, rows) if top is None else (rows[top], rows[top + 1 :])
    asset, group = _choose_columns(headings, rows)
    groups = Groups()
    for row in rows:
        name, value = as_name(row[asset]), as_name(row[group])
        if name and value.lower() not in _NO_GROUP and groups.setdefault(name, value) != value:
            raise DataError(f"{name} is in two groups, {listed([groups[name], value])}. Give each asset one.")
    named = (
        i for i, heading in enumerate(headings) if i not in (asset, group) and _FULL_NAME.fullmatch(plain(heading))
    )
    if (column := next(named, None)) is not None:
        groups.labels = {as_name(row[asset]): as_name(row[column]) for row in rows if row[asset] and row[column]}
    return groups


def _without_comments(rows: list[list[str]]) -> list[list[str]]:
    """A row of headings may be marked as a comment too, and is kept."""
    marked = [bool(_COMMENT.match(row[0])) for row in rows]
    if all(marked):
        return rows
    first = marked.index(False)
    headed = first > 0 and _is_heading(rows[first - 1]) and not _is_heading(rows[first])
    return [row for i, row in enumerate(rows) if not marked[i] or (headed and i == first - 1)]


def _is_heading(row: list[str]) -> bool:
    return any(is_group_heading(cell) or (len(cell) > 4 and identifier_rank(cell) is not None) for cell in row)


def _has_letters(text: str) -> bool:
    return any(map(str.isalpha, text))


def _choose_columns(headings: list[str], rows: list[list[str]]) -> tuple[int, int]:
    """By their headings, or else the assets come first and the groups are the words that repeat most."""
    columns = {i: [row[i] for row in rows if row[i]] for i in range(len(headings))}
    columns = {i: cells for i, cells in columns.items() if cells}
    named = [i for i in columns if is_group_heading(headings[i])]
    ranks = {i: rank for i in columns if (rank := identifier_rank(headings[i])) is not None}
    words = [i for i, cells in columns.items() if 2 * sum(map(_has_letters, cells)) > len(cells)]
    codes = [i for i, cells in columns.items() if all(cell.isdecimal() for cell in cells)]
    asset = min(
        (i for i in [*words, *codes] if i not in named),
        key=lambda i: (ranks.get(i, 99), not headings[i], i),
        default=None,
    )
    candidates = named or [i for i in [*words, *codes] if i != asset and (i not in ranks or len(columns) == 2)]
    if asset is None or not candidates:
        raise DataError("The groups file has no column of groups. Give it the headings ticker and sector.")

    def unlikeness(i: int) -> tuple[bool, int, bool, int]:
        count = len(set(columns[i]))
        return i not in words or count == 1, count, not any(map(is_sector_name, columns[i])), -i

    return asset, min(candidates, key=unlikeness)
