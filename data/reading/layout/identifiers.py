"""Whether a table is long, and which of its columns names the assets."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from data.errors import DataError
from data.limits import MAX_CELLS
from data.reading.cells.date_spelling import split_date
from data.reading.cells.headings import (
    as_name,
    identifier_rank,
    is_calendar_heading,
    is_date_heading,
    plain,
    role_of,
)
from data.reading.layout.fields import are_fields
from data.reading.record import Record
from data.reading.tables.table import Table

_UNRANKED = 9
_MATURITIES = ("tenor", "maturity", "term")


@dataclass(frozen=True)
class Identifier:
    """The column that names the assets, its distinct names, and which of them each row has.

    Where it takes `further` columns to tell the series apart, such as a tenor, the names join them all.
    """

    column: int
    names: list[str]
    codes: np.ndarray
    further: tuple[int, ...] = ()


def find_identifier(table: Table, record: Record) -> Identifier | None:
    """None if the table is not long."""
    options = record.options
    others = [i for i in range(table.grid.width) if i not in table.days]
    if options.id_column is not None:
        column = table.find_column(options.id_column, others, "id_column")
        return _with_further_keys(table, Identifier(column, *_identifiers(table, column)), others)
    if options.layout not in (None, "long") or table.grid.line != "row":
        return None
    calendar, days = table.calendar
    repeating = len(calendar) <= 0.9 * len(days)
    merits, found = {}, {}
    for i in _candidates(table, others):
        rank = identifier_rank(table.headings[i])
        if rank is None and not repeating and options.layout is None:
            continue
        names, codes = _identifiers(table, i)
        clashes = 1 - _count_pairs(days, len(calendar), codes, len(names)) / len(days)
        worded = not table.sample.numbers[:, i].any()
        if repeating and len(names) > 1:
            fits = (len(names) <= 0.6 * len(days) or (worded and rank is not None)) and len(calendar) < (
                1 - clashes
            ) * len(days)
        else:
            # With no date twice, assets come one after another, and one alone must come with its fields.
            steady = int(np.count_nonzero(np.diff(codes))) <= len(days) / 10
            fits = steady and (len(names) > 1 or len(table.numeric) - (i in table.numeric) == 1 or _has_fields(table))
            fits &= (worded or len(names) == 1 or rank in (0, 1)) and (rank is not None or options.layout == "long")
        if fits:
            found[i] = Identifier(i, names, codes)
            merits[i] = (clashes > 0.2, _UNRANKED if rank is None else rank, round(clashes, 2), not worded, len(names))
    if not merits and options.layout == "long":
        if worded_columns := [table.column_name(i) for i in others[:200] if table.sample.words[:, i].any()]:
            message = "It is not clear which column names the assets. Choose the identifier column."
            raise DataError(message, option="id_column", alternatives=worded_columns)
        raise DataError("No column names the assets. Choose another layout.", option="layout", alternatives=["wide"])
    if merits:
        record.alternatives["id_column"] = tuple(table.column_name(i) for i in merits)
    if not merits:
        return None
    best = min(merits, key=merits.__getitem__)
    return _with_further_keys(table, found[best], others) if merits[best][0] else found[best]


def _with_further_keys(table: Table, first: Identifier, others: list[int]) -> Identifier:
    """With up to two more columns, if the dates and names repeat without them and no longer do with them."""
    calendar, days = table.calendar
    found = first
    pairs = _count_pairs(days, len(calendar), found.codes, len(found.names))
    keys = {
        i: _identifiers(table, i) for i in _candidates(table, others) if i != first.column and _may_be_key(table, i)
    }
    for _ in range(2):
        if pairs > 0.8 * len(days):
            break
        tried = [_joined(found, i, *key) for i, key in keys.items() if i not in found.further]
        counts = {i: _count_pairs(days, len(calendar), each.codes, len(each.names)) for i, each in enumerate(tried)}
        # A key gives series of several rows each, where a trade's number would give one series a row.
        usable = [i for i, count in counts.items() if count > pairs and 2 * len(tried[i].names) <= count]
        if not usable:
            break
        best = max(usable, key=lambda i: (counts[i], -len(tried[i].names)))
        found, pairs = tried[best], counts[best]
    return found if pairs > 0.8 * len(days) else first


def _may_be_key(table: Table, column: int) -> bool:
    """Words or a maturity, but no names of fields, of which one is chosen."""
    if table.sample.numbers[:, column].any():
        return identifier_rank(table.headings[column]) is not None
    return not lists_fields(table.grid.distinct(table.rows, column)[0][:50])


def _joined(first: Identifier, column: int, names: list[str], codes: np.ndarray) -> Identifier:
    joined, pairs = pd.factorize(first.codes.astype(np.int64) * len(names) + codes)
    parts = [(first.names[i], names[j]) for i, j in zip(*np.divmod(pairs, len(names)), strict=True)]
    texts = [" ".join(pair[:: 1 if first.column < column else -1]).strip() if pair[0] else "" for pair in parts]
    merged, distinct = pd.factorize(np.array(texts, dtype=object))
    return Identifier(first.column, list(distinct), merged[joined], (*first.further, column))


def _count_pairs(days: np.ndarray, n_days: int, codes: np.ndarray, n_codes: int) -> int:
    if n_days * n_codes > MAX_CELLS:
        return len(pd.unique(days * n_codes + codes))
    held = np.zeros(n_days * n_codes, dtype=bool)
    for start in range(0, len(days), 100_000):
        held[days[start : start + 100_000] * n_codes + codes[start : start + 100_000]] = True
    return int(np.count_nonzero(held))


def _has_fields(table: Table) -> bool:
    return are_fields([table.headings[i] for i in table.numeric]) or any(map(role_of, table.headings[:20]))


def _candidates(table: Table, columns: list[int]) -> list[int]:
    """Columns of words or whole numbers that are not known to be something else."""
    sample = table.sample
    label_like = (sample.fractions.sum(axis=0) <= sample.words.sum(axis=0)) & sample.filled.any(axis=0)
    found = []
    for i in (i for i in columns[:200] if label_like[i] or plain(table.headings[i]) in _MATURITIES):
        heading = table.headings[i]
        texts = [text for text in table.grid.take(table.rows[:20], [i]).to_pylist() if text]
        timed = any(re.match(r"\d\d?:\d\d", text) or split_date(text) for text in texts)
        figure = role_of(heading) is not None and sample.numbers[:, i].any()
        if not (timed or figure or is_date_heading(heading) or is_calendar_heading(heading) or lists_fields(texts)):
            found.append(i)
    return found


def lists_fields(texts: list[str]) -> bool:
    return are_fields(texts) and any(len(text) > 4 and role_of(text) for text in texts)


def _identifiers(table: Table, column: int) -> tuple[list[str], np.ndarray]:
    """The distinct names and each row's. A name written only on the first of its rows holds for them all."""
    texts, codes = table.grid.distinct(table.rows, column)
    if "" in texts[1:] and (blank := codes == texts.index("")).mean() >= 0.5 and (~blank).sum() == len(texts) - 1:
        codes = codes[np.maximum.accumulate(np.where(blank, 0, np.arange(len(codes))))]
    merged, names = pd.factorize(np.array([as_name(text) for text in texts], dtype=object))
    return _with_issues(table, column, list(names), merged[codes] if len(names) < len(texts) else codes)


def _with_issues(table: Table, column: int, names: list[str], codes: np.ndarray) -> tuple[list[str], np.ndarray]:
    """Compustat's key names a company. Where one has several share classes, each takes its issue number too."""
    issue = next((i for i, heading in enumerate(table.headings[:200]) if heading.casefold() == "iid"), None)
    if issue is None or plain(table.headings[column]) != "gvkey":
        return names, codes
    issues, held = table.grid.distinct(table.rows, issue)
    codes, pairs = pd.factorize(codes.astype(np.int64) * len(issues) + held)
    owners, numbers = np.divmod(pairs, len(issues))
    several = np.bincount(owners) > 1
    return [f"{names[i]}-{issues[j]}" if several[i] else names[i] for i, j in zip(owners, numbers, strict=True)], codes
