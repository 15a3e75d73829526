"""Assets whose names are also those of fields, such as the tickers OPEN, LOW and RET."""

import re
from itertools import combinations

import numpy as np

from core.wording import listed
from data.errors import DataError
from data.reading.cells.headings import Role, could_be_asset, role_of
from data.reading.cells.numbers import read_numbers
from data.reading.record import Record
from data.reading.tables.table import Table


def are_assets(table: Table, columns: list[int], headings: list[str], record: Record) -> bool:
    """Whether columns that are headed like one security's fields move like several securities."""
    roles = [role_of(heading) for heading in headings]
    if len(columns) < 2 or {Role.OPEN, Role.HIGH, Role.LOW, Role.CLOSE} <= set(roles):
        return False
    try:
        x = read_numbers(table.grid, table.rows[-250:], columns, Record(record.options)).values
    except DataError:
        return False  # The reading proper will say why.
    x = x[:, np.isfinite(x).sum(axis=0) > len(x) / 2]
    x = x[np.isfinite(x).all(axis=1)]
    if len(x) < 15 or x.shape[1] < 2 or not (_are_separate_prices(x) or _are_separate_returns(x, roles)):
        return False
    if len(columns) > 2 and all(re.fullmatch(r"[A-Z.]{1,5}", text) or could_be_asset(text) for text in headings):
        named = [heading for heading, role in zip(headings, roles, strict=True) if role]
        record.warn(f"Each column is read as an asset, {listed(named)} too, since they move apart.", named, "layout")
        return True
    record.warn(
        f"The columns {listed(headings)} are read as one security's figures, but move like separate assets. Set the "
        "layout to wide if they are.",
        option="layout",
    )
    return False


def _are_separate_prices(x: np.ndarray) -> bool:
    if (x <= 0).any():
        return False
    logs = np.log(x)
    moves = np.median(np.abs(np.diff(logs, axis=0)), axis=0)
    if not ((moves > 0) & (moves < 0.1)).all():
        return False
    # The ratio of two prices of one security stays put, or comes back at once. That of two securities wanders.
    for i, j in combinations(range(x.shape[1]), 2):
        ratio = logs[:, i] - logs[:, j]
        step = np.median(np.abs(np.diff(ratio)))
        if step < 0.1 * moves[i] or np.median(np.abs(ratio[8:] - ratio[:-8])) < 1.4 * step:
            return False
    return True


def _are_separate_returns(x: np.ndarray, roles: list[Role | None]) -> bool:
    """One security's return may come with its twin without dividends, a change in price and the market's return."""
    if ((x < 0).mean(axis=0) < 0.15).any() or (x.std(axis=0) == 0).any():
        return False
    if all(role and (role.is_return or role is Role.OTHER) for role in roles):
        return False
    return bool(np.triu(np.corrcoef(x.T), 1).max() < 0.98)
