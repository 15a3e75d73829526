"""From the columns of a list of holdings to a name and an amount for each line."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from core.risk import is_cash
from core.symbols import match_assets
from core.wording import listed
from data.errors import DataError
from data.holdings.columns import AMOUNTS, Field, field_of, is_aside, name_rank
from data.holdings.sheet import Sheet
from data.reading.cells.headings import is_date_heading
from data.reading.cells.numbers import is_missing
from data.reading.options import ReadOptions
from data.reading.record import Record

_TOTAL = re.compile(r"(?i)(.*\W)?((sub|grand)?\W?totals?|sum|summe|gesamt|合计|合計)(\W.*)?|net asset value")
_SECURITY = re.compile(r"(?i)\b(se|s\.?a|inc|plc|ltd|corp|etf|return|stock market|bond market)\b")
_PER_BASIS_POINT = re.compile(r"(?i)(dv|pv|cs)01|bpv|pvbp|per (bp|basis)")
_SHORT = ("short", "s", "sell", "sld")


@dataclass(frozen=True)
class Lines:
    """`unit` is what the file itself says of its amounts. `relative` ones are under a heading such as Weight."""

    pairs: list[tuple[str, float]]
    unit: str | None
    relative: bool
    per_basis_point: bool = False


def read_lines(sheet: Sheet, spellings: Mapping[str, str], column: str | None, record: Record) -> Lines:
    """`spellings` are the panel's assets by name and label, which pick out the column of names."""
    names_at = _name_column(sheet, spellings)
    amounts, unit, heading = _amounts(sheet, names_at, column, record)
    for at in sheet.headed(Field.SIDE)[:1]:
        short = np.array([text.casefold() in _SHORT for text in sheet.texts(at)])
        if (amounts[short] > 0).any():
            record.guess(f"Lines that {sheet.title(at)} marks as short are negative.")
        amounts = np.where(short, -np.abs(amounts), amounts)
    columns = [sheet.texts(i) for i in range(len(sheet.headings)) if i != names_at and not sheet.is_numeric(i)]
    pairs: list[tuple[str, float]] = []
    totals = []
    for i, (given, amount) in enumerate(zip(sheet.texts(names_at), amounts, strict=True)):
        others = [texts[i] for texts in columns if texts[i]]
        name = given if given.strip("-–— ") else next((text for text in others if is_cash(text)), "".join(others[:1]))
        so_far = sum(value for _, value in pairs if value == value) if not name else np.nan
        if name not in spellings and _TOTAL.fullmatch(name) and not is_cash(name) and not _SECURITY.search(name):
            totals.append(name)
        elif np.isclose(amount, so_far, rtol=1e-3):
            totals.append(f"row {sheet.rows[i] + 1}")
        elif not np.isnan(amount) or (name == given and 0 < len(given.strip("-:")) < 40):
            pairs.append((name or f"row {sheet.rows[i] + 1}", float(amount)))
    if totals:
        record.dropped(f"Left out as totals: {listed(totals, 5)}.")
    return Lines(pairs, unit, field_of(heading) is Field.WEIGHT, bool(_PER_BASIS_POINT.search(heading)))


def _name_column(sheet: Sheet, spellings: Mapping[str, str]) -> int:
    def merit(i: int) -> tuple[int, bool, int, int]:
        rank, texts = name_rank(sheet.headings[i]), sheet.texts(i)
        found = len(set(match_assets(texts, spellings, {}).values()))
        if sheet.is_numeric(i) and (field_of(sheet.headings[i]) or not all(map(str.isdecimal, filter(None, texts)))):
            return -1, False, 0, -i
        return found, rank is not None or not sheet.is_numeric(i), -(99 if rank is None else rank), -i

    used = [i for i, heading in enumerate(sheet.headings) if any(sheet.texts(i)) and not is_date_heading(heading)]
    best = max(used, key=merit, default=None)
    if best is None or merit(best)[0] < 0:
        raise DataError("The weights have no names beside them. Give a name and a number on each line.")
    return best


def _amounts(sheet: Sheet, names_at: int, column: str | None, record: Record) -> tuple[np.ndarray, str | None, str]:
    """The amounts, their unit if the file gives it, and their heading."""
    numeric = [i for i in range(len(sheet.headings)) if i != names_at and sheet.is_numeric(i)]
    titles = {sheet.title(i): i for i in numeric}
    fields = {i: field_of(sheet.headings[i]) for i in numeric}
    headed = sorted((i for i in numeric if fields[i] in AMOUNTS), key=lambda i: _preference(sheet.headings[i]))
    quantity, price = ([i for i in numeric if fields[i] is field] for field in (Field.QUANTITY, Field.PRICE))
    if price and not quantity:
        quantity = [i for i in headed if fields[i] is Field.POSITION]
    headed = [i for i in headed if i not in quantity]
    if column is not None:
        if column not in titles:
            raise _choice(f"The weights have no column of numbers named {column}.", titles)
        at = titles[column]
    elif quantity and price and all(is_aside(sheet.headings[i]) for i in headed):
        record.guess(f"Market values are {sheet.title(quantity[0])} times {sheet.title(price[0])}.")
        _check_currency(sheet, record)
        return _read(sheet, quantity[0], record)[0] * _read(sheet, price[0], record)[0], "values", ""
    elif headed:
        at = headed[0]
    elif quantity:
        raise DataError(
            f"{sheet.title(quantity[0])} counts shares, which says nothing of their worth. "
            "Add a column of prices, market values or weights."
        )
    else:
        plain = [i for i in numeric if fields[i] is None and not _only_counts(sheet, i, len(numeric))]
        if len(plain) != 1:
            raise _choice("It is not clear which column holds the weights.", titles)
        at = plain[0]
    best = at in headed and column is None
    if rivals := [sheet.title(i) for i in headed if best and i != at and _ties(sheet, i, at)]:
        record.warn(f"The amounts are from {sheet.title(at)}, and not from {listed(rivals, 3)}.")
    elif len(numeric) > 1:
        record.guess(f"The amounts are from {sheet.title(at)}.")
    if best and fields[at] is Field.POSITION:
        record.warn(f"{sheet.title(at)} is taken to be each holding's worth, and not a number of shares.")
    values, percent = _read(sheet, at, record)
    if fields[at] in (Field.VALUE, Field.AMOUNT):
        _check_currency(sheet, record)
    # Under a heading with %, a spreadsheet may still hold fractions.
    percent |= (
        "%" in sheet.headings[at] and np.nansum(values) > 1.05 and np.nanmax(values) > 1 and not np.nanmin(values) < 0
    )
    money = fields[at] is Field.VALUE or any(re.search("[$€£¥]", text) for text in sheet.texts(at))
    return values, "percent" if percent else "values" if money else None, sheet.headings[at]


def _preference(heading: str) -> tuple[bool, int, bool]:
    return is_aside(heading), AMOUNTS.index(field_of(heading)), "local" in heading.casefold()


def _ties(sheet: Sheet, one: int, other: int) -> bool:
    return _preference(sheet.headings[one]) == _preference(sheet.headings[other])


def _read(sheet: Sheet, column: int, record: Record) -> tuple[np.ndarray, bool]:
    """The amounts as written, and whether they have percent signs. Text that is no number is refused."""
    texts = sheet.texts(column)
    # Dollars and pounds settle what 45,000 is, unless the cells show a decimal comma.
    anglo = any(re.search("[$£]", text) for text in texts) and not any(
        re.search(r",\d\d?(?!\d)", text) for text in texts
    )
    numbers = sheet.numbers(column, replace(record, options=ReadOptions(decimal="point")) if anglo else record)
    values, percent = numbers.values[:, 0].copy(), bool(numbers.percent_signs[0])
    for row, text, value in zip(sheet.rows, texts, values, strict=True):
        if np.isnan(value) and not is_missing(text) and re.search(r"\d", text):
            raise DataError(f"'{text[:40]}' in row {row + 1:,} of the weights is not a number. Write it out in digits.")
    signed = np.array(["%" in text or "％" in text for text in texts])
    if percent and (values[~signed & ~np.isnan(values)] != 0).any():
        raise DataError("Some weights have a percent sign and some have none. Write them all alike.")
    return np.round(values * 100, 10) if percent else values, percent


def _only_counts(sheet: Sheet, column: int, n_numeric: int) -> bool:
    """Whether a column beside other numbers just numbers the lines."""
    texts = sheet.texts(column)
    return n_numeric > 1 and any(texts == [str(start + i) for i in range(len(texts))] for start in (0, 1))


def _check_currency(sheet: Sheet, record: Record) -> None:
    for at in sheet.headed(Field.CURRENCY)[:1]:
        if len(found := sorted({text for text in sheet.texts(at) if not is_missing(text)})) > 1:
            record.warn(f"The holdings are in {listed(found, 4)}, and their values are taken to be in one currency.")


def _choice(cause: str, titles: Mapping[str, int]) -> DataError:
    remedy = f"Choose from {listed(titles)}, or head it Weight." if titles else "Add a column of numbers."
    return DataError(f"{cause} {remedy}", option="column", alternatives=titles)
