"""Tables with a column for each asset, or for each field of each asset."""

from collections import Counter

import numpy as np
import pandas as pd

from core.wording import counted, listed
from data.errors import NoTableError
from data.limits import check_panel
from data.reading.cells.headings import own_measure, role_of
from data.reading.cells.numbers import holds_numbers, matches, read_numbers
from data.reading.cells.rates import are_maturities
from data.reading.layout.adjustments import adjusted
from data.reading.layout.bars import refuse_unnamed_bars
from data.reading.layout.extras import (
    counting_columns,
    is_quantity,
    refuse_months_as_assets,
    refuse_quantities,
)
from data.reading.layout.fields import is_return, rank_fields
from data.reading.layout.header import Header, read_header
from data.reading.layout.quotes import Quotes, as_frame, join
from data.reading.record import Record
from data.reading.tables.table import Table

UNNAMED = "Assets without a heading are named by their place"


def read_wide(table: Table, record: Record, stem: str) -> Quotes:
    """`stem` names a lone security that the table itself does not."""
    columns = _value_columns(table, record)
    header = read_header(table, columns, record)
    counts = table.sample.numbers[:, columns].sum(axis=0)
    counts[counts == 0] = holds_numbers(table.grid, table.rows, np.array(columns)[counts == 0])
    if not counts.any():
        raise NoTableError("The dates have no numbers beside them. Give a column of prices or returns for each asset.")
    single = len(set(header.names)) == 1 and (header.fields is not None or len(columns) == 1)
    single &= len({table.calendar_of(i) for i in columns}) == 1 or bool(header.names[0])
    names = (
        [header.names[0] or stem] * len(columns) if single else _placed_names(table, header, columns, counts, record)
    )
    if header.fields is None:
        refuse_quantities(table, [i for i, count in zip(columns, counts, strict=True) if count], record)
        kept, heading = _assets_only(table, columns, names, counts, record), ""
    else:
        kept, heading = _best_fields(names, header.fields, counts, record)
    held = {"", *(names[i] for i in np.flatnonzero(counts))}
    if empty := [name for name in dict.fromkeys(header.names) if name not in held]:
        record.dropped(f"Left out {counted(len(empty), 'column')} with no numbers: {listed(empty)}.", empty)
    if twice := [name for name, count in Counter(names[i] for i in kept).items() if count > 1]:
        record.warn(f"More than one column is named {listed(twice)}, and they are read as one asset.", twice)

    check_panel(len(table.rows), len(kept))
    positions, assets = [columns[i] for i in kept], [names[i] for i in kept]
    numbers = read_numbers(table.grid, table.rows, positions, record)
    values = numbers.values
    own = own_measure(table.corner(table.headings))
    if header.fields is None and record.options.layout is None and len(table.days) == 1 and not own:
        refuse_months_as_assets(table, assets)
        if record.options.kind != "levels" and not are_maturities(assets):
            refuse_unnamed_bars(values, assets)
    if single and len(kept) == 1:
        values = adjusted(values[:, 0], np.zeros(len(values), dtype=int), heading, table, record)[:, None]
    frames = _by_calendar(table, positions, assets, values, record)
    if "layout" not in record.choices:
        record.choose("layout", "single" if single and header.fields else "wide")
    return Quotes(
        join(frames, record),
        heading,
        table.title,
        frozenset(asset for asset, signed in zip(assets, numbers.percent_signs, strict=True) if signed),
        groups={names[i]: header.groups[i] for i in kept if header.groups[i]},
        legend=tuple(tuple(cells[i] for i in positions[:40]) for cells in table.head),
    )


def _value_columns(table: Table, record: Record) -> list[int]:
    counters = counting_columns(table)
    if counters:
        names = [table.column_name(i) for i in counters]
        record.dropped(f"Left out row numbers or parts of the date: {listed(names)}.", names)
    if texts := sorted(set(range(table.grid.width)) - set(table.numeric) - set(table.days)):
        names = [table.column_name(i) for i in texts]
        record.dropped(f"Left out {counted(len(names), 'column')} of text: {listed(names)}.", names)
    columns = [i for i in table.numeric if i not in counters]
    if not columns:
        raise NoTableError("The dates have no numbers beside them. Give a column of prices or returns for each asset.")
    # The empty column that a separator at the end of each line makes would count as an asset without a name.
    idle = [i for i in columns if not table.sample.filled[:, i].any() and not any(row[i] for row in table.head[-3:])]
    blank = {i for i, held in zip(idle, holds_numbers(table.grid, table.rows, idle), strict=True) if not held}
    return [i for i in columns if i not in blank] or columns


def _placed_names(table: Table, header: Header, columns: list[int], counts: np.ndarray, record: Record) -> list[str]:
    shared = header.fields is not None and len(table.days) > 1
    places = [table.calendar_of(i) if shared else i for i in columns]
    names = [name or f"column {place + 1}" for name, place in zip(header.names, places, strict=True)]
    if unnamed := list(dict.fromkeys(names[i] for i in np.flatnonzero(counts) if not header.names[i])):
        record.warn(f"{UNNAMED}: {listed(unnamed, 5)}.", unnamed)
    return names


def _assets_only(table: Table, columns: list[int], names: list[str], counts: np.ndarray, record: Record) -> list[int]:
    """The columns that hold numbers, less those of volumes."""
    kept = np.flatnonzero(counts).tolist()
    if record.options.keep_columns or own_measure(table.corner(table.headings)):
        return kept
    volumes = [i for i in kept if is_quantity(names[i])]
    # 'High Turnover' with losses in it is a portfolio.
    volumes = [i for i in volumes if matches(table.grid.take(table.rows, [columns[i]]), r"^-\d?[.,]\d").mean() < 0.1]
    if len(volumes) == len(kept):
        return kept  # The user has said what they are.
    if volumes:
        left = [names[i] for i in volumes]
        record.dropped(f"Left out volumes and sizes, which are not assets: {listed(left)}.", left, "keep_columns")
    return sorted(set(kept) - set(volumes))


def _best_fields(names: list[str], fields: list[str], counts: np.ndarray, record: Record) -> tuple[list[int], str]:
    """For each asset the columns of the best field that it has, and the name of the best field of all."""
    held = np.flatnonzero(counts).tolist()
    # Prices and returns are not mixed, so returns give way to prices that more of the assets have.
    usable = [i for i in held if (role := role_of(fields[i])) and role.usable]
    with_returns, with_prices = ({names[i] for i in usable if is_return(fields[i]) == flag} for flag in (True, False))
    weights = [0 if with_returns < with_prices and is_return(fields[i]) else int(counts[i]) for i in held]
    ranked = rank_fields([fields[i] for i in held], weights, record)
    best: dict[str, str] = {}
    for field in ranked:
        best.update({names[i]: field for i in held if fields[i] == field and names[i] not in best})
    if lesser := [name for name, field in best.items() if field != ranked[0]]:
        sources = listed(f"{name} from {best[name]}" for name in lesser)
        record.warn(f"Assets without {ranked[0]} are read from another field: {sources}.", lesser, "value_column")
        del record.choices["value_column"]
    if lacking := list(dict.fromkeys(names[i] for i in held if names[i] not in best)):
        record.dropped(f"Left out assets without {ranked[0]}: {listed(lacking)}.", lacking, "value_column")
    return [i for i in held if best.get(names[i]) == fields[i]], ranked[0]


def _by_calendar(
    table: Table, columns: list[int], names: list[str], values: np.ndarray, record: Record
) -> list[pd.DataFrame]:
    members: dict[int, list[int]] = {}
    for i, column in enumerate(columns):
        members.setdefault(table.calendar_of(column), []).append(i)
    if len(members) > 1:
        record.guess("Securities have their own columns of dates, and are aligned by date.", "date_column")
    frames = []
    for position, places in members.items():
        days, block = table.days[position], values if len(members) == 1 else values[:, places]
        if (undated := np.isnat(days)).any():
            if (lost := undated & (np.abs(block) > 0).any(axis=1)).any():
                where = f"the first in {table.grid.line} {table.rows[lost.argmax()] + 1:,}"
                record.warn(
                    f"Left out {counted(int(lost.sum()), 'value')} of {names[places[0]]} with no date, {where}."
                )
            days, block = days[~undated], block[~undated]
        frames.append(as_frame(block, days, [names[i] for i in places]))
    return frames
