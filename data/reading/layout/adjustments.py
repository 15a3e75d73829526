"""Closes that come with their adjustment factors in other columns."""

import numpy as np

from data.reading.cells.headings import Role, plain, role_of
from data.reading.cells.numbers import read_numbers
from data.reading.record import Record
from data.reading.tables.table import Table

# The cumulative factors that CRSP and Compustat define for their raw closes, each with its power.
_POWERS = {
    "prc": {"cfacpr": -1},
    "dlyprc": {"dlycumfacpr": -1},
    "mthprc": {"mthcumfacpr": -1},
    "prccd": {"ajexdi": -1, "trfd": 1},
    "prccm": {"ajexm": -1, "trfm": 1},
}
# Vendors define these in opposite ways, and some have applied them already.
_UNDEFINED = ("adjfactor", "adjustmentfactor", "splitfactor", "splitcoefficient", "splitratio", "复权因子")


def adjusted(closes: np.ndarray, assets: np.ndarray, heading: str, table: Table, record: Record) -> np.ndarray:
    """The closes of the table's rows, adjusted where the factors' meaning is certain. `assets` numbers each row's."""
    if role_of(heading) not in (Role.CLOSE, Role.PRICE):
        return closes
    powers = _POWERS.get(plain(heading), {})
    for column in table.numeric:
        name = table.headings[column]
        power = powers.get(plain(name))
        if power is None and plain(name) not in _UNDEFINED:
            continue
        factors = read_numbers(table.grid, table.rows, [column], Record(record.options)).values[:, 0]
        known = np.isfinite(factors) & (factors > 0)
        if len(np.unique(factors[known])) < 2:
            continue
        if power is None:
            record.warn(f"{heading} is not adjusted by {name}. If it is a raw price, give an adjusted one instead.")
            continue
        # An asset that has no factor at all needs none. A hole among its factors is a hole in its prices.
        factors = np.where(known, factors, np.where(np.isin(assets, assets[known]), np.nan, 1.0))
        # A code for a missing price must stay what it is.
        closes = np.where(np.isin(closes, (-66, -77, -88, -99, -999)) & (factors > 0), closes, closes * factors**power)
        record.guess(f"{heading} is {'multiplied' if power > 0 else 'divided'} by its adjustment factor, {name}.")
    return closes
