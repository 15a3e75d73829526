"""The reader's steps, in order."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from data.errors import DataError
from data.panel import Panel
from data.reading.cells.date_spelling import split_date
from data.reading.cells.dates import resolve_dates
from data.reading.cells.headings import as_name
from data.reading.cells.numbers import read_numbers
from data.reading.files.formats import read_grids
from data.reading.files.sources import Budget, Source, load
from data.reading.options import parse_options
from data.reading.record import Record
from data.suspects import find_suspects, suspect_notes


def read_panel(sources: Source | Iterable[Source], **overrides: Any) -> Panel:
    """Read a wide table of prices or returns. The keywords are the fields of `ReadOptions`."""
    record = Record(parse_options(overrides))
    file, *others = [
        f for s in (sources if isinstance(sources, list | tuple) else [sources]) for f in load(s, Budget())
    ]
    grid = next(iter(read_grids(file.content, record).values()))
    head, rows = grid.used_rows[0], grid.used_rows[1:]
    texts, codes = grid.distinct(rows, 0)
    written = [date for text in texts if (date := split_date(text))]
    if others or len(written) < max(len(rows), 2):
        raise DataError("Give one table with a row for each date, the dates first, and a column for each asset.")
    days = pd.DatetimeIndex(resolve_dates(texts, written, record)[0][codes]).as_unit("us")
    numbers = read_numbers(grid, rows, range(1, grid.width), record).values
    values = pd.DataFrame(numbers, days, [as_name(name) for name in grid.row(head)[1:]]).sort_index()
    guess = "log" if "log" in grid.row(head)[0].lower() else "simple" if (numbers < 0).any() else "prices"
    kind = record.options.kind or guess
    record.choose("kind", kind, f"The values are read as {kind}.")
    returns = np.log(values).diff().iloc[1:] if kind == "prices" else values if kind == "log" else np.log1p(values)
    suspects = find_suspects(returns)
    notes = (*record.notes, *suspect_notes(suspects))
    prices = values if kind == "prices" else None
    return Panel(returns, notes, file.stem, suspects=suspects, choices=record.choices, prices=prices)
