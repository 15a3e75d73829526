"""Columns of numbers that are no asset."""

import re

import numpy as np

from core.wording import shortened
from data.errors import AmbiguousError, DataError
from data.reading.cells.date_spelling import split_date
from data.reading.cells.headings import Role, could_be_asset, is_calendar_heading, role_of, split_code, split_heading
from data.reading.options import KINDS
from data.reading.record import Record
from data.reading.tables.table import Table

_COUNTER = re.compile(r"(?i)|#|no\.?|nr\.?|n|x|row|index|id|obs|unnamed: ?0|\.\.\.1|序号")


def counting_columns(table: Table) -> list[int]:
    """Row numbers, and parts of the date such as a column of years."""
    sample = table.sample
    whole = (sample.whole == sample.filled).all(axis=0) & sample.whole.any(axis=0)
    return [i for i in table.numeric if whole[i] and (is_calendar_heading(table.headings[i]) or _counts_rows(table, i))]


def _counts_rows(table: Table, column: int) -> bool:
    unnamed = bool(_COUNTER.fullmatch(table.headings[column]))
    if unnamed and column < table.date_position:
        return True
    texts = table.grid.take(table.rows[:500], [column]).to_pylist()
    if len(texts) < 2 or not all(text.isdecimal() and len(text) < 10 for text in texts):
        return False
    numbers = np.array([int(text) for text in texts])
    steps = np.diff(numbers)
    return bool(((steps == 1).all() or (steps == -1).all()) and (unnamed or numbers.min() <= 1))


def is_quantity(heading: str) -> bool:
    field = heading if role_of(heading) else (split_heading(heading) or split_code(heading) or ("", ""))[1]
    return role_of(field) is Role.QUANTITY and not could_be_asset(field)


def refuse_quantities(table: Table, columns: list[int], record: Record) -> None:
    """Volumes, market values and counts of shares are positive and may drift, so only their headings give them away."""
    if record.options.kind is not None:
        return
    found = [row[columns[0]] for row in table.head if all(is_quantity(row[i]) for i in columns)]
    found += [line for line in table.title.splitlines() if role_of(line) and is_quantity(line)]
    if found:
        raise AmbiguousError(
            f"The table is headed '{shortened(found[0])}', so it holds neither prices nor returns. Give a file that "
            "does, or say what the values are.",
            option="kind",
            alternatives=KINDS,
        )


def refuse_months_as_assets(table: Table, names: list[str]) -> None:
    """A fund's record, with a row for each year and a column for each month, would pass for twelve assets."""
    days = table.days[table.date_position]
    if len(names) > 20 or len(np.unique(days.astype("datetime64[Y]"))) < len(days):
        return
    if sum(name.rstrip(".").isalpha() and split_date(f"{name} 2000") is not None for name in names) >= 10:
        raise DataError("The table has a row for each year and a column for each month. Give a row for each month.")
