"""From one table of holdings to what becomes of each of its lines."""

import re
from dataclasses import dataclass, replace

import numpy as np

from core.risk import Line, is_cash
from core.wording import listed, shortened
from data.errors import DataError
from data.holdings.amounts import Amounts
from data.holdings.arithmetic import in_proportion, is_whole, known
from data.holdings.columns import Columns
from data.holdings.history import latest
from data.holdings.namesakes import kept_apart
from data.holdings.portfolios import choose_portfolio
from data.holdings.repeats import check_one_book
from data.holdings.securities import Securities, name_column, names_an_option, read_securities
from data.holdings.selection import find_amounts
from data.holdings.sheet import Reading, Sheet
from data.holdings.totals import find_lots, find_totals
from data.reading.cells.numbers import is_missing


@dataclass(frozen=True)
class Lines:
    """`unit` is what the file itself says of its amounts. `relative` ones are under a heading such as Weight."""

    lines: list[Line]
    unit: str | None = None
    relative: bool = False
    per_basis_point: bool = False
    reconciled: bool = False


def read_lines(whole: Sheet, reading: Reading) -> Lines:
    column = name_column(whole, reading)
    current = latest(whole, whole.texts[column], reading)
    earlier = [
        Line(int(whole.numbers[i]), whole.texts[column][i], reason="of an earlier date")
        for i in np.flatnonzero(~current)
    ]
    sheet = whole if current.all() else whole.only(current)
    securities = read_securities(sheet, column, reading)
    columns = Columns(sheet, securities, reading)
    weights, values = find_amounts(columns)
    sizes = max((each.values for each in (values, weights) if each), key=lambda x: np.isfinite(x).sum())

    by_hand = np.array([name in reading.matches for name in securities.names])
    lots = find_lots(sheet, securities, sizes, reading)
    totals = find_totals(securities, np.where(lots, np.nan, sizes), columns.unpriced, reading) & ~by_hand
    counted = ~lots & ~totals & np.isfinite(sizes)
    chosen, add_up = choose_portfolio(sheet, securities, counted, weights, values, reading)
    # An option with a series of its own is named by its terms, where one that has its underlying's name is not.
    own_series = np.array([name in securities.assets and bool(re.search(r"\d.*\D", name)) for name in securities.names])
    options = chosen & securities.option & ~own_series & ~securities.cash
    amounts = _weights_or_values(sheet, weights, values, chosen, add_up or options.any(), reading)
    _check_cells(sheet, securities, amounts, ~lots & ~totals)

    bonds = chosen & securities.bond & np.array([not re.search(r"\d", name) for name in securities.names])
    renamed = kept_apart(sheet, securities, chosen & ~options & ~bonds, reading)
    check_one_book(
        columns, [i for i in np.flatnonzero(chosen & ~options & ~securities.bond).tolist() if i not in renamed]
    )
    lines = []
    for i, (name, amount) in enumerate(zip(securities.names, amounts.values.tolist(), strict=True)):
        description = securities.descriptions[i]
        line = Line(int(sheet.numbers[i]), name, description * (description != name), amount, "holding", "", name)
        if lots[i]:
            line = _left_out(line, "a lot of the position above")
        elif totals[i]:
            line = replace(_left_out(line, ""), outcome="total")
        elif counted[i] and not chosen[i]:
            line = _left_out(line, "in another portfolio")
        elif np.isnan(amount):
            line = line if _lacks_amount(sheet, securities, i) else _left_out(line, "text")
        elif options[i]:
            # A match by hand of its underlying's name or CUSIP must not take the option along.
            line = _left_out(line if names_an_option(name) else replace(line, name=f"{name} (option)"), "an option")
        elif bonds[i]:
            name = f"{name} ({shortened(description, 60) if any(map(str.isdigit, description)) else 'bond'})"
            line = replace(line, name=name, holding=name, reason="a bond, which is not its issuer's share")
        elif i in renamed:
            line = replace(line, name=renamed[i], holding=renamed[i], reason="another security with the same ticker")
        elif securities.cash[i] and not is_cash(name):
            line = replace(line, holding=f"{name} (cash)")
        lines.append(line)

    reading.choices["name_column"] = sheet.title(column)
    reading.choices |= dict(zip(("column", "price_column"), map(sheet.title, amounts.columns), strict=False))
    reading.notes += amounts.notes
    reading.doubts += amounts.doubts
    reconciled = amounts.relative or amounts.unit == "values"
    return Lines([*lines, *earlier], amounts.unit, amounts.relative, amounts.per_basis_point, reconciled)


def _left_out(line: Line, reason: str) -> Line:
    return replace(line, outcome="left out", reason=reason, holding="")


def _weights_or_values(
    sheet: Sheet, weights: Amounts | None, values: Amounts | None, held: np.ndarray, by_value: bool, reading: Reading
) -> Amounts:
    """The weights, which also hold for a part of a fund or for several currencies, unless they are not of this book."""
    if weights is None or values is None:
        return weights or values  # type: ignore[return-value]
    w, v = weights.values[held], values.values[held]
    if by_value or (np.isnan(w) & known(v)).any():
        return values
    if in_proportion(w, v):
        # A broad fund's smallest weights are rounded to nothing.
        if is_whole(np.nansum(w), 0.1) and np.nansum(np.abs(v[w == 0])) > 0.0005 * np.nansum(np.abs(v)):
            return values
        # A short may be given as a positive part of the gross book.
        weights.values[known(values.values) & (values.values < 0) & (weights.values > 0)] *= -1
        return weights
    total = float(np.nansum(w))
    if not is_whole(total, 0.05) and total > (105 if weights.unit == "percent" or np.nanmax(w) > 1.5 else 1.05):
        reading.notes.append(f"{sheet.title(weights.columns[0])} adds up to more than one portfolio.")
        return values
    one, other = (sheet.title(each.columns[0]) for each in (weights, values))
    if not values.doubts and is_whole(np.nansum(w[w > 0])) and is_whole(-np.nansum(w[w < 0])):
        values.doubts.append(f"The amounts are from {other}, since {one} adds up to 100% on each side.")
        return values
    if not values.doubts:
        weights.doubts.append(f"The amounts are from {one}, which is not in proportion to the values from {other}.")
    return weights


def _lacks_amount(sheet: Sheet, securities: Securities, row: int) -> bool:
    """Whether a line without an amount is a holding, which is then reported, or else a title or a footnote."""
    name = securities.names[row]
    figured = any(np.isfinite(figures.values[row]) for figures in sheet.figures.values())
    ticker = bool(re.fullmatch(r"[A-Z0-9./ -]{1,12}", name))
    return not securities.nameless[row] and (name in securities.assets or figured or ticker)


def _check_cells(sheet: Sheet, securities: Securities, amounts: Amounts, held: np.ndarray) -> None:
    """Text that was meant as a number is refused."""
    for column in amounts.columns:
        figures, texts = sheet.figures[column], sheet.texts[column]
        if figures.error:
            raise figures.error
        for row in np.flatnonzero(held & np.isnan(figures.values)):
            text = texts[row]
            meant = securities.names[row] in securities.assets or re.fullmatch(r"\W*[\d.,' ]+\w{0,8}\W*", text)
            if meant and not is_missing(text) and re.search(r"\d", text):
                raise DataError(
                    f"'{text[:40]}' in row {sheet.numbers[row]:,} of the weights is not a number. "
                    "Write it out in digits."
                )
        bare = [
            securities.names[row] for row in np.flatnonzero(held & known(figures.values)) if not _signed(texts[row])
        ]
        if figures.percent and bare and len(amounts.columns) == 1:
            raise DataError(f"Some weights have a percent sign, and {listed(bare, 3)} has none. Write them all alike.")


def _signed(text: str) -> bool:
    return "%" in text or "％" in text
