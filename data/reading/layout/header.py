"""Which asset and which field each column of a wide table holds."""

from dataclasses import dataclass

from data.errors import DataError
from data.reading.cells.headings import (
    Role,
    as_name,
    identifier_rank,
    is_date_heading,
    is_group_heading,
    is_sector_name,
    own_measure,
    role_of,
    split_code,
    split_heading,
)
from data.reading.layout.fields import are_fields
from data.reading.layout.namesakes import are_assets
from data.reading.record import Record
from data.reading.tables.table import Table


@dataclass(frozen=True)
class Header:
    """An entry for each column asked about. `fields` is None where the heading has only names, which may be ''."""

    names: list[str]
    fields: list[str] | None
    groups: list[str]


def read_header(table: Table, columns: list[int], record: Record) -> Header:
    blank = [""] * len(columns)
    if table.head and own_measure(table.corner(table.head[-1])):
        return Header([as_name(table.head[-1][i]) for i in columns], None, blank)
    rows = [cells for cells in table.head if any(cells[i] for i in columns) or len(table.days) > 1]
    field_rows = [cells for cells in rows if _is_field_row(table, cells, columns)]
    layout, wanted = record.options.layout, record.options.value_column
    crossing = [] if field_rows else _crossing_row(table, rows, columns, wanted)
    if crossing and layout == "wide" and wanted is None:
        levels = (_spanned(cells, columns, table) for cells in rows[-2:])
        return Header([" ".join(pair) for pair in zip(*levels, strict=True)], None, blank)
    field_rows += crossing
    sectors = [cells for cells in rows if len(rows) > 1 and _is_group_row(table, cells, columns)]
    groups = [as_name(sectors[-1][i]) for i in columns] if sectors else blank
    rows = [cells for cells in rows if cells not in field_rows and cells not in sectors] or sectors[:1]
    fields = _spanned(field_rows[-1], columns, table) if field_rows else None
    if fields and len(set(fields)) == len(fields):
        rows = [cells for cells in rows if _names_the_security(table, cells, field_rows[-1], columns)]
    names = _best_names(table, rows, columns, fields) or blank

    if fields and not any(names) and len(table.days) == 1:
        guessing = layout is None and wanted is None
        if layout == "wide" or (guessing and are_assets(table, columns, fields, record)):
            return Header([as_name(field) for field in fields], None, groups)
    named = wanted is not None and wanted.strip().casefold() in (table.column_name(i).casefold() for i in columns)
    if not fields and (layout == "single" or ((named or wanted in names) and layout != "wide")):
        return Header(blank, [table.column_name(i) for i in columns], blank)
    if not fields and (pairs := _split_codes(names) or _split(names)):
        names, fields = [name for name, _ in pairs], [field for _, field in pairs]
    if not fields and wanted is not None:
        message = f"There is no value column '{wanted}': each column is an asset. Leave the option out."
        raise DataError(message, option="value_column")
    return Header([as_name(name) for name in names], fields, groups)


def _is_field_row(table: Table, cells: list[str], columns: list[int]) -> bool:
    return identifier_rank(table.corner(cells)) is None and are_fields([cells[i] for i in columns])


def _crossing_row(table: Table, rows: list[list[str]], columns: list[int], wanted: str | None) -> list[list[str]]:
    """Fields in unknown words: one of the last two rows, where they pair each name with each field."""
    if len(rows) < 2:
        return []
    upper, lower = (_spanned(cells, columns, table) for cells in rows[-2:])
    sizes = len(set(upper)), len(set(lower))
    if min(sizes) < 2 or not sizes[0] * sizes[1] == len(set(zip(upper, lower, strict=True))) == len(columns):
        return []
    # Tickers are in capitals, and usually outnumber the fields.
    merits = [(wanted in texts, not "".join(texts).isupper(), -len(set(texts))) for texts in (upper, lower)]
    return [rows[-2] if merits[0] > merits[1] else rows[-1]]


def _is_group_row(table: Table, cells: list[str], columns: list[int]) -> bool:
    if is_group_heading(table.corner(cells)) or is_group_heading(cells[0]):
        return True
    if identifier_rank(table.corner(cells)) is not None:
        return False
    texts = [cells[i] for i in columns]
    repeated = len(set(texts)) < len(texts) or not table.is_labelled_as_dates(cells)
    return repeated and sum(map(is_sector_name, texts)) > len(texts) / 2


def _names_the_security(table: Table, cells: list[str], fields: list[str], columns: list[int]) -> bool:
    """Above one security's fields, most lines are a preamble such as 'Currency, USD'."""
    corner = table.corner(cells)
    if not corner or table.is_labelled_as_dates(cells):
        return (
            abs(table.head.index(cells) - table.head.index(fields)) == 1
            and len({cells[i] for i in columns} - {""}) == 1
        )
    return identifier_rank(corner) is not None


def _spanned(cells: list[str], columns: list[int], table: Table) -> list[str]:
    """A row's text for each column, where a merged cell has its text only at the left, perhaps above the dates."""
    texts, last = [], ""
    for i, cell in enumerate(cells):
        if i in table.days:
            last = cell if len(table.days) > 1 and not is_date_heading(cell) and identifier_rank(cell) is None else ""
        else:
            last = cell or last
        texts.append(last)
    return [texts[i] for i in columns]


def _best_names(table: Table, rows: list[list[str]], columns: list[int], fields: list[str] | None) -> list[str] | None:
    """The row that tells the columns apart. Of several, the one headed 'Date', then one headed like 'Ticker'."""
    spans = fields is not None or len(table.days) > 1
    options = [_spanned(cells, columns, table) if spans else [cells[i] for i in columns] for cells in rows]
    keys = fields or [""] * len(columns)
    counts = [len({pair for pair in zip(names, keys, strict=True) if pair[0]}) for names in options]
    most = max(counts, default=0)

    def merit(i: int) -> tuple[bool | int, ...]:
        dated, rank = table.is_labelled_as_dates(rows[i]), identifier_rank(table.corner(rows[i]))
        worded = not all(name.replace(".", "").isdigit() for name in options[i])
        # The heading stands next to the table, and a preamble further off.
        in_block = all(count >= counts[i] / 2 for count in counts[i:]) and not table.corner(rows[i]).endswith(":")
        enough = counts[i] >= (0.5 if dated else 0.8) * most
        return enough, dated, -(9 if rank is None else rank), in_block, worded, counts[i], i if most < 3 else -i

    return options[max(range(len(rows)), key=merit)] if most else None


def _split_codes(names: list[str]) -> list[tuple[str, str]] | None:
    """Headings such as U:IBM(RI), where a security has several. One without a code is the price."""
    if not any(map(split_code, names)):
        return None
    pairs = [split_code(name) or (name, "Price") for name in names]
    known = any(role_of(field) for _, field in pairs if field != "Price")
    return pairs if known and len({name for name, _ in pairs}) < len(set(pairs)) else None


def _split(names: list[str]) -> list[tuple[str, str]] | None:
    """Headings that each join a security and a field, such as AAPL.Close."""
    if not any(map(split_heading, names[:3] + names[-3:])):
        return None
    found = [split_heading(name) for name in names]
    pairs = [pair for pair in found if pair]
    roles = {role_of(field) for _, field in pairs}
    # Beside AAPL_Volume, a plain AAPL is that security's value.
    owners = {name for name, _ in pairs}
    pairs += [(name, "Value") for pair, name in zip(found, names, strict=True) if not pair and name in owners]
    shared = len(owners) < len(pairs)
    if not shared and len({field.casefold() for _, field in pairs}) > 1:
        return None  # 'DAX Total Return' and 'T. Rowe Price' are whole names.
    # 'Small Value' and 'Momentum High' are the names of portfolios.
    if roles <= {Role.VALUE, Role.HIGH, Role.LOW, Role.OPEN, Role.OTHER} or (len(pairs) < len(names) and not shared):
        return None
    if len(pairs) < 0.7 * len(names):
        return None
    return [pair or (name, "Value") for pair, name in zip(found, names, strict=True)]
