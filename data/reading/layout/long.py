"""Tables with a row for each date and asset."""

import re
import unicodedata
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from core.wording import counted, listed
from data.errors import DataError, NoTableError
from data.limits import MAX_CELLS
from data.reading.cells.date_spelling import split_date
from data.reading.cells.headings import (
    as_name,
    identifier_rank,
    is_calendar_heading,
    is_date_heading,
    is_group_heading,
    plain,
    role_of,
)
from data.reading.cells.numbers import holds_numbers, read_numbers
from data.reading.layout.adjustments import adjusted
from data.reading.layout.extras import counting_columns
from data.reading.layout.fields import are_fields, rank_fields
from data.reading.layout.quotes import Quotes, pivot
from data.reading.record import Record
from data.reading.tables.table import Table

_UNRANKED = 9
_MATURITIES = ("tenor", "maturity", "term")


@dataclass(frozen=True)
class Identifier:
    """The column that names the assets, its distinct names, and which of them each row has."""

    column: int
    names: list[str]
    codes: np.ndarray


def find_identifier(table: Table, record: Record) -> Identifier | None:
    """None if the table is not long."""
    options = record.options
    others = [i for i in range(table.grid.width) if i not in table.days]
    if options.id_column is not None:
        column = table.find_column(options.id_column, others, "id_column")
        return Identifier(column, *_identifiers(table, column))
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
        raise DataError("No column names the assets. Choose the identifier column.", option="id_column")
    if merits:
        record.alternatives["id_column"] = tuple(table.column_name(i) for i in merits)
    return found[min(merits, key=merits.__getitem__)] if merits else None


def _count_pairs(days: np.ndarray, n_days: int, codes: np.ndarray, n_codes: int) -> int:
    if n_days * n_codes > MAX_CELLS:
        return len(pd.unique(days * n_codes + codes))
    held = np.zeros(n_days * n_codes, dtype=bool)
    for start in range(0, len(days), 100_000):
        held[days[start : start + 100_000] * n_codes + codes[start : start + 100_000]] = True
    return int(np.count_nonzero(held))


def read_long(table: Table, found: Identifier, record: Record) -> Quotes:
    identifier, names, codes = found.column, found.names, found.codes
    name = table.column_name(identifier)
    record.choose("layout", "long")
    record.choose("id_column", name, f"The table has a row for each date and asset, and {name} names the assets.")
    days = table.days[table.date_position]
    column, heading, kept = _values(table, identifier, record)
    lost = np.isnat(days) | (codes == names.index("") if "" in names else False)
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
    )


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
        if not (timed or figure or is_date_heading(heading) or is_calendar_heading(heading) or _lists_fields(texts)):
            found.append(i)
    return found


def _lists_fields(texts: list[str]) -> bool:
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
    codes, pairs = pd.factorize(codes * len(issues) + held)
    owners, numbers = np.divmod(pairs, len(issues))
    several = np.bincount(owners) > 1
    return [f"{names[i]}-{issues[j]}" if several[i] else names[i] for i, j in zip(owners, numbers, strict=True)], codes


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


def _values(table: Table, identifier: int, record: Record) -> tuple[int, str, np.ndarray]:
    """The column of values, the name of their field, and the rows that hold it."""
    extras = {identifier, *counting_columns(table)}
    columns = [i for i in table.numeric if i not in extras]
    if record.options.value_column is None:
        columns = [i for i in columns if identifier_rank(table.headings[i]) is None] or columns
    counts = table.sample.numbers[:, columns].sum(axis=0)
    counts[counts == 0] = holds_numbers(table.grid, table.rows, np.array(columns, dtype=int)[counts == 0])
    columns, counts = [i for i, count in zip(columns, counts, strict=True) if count], counts[counts > 0]
    if not columns:
        raise NoTableError("The table has no column of numbers. Give each row a price or a return.")
    if len(columns) == 1:
        for i in sorted(set(range(table.grid.width)) - {*table.days, *table.numeric, identifier}):
            fields, codes = table.grid.distinct(table.rows, i)
            if len(fields) < 50 and _lists_fields(fields):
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
