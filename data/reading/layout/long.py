"""Tables with a row for each date and asset."""

import re
import unicodedata
from dataclasses import replace

import numpy as np
import pandas as pd

from core.wording import counted, listed
from data.errors import NoTableError
from data.reading.cells.headings import (
    as_name,
    identifier_rank,
    is_group_heading,
)
from data.reading.cells.numbers import holds_numbers, read_numbers
from data.reading.layout.adjustments import adjusted
from data.reading.layout.extras import counting_columns
from data.reading.layout.fields import rank_fields
from data.reading.layout.identifiers import Identifier, lists_fields
from data.reading.layout.quotes import Quotes, pivot
from data.reading.record import Record
from data.reading.tables.table import Table


def read_long(table: Table, found: Identifier, record: Record) -> Quotes:
    identifier, names, codes = found.column, found.names, found.codes
    name = table.column_name(identifier)
    record.choose("layout", "long")
    keys = [table.column_name(i) for i in sorted((identifier, *found.further))]
    named = f"{listed(keys)} together name" if found.further else f"{name} names"
    record.choose("id_column", name, f"The table has a row for each date and asset, and {named} the assets.")
    days = table.days[table.date_position]
    column, heading, kept = _values(table, {identifier, *found.further}, record)
    lost = np.isnat(days)
    if "" in names:
        lost |= codes == names.index("")
    if (lost := lost & kept).any():
        record.warn(
            f"Left out {counted(int(lost.sum()), 'row')} with no date or no {name}, the first being row "
            f"{table.rows[lost.argmax()] + 1:,}."
        )
    kept &= ~lost
    if not kept.any():
        raise NoTableError(f"No row has both a date and a {name}. Choose another column.", option="id_column")
    if not kept.all():
        codes, days = codes[kept], days[kept]
        table = replace(table, rows=table.rows[kept], days={table.date_position: days})
    if (merged := _one_spelling(names, codes, days, record)) is not codes or not kept.all() or "" in names:
        codes, used = pd.factorize(merged)
        names = [names[i] for i in used]
    numbers = read_numbers(table.grid, table.rows, [column], record)
    return Quotes(
        pivot(*table.calendar, codes, adjusted(numbers.values[:, 0], codes, heading, table, record), names, record),
        heading,
        table.title,
        frozenset(names if numbers.percent_signs[0] else ()),
        groups=_latest(
            table, [i for i, text in enumerate(table.headings) if is_group_heading(text)], names, codes, days
        ),
        labels=_latest(table, _label_columns(table, identifier, names), names, codes, days),
        legend=((name,),),
    )


def _one_spelling(names: list[str], codes: np.ndarray, days: np.ndarray, record: Record) -> np.ndarray:
    """'aapl' on a few rows is AAPL, unless the two have a date in common."""
    alike: dict[str, list[int]] = {}
    for code, name in enumerate(names):
        alike.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), []).append(code)
    if len(alike) == len(names):
        return codes
    merged, counts = np.arange(len(names)), np.bincount(codes, minlength=len(names))
    for group in (group for group in alike.values() if len(group) > 1):
        own = days[np.isin(codes, group)]
        if len(np.unique(own)) == len(own):
            merged[group] = group[counts[group].argmax()]
    if respelled := [f"{names[code]} as {names[usual]}" for code, usual in enumerate(merged) if code != usual]:
        record.guess(f"Names that differ only in case or form are one asset: {listed(respelled)}.")
    return merged[codes]


def _values(table: Table, keys: set[int], record: Record) -> tuple[int, str, np.ndarray]:
    """The column of values, the name of their field, and the rows that hold it."""
    extras = {*keys, *counting_columns(table)}
    columns = [i for i in table.numeric if i not in extras]
    if record.options.value_column is None:
        columns = [i for i in columns if identifier_rank(table.headings[i]) is None] or columns
    counts = table.sample.numbers[:, columns].sum(axis=0)
    counts[counts == 0] = holds_numbers(table.grid, table.rows, np.array(columns, dtype=int)[counts == 0])
    columns, counts = [i for i, count in zip(columns, counts, strict=True) if count], counts[counts > 0]
    if not columns:
        raise NoTableError("The table has no column of numbers. Give each row a price or a return.")
    if len(columns) == 1:
        for i in sorted(set(range(table.grid.width)) - {*table.days, *table.numeric, *keys}):
            fields, codes = table.grid.distinct(table.rows, i)
            if len(fields) < 50 and lists_fields(fields):
                best = rank_fields(fields, np.bincount(codes).tolist(), record)[0]
                return columns[0], best, codes == fields.index(best)
    headings = [table.column_name(i) for i in columns]
    best = rank_fields(headings, counts.tolist(), record)[0]
    return columns[headings.index(best)], best, np.ones(len(table.rows), dtype=bool)


def _label_columns(table: Table, identifier: int, names: list[str]) -> list[int]:
    """Tickers, or else names, to show beside codes that mean nothing to the eye."""
    if not all(re.search(r"\d{3}", name) for name in names):
        return []
    ranks = {i: identifier_rank(heading) for i, heading in enumerate(table.headings) if i != identifier}
    return [i for wanted in (2, 4) for i, rank in ranks.items() if rank == wanted and table.sample.words[:, i].any()]


def _latest(table: Table, columns: list[int], names: list[str], codes: np.ndarray, days: np.ndarray) -> dict[str, str]:
    """Each asset's most recent text in the first of the columns."""
    if not columns:
        return {}
    texts, held = table.grid.distinct(table.rows, columns[0])
    own = np.zeros(len(names), dtype=held.dtype)
    own[codes] = held
    if (own[codes] == held).all():
        return {name: as_name(texts[text]) for name, text in zip(names, own, strict=True) if texts[text]}
    order = np.argsort(days, kind="stable")
    order = order[np.array([bool(text) for text in texts])[held[order]]]
    latest = pd.Series(held[order]).groupby(codes[order]).last()
    return {names[asset]: as_name(texts[text]) for asset, text in latest.items()}
