"""Whether returns are in decimals, percent or basis points."""

import numpy as np
import pandas as pd

from core.wording import listed
from data.errors import AmbiguousError
from data.reading.cells.rates import BASIS_POINTS, PERCENT
from data.reading.layout.quotes import Quotes
from data.reading.record import Record
from data.returns import step_in_days

# A day's typical move is 0.002 to 0.03 as a decimal, and so 0.2 to 3 in percent. The line runs between the two.
_DAILY_LINE = 0.07


def as_decimals(returns: pd.DataFrame, quotes: Quotes, record: Record) -> pd.DataFrame:
    if quotes.own_measure and not record.options.percent:
        record.choose("percent", False)
        return returns
    bare = ~returns.columns.isin(quotes.in_percent)
    if not bare.any():
        record.choose("percent", True, "The returns are in percent, as their signs show.")
        return returns
    sizes = returns.abs().where(returns != 0).median().to_numpy()
    known = sizes[bare & (sizes > 0)]
    typical = float(np.median(known)) if len(known) else 0.0
    line = _DAILY_LINE * step_in_days(returns.index) ** 0.3
    percent = record.options.percent
    if says_basis_points(quotes):
        if percent is None and typical > line:
            text = f"The returns are read as basis points, as the heading says: a typical move is {typical / 1e4:.2%}."
            record.guess(text, "percent")
            return returns / np.where(bare, 10_000, 1)
        record.warn("The heading speaks of basis points, but the returns are not read as such.", option="percent")
    elif percent is not False and _like_basis_points(returns.loc[:, bare].to_numpy(), typical, line):
        text = f"A typical return of {typical:.3g} is read as percent, but may be in basis points."
        record.warn(f"{text} If so, put 'basis points' in a line above the table.")
    if percent is None:
        percent = _guess(returns.loc[:, bare].to_numpy(), typical, line, quotes, record)
    unit = "in percent" if percent else "decimals"
    example = f"a typical move is {typical / 100 if percent else typical:.2%}"
    record.choose("percent", percent, f"The returns are read as {unit.removeprefix('in ')}, so {example}.")
    if percent != (typical > line) and not line / 3 < typical < 3 * line and typical:
        record.warn(f"The returns are read as {unit.removeprefix('in ')}, but then {example}.", option="percent")
    apart = (sizes < typical / 30) & (sizes < line) if percent else (sizes > 15 * typical) & (sizes > line)
    if len(known) and not apart.any():  # With half of the columns in each unit, the typical size is neither.
        apart = (sizes > 50 * known.min()) & (sizes > line) & (known.min() < line / 3)
    if len(names := returns.columns[bare & apart]):
        record.warn(f"Some columns may be in other units than the rest, by their size: {listed(names)}.", names)
    return returns / np.where(bare, 100, 1) if percent else returns


def says_basis_points(quotes: Quotes) -> bool:
    return bool(BASIS_POINTS.search(quotes.about)) or any(all(map(BASIS_POINTS.search, row)) for row in quotes.legend)


def _like_basis_points(x: np.ndarray, typical: float, line: float) -> bool:
    """Larger than nearly all markets' moves in percent, or whole numbers."""
    x = x[-200:][np.isfinite(x[-200:])]
    return typical > 25 * line or (typical > line and bool((x == np.round(x)).all()))


def _guess(x: np.ndarray, typical: float, line: float, quotes: Quotes, record: Record) -> bool:
    if typical > 200 * line:
        raise AmbiguousError(
            f"A typical value is {typical:.3g}, too large for a return even in percent. If these are basis points, "
            "say so in a line above the table. Convert price changes to returns, or say that these are in percent.",
            option="percent",
        )
    headed = bool(PERCENT.search(f"{quotes.title} {quotes.heading}"))
    if headed and line / 5 < typical < line:
        record.warn("The returns are small for percent, but the heading says that they are.", option="percent")
        return True
    if not line / 2.5 < typical < 2 * line:
        if headed and typical < line:
            record.warn("The heading speaks of percent, but the returns have the size of decimals.", option="percent")
        return typical > line
    if headed or (x < -1).mean() > 0.002:
        return True
    record.warn(
        f"A typical return of {typical:.2g} is large for a decimal and small for a percentage. Check the unit.",
        option="percent",
    )
    return typical > line
