"""One security's open, high, low and close, known by their order alone. They would pass for four assets."""

from dataclasses import replace
from itertools import permutations

import numpy as np

from data.errors import AmbiguousError, DataError
from data.reading.cells.numbers import read_numbers
from data.reading.layout.identifiers import Identifier
from data.reading.record import Record
from data.reading.tables.table import Table

_ROWS = 300


def choose_unheaded_close(table: Table, identifier: Identifier | None, record: Record) -> None:
    """Take the close as the value column where bars have no headings, as in MetaTrader's files."""
    columns = [i for i in table.numeric if not table.headings[i] and not (identifier and i == identifier.column)]
    options = record.options
    if not 4 <= len(columns) <= 12 or options.layout == "wide" or options.value_column or len(table.days) > 1:
        return
    rows = table.rows[identifier.codes == 0] if identifier else table.rows
    try:
        x = read_numbers(table.grid, rows[-5_000:], columns, Record(options)).values
    except DataError:
        return  # The reading proper will say why.
    held = np.isfinite(x).any(axis=0)
    x, columns = x[:, held], np.array(columns)[held]
    x = x[np.isfinite(x).all(axis=1)]
    days = table.days[table.date_position]
    if not (found := _find_bars(x[::-1] if days[0] > days[-1] else x)) or "Open" not in found:
        return
    close = columns[found.get("Adj Close", found["Close"])]
    record.options = replace(options, value_column=f"column {close + 1}")
    record.guess(
        "The columns have no headings, and are read as a security's open, high, low and close. The values come from "
        f"column {close + 1}.",
        "value_column",
    )


def refuse_unnamed_bars(values: np.ndarray, names: list[str]) -> None:
    """Under headings that are not known, only the user can say which column is the close."""
    if 3 <= len(names) <= 12 and _find_bars(values[np.isfinite(values).all(axis=1)]):
        raise AmbiguousError(
            "The columns look like one security's open, high, low and close. Choose the value column, or set "
            "the layout to wide if they are assets.",
            option="value_column",
            alternatives=names,
        )


def _find_bars(x: np.ndarray) -> dict[str, int]:
    """The places of the high and the low, and of the open and the close if both are there."""
    if len(x) < 10:
        return {}
    x = x[:_ROWS] if len(x) <= 2 * _ROWS else np.vstack([x[:_ROWS], x[-_ROWS:]])
    near = (np.abs(x[:, :, None] - x[:, None, :]) <= 0.15 * x[:, None, :]).mean(axis=0) > 0.8
    # Vendors' bars have a faulty row or two.
    above = ((x[:, :, None] >= x[:, None, :]).mean(axis=0) >= 0.99) & near & (np.ptp(x, axis=0) > 0)
    np.fill_diagonal(above, False)
    for high, low in np.argwhere(above):
        inside = np.flatnonzero(above[high] & above[:, low])
        ranged = x[x[:, high] > x[:, low]]
        if not len(inside) or (len(ranged) < 10 and (len(inside) < 2 or x.shape[1] > 7)):
            continue
        # The open and the close cross every few days, within a range no wider than a few days' moves.
        move = max(np.abs(np.diff(x[:, high])).mean(), 1e-300)
        spread = np.median(x[:, high] - x[:, low]) / move
        if len(inside) == 1:
            # Only a long stretch within a tight range tells such bars from assets that happen to keep their order.
            if x.shape[1] <= 4 and len(x) >= 60 and spread < 3:
                return {"High": high, "Low": low}
            continue
        crossings = np.diff(np.sign(ranged[:, inside[0]] - ranged[:, inside[1]])).astype(bool)
        if spread < 6 and (len(ranged) < 10 or crossings.mean() > 0.25):
            return {"High": high, "Low": low, **_open_and_close(x, inside[:2], [high, low])}
    return {}


def _open_and_close(x: np.ndarray, pair: np.ndarray, others: list[int]) -> dict[str, int]:
    """A day opens near the last close. An adjusted close is a further column that keeps its ratio to the close."""
    first, close = min(permutations(pair), key=lambda p: np.abs(x[1:, p[0]] - x[:-1, p[1]]).mean())
    found = {"Open": first, "Close": close}
    for i in sorted(set(range(x.shape[1])) - {*pair, *others}):
        if (x[:, [i, close]] > 0).all():
            ratio, own = (np.median(np.abs(np.diff(np.log(y)))) for y in (x[:, i] / x[:, close], x[:, close]))
            if ratio < 0.05 * own:
                found["Adj Close"] = i
    return found
