"""From one table's quotes to valid prices, log returns, levels or changes."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from core.wording import counted, listed
from data.errors import DataError
from data.reading.layout.quotes import Quotes
from data.reading.record import Record
from data.reading.values.behaviour import observe
from data.reading.values.cleaning import blank_out, valid_prices, without_codes, without_return_codes
from data.reading.values.kinds import are_log_prices, decide_kind, is_crsp_price, without_strangers
from data.reading.values.levels import in_own_unit
from data.reading.values.units import as_decimals, says_basis_points


@dataclass(frozen=True)
class Series:
    """Positive prices or log returns; or, if `kind` is levels, the levels or their changes, in `unit`."""

    values: pd.DataFrame
    are_prices: bool
    kind: str = "returns"
    unit: str | None = None


def interpret(quotes: Quotes, record: Record) -> Series:
    values = without_codes(quotes.values, says_basis_points(quotes), record)
    empty = values.isna().all().to_numpy()
    if empty.all():
        raise DataError("Every value in the table is missing. Give a file with prices or returns.")
    if empty.any():
        names = values.columns[empty]
        record.dropped(f"Left out {counted(len(names), 'asset')} with no values: {listed(names)}.", names)
        values = values.loc[:, ~empty]
    if are_log_prices(values, quotes, record):
        record.guess("The heading speaks of log prices, so the values are read as natural logarithms.")
        values = np.exp(values)
    quotes = replace(quotes, values=values)
    seen = observe(values)
    if crsp := is_crsp_price(quotes.heading):
        seen = observe(values.abs())
    kind = decide_kind(quotes, seen, record)
    if kind in ("levels", "changes"):
        values, unit = in_own_unit(quotes, kind, record)
        return Series(values, are_prices=kind == "levels", kind="levels", unit=unit)
    if not quotes.own_measure:
        values = without_strangers(values, kind, seen, record)
    if kind == "prices":
        midpoints = (seen.midpoints | crsp)[quotes.values.columns.get_indexer(values.columns)]
        return Series(valid_prices(values, midpoints, record), are_prices=True)
    if kind == "gross":
        values = (values / 100 if record.options.percent else values) - 1
    else:
        values = as_decimals(values, quotes, record)
    if kind == "log":
        return Series(values, are_prices=False)
    values = without_return_codes(values, record)
    ruined = values.to_numpy() <= -1
    if ruined.sum() > max(5, 0.02 * values.count().sum()):
        names = values.columns[ruined.any(axis=0)]
        message = f"{counted(int(ruined.sum()), 'return')} would be losses of 100% or more"
        if record.options.percent or record.choices.get("percent") or kind == "gross":
            raise DataError(
                f"{message}. If they are basis points, say so in a line above the table. Or read them as changes.",
                option="kind",
                alternatives=["changes"],
            )
        message += ". Read them as percent."
        if 2 * len(names) < values.shape[1]:
            message += f" If only those of {listed(names)} are in percent, bring the file to one unit."
        raise DataError(message, option="percent")
    values = blank_out(values, ruined, "Losses of 100% or more have no log return, and count as missing", record)
    return Series(np.log1p(values), are_prices=False)
