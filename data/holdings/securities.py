"""What each line of a holdings file is a holding of: its name, and whether it is cash, an option or a bond."""

import re
from dataclasses import dataclass

import numpy as np

from core.risk import is_cash
from data.errors import DataError
from data.holdings.headings import (
    CURRENCIES,
    Field,
    field_of,
    is_account,
    is_description,
    is_portfolio,
    name_rank,
)
from data.holdings.sheet import Reading, Sheet
from data.holdings.tables import DATE
from data.reading.cells.headings import is_date_heading, plain
from data.reading.cells.numbers import is_missing

_TOTAL_WORD = r"(sub|grand)?\W?tota(ls?|le|al|lt)|sum|summe|zwischensumme|gesamt\w*|合计|合計|总计|小计|小計"
_TOTAL = re.compile(rf"(?i)(.*\W)?({_TOTAL_WORD})(\W.*)?|net asset value|(total )?net assets")
_BARE_TOTAL = re.compile(rf"(?i)({_TOTAL_WORD})\W*")
_SECURITY = re.compile(r"(?i)\b(se|s\.?a|inc|plc|ltd|corp|etf|return|stock market|bond market)\b")
_OPTION_KIND = re.compile(
    r"(?i)(.*, )?((equity|index|stock|and|listed|futures?|long|short|put|call) )*"
    r"(options?|optionen|opt|optn|fop|puts?|calls?|warrants?|optionsscheine?)( ?[-(].*)?"
)
_OPTION_NAME = re.compile(
    r"(?i).*\d{6}[CP]\d[\d.]*|(call|put)\b(?!.*\b(etf|fund)\b).*\d.*|\S+ (put|call)s?"
    r"|.*\d.*[\d ] ?(put|call)( .*\d.*)?|.*\d.*[ /-].*\d [CP]|.*\d[/ -]\S*\d [CP] ?\d[\d.]*( equity| index)?"
)
_BOND_KIND = re.compile(r"(?i)(.*\W)?(bonds?|fixed income|treasur(y|ies)|gilts?|notes?|anleihen?|obligations?)(\W.*)?")
# A coupon and a maturity, such as 3.85% 2043 or 3.85 05/04/43.
_BOND_NAME = re.compile(
    r"(?i).*(\d ?%.*(\b20\d\d|\d[/-] ?\d)|\d(\.\d+| \d/\d)? (due )?\d\d?/(\d\d?/)?\d{2,4}\b|\bdue\b.*\d\d).*"
)
_ISSUERS_BOND = re.compile(r"(?i)prn|(corporate|corp|convertible) (bond|note)")
_CURRENCY = re.compile(f"(?i){CURRENCIES}")
_FUTURE_KIND = re.compile(r"(?i)fut|futures?")
_CASH_FUND = re.compile(r"(?i)\b(mmkt|mm|sweep|fdic|deposit|settlement fund|core account)\b")


@dataclass(frozen=True)
class Securities:
    """For each line, a name and a description, with flags for what it is. `column` is that of the names.

    `assets` has the panel's asset for each name that is one. A line is `nameless` if it had to borrow its name, and
    `called_total` if some cell says so. A `bond` has a coupon or a maturity, where a fund may be `called_bond` too.
    """

    column: int
    names: list[str]
    descriptions: list[str]
    assets: dict[str, str]
    nameless: np.ndarray
    called_total: np.ndarray
    cash: np.ndarray
    option: np.ndarray
    bond: np.ndarray
    called_bond: np.ndarray
    future: np.ndarray

    @property
    def plain(self) -> np.ndarray:
        """The lines that are, on the face of it, no totals."""
        return np.asarray(~self.called_total & (~self.nameless | self.cash))


def name_column(sheet: Sheet, reading: Reading) -> int:
    """The column that names the most of the panel's assets, or else the one most like names."""

    def merit(i: int) -> tuple[int, ...]:
        heading, names = sheet.headings[i], set(filter(None, sheet.texts[i]))
        rank = name_rank(heading)
        found = len(set(reading.found(names).values()))
        # By chance, a count of shares may be a code, and a class of share a ticker.
        currencies = field_of(heading) is Field.CURRENCY or all(map(_CURRENCY.fullmatch, names - {"GBX"}))
        if rank is None and (4 * found < len(names) or currencies) and any(ranks):
            found = 0
        found = 0 if "underlying" in heading.casefold() and len(ranks) > 1 else found
        varied = len(names) > 1 and not is_account(heading)
        return found, rank is not None or i in sheet.worded, varied, -(99 if rank is None else rank), len(names), -i

    codes = [
        i
        for i in sheet.numeric
        if field_of(sheet.headings[i]) is None
        and (name_rank(sheet.headings[i]) is not None or all(map(str.isalnum, filter(None, sheet.texts[i]))))
    ]
    columns = {sheet.title(i): i for i in sorted([*sheet.worded, *codes]) if not is_date_heading(sheet.headings[i])}
    ranks = [i + 1 for i in columns.values() if name_rank(sheet.headings[i]) is not None]
    if (chosen := reading.chosen("name_column", columns, "column of names")) is not None:
        return columns[chosen]
    if not columns:
        raise DataError("The weights have no names beside them. Give a name and a number on each line.")
    return max(columns.values(), key=merit)


def read_securities(sheet: Sheet, column: int, reading: Reading) -> Securities:
    others = [i for i in sheet.worded if i != column]
    naming = [i for i in others if name_rank(sheet.headings[i]) is not None and not is_portfolio(sheet.headings[i])]
    described = next((i for i in naming if is_description(sheet.headings[i])), None)
    kinds = [i for i in others if i not in naming and not is_account(sheet.headings[i])]
    descriptions = [""] * len(sheet.rows) if described is None else sheet.texts[described]
    given = ["" if re.fullmatch(r"[-–— ]*|null|N/A|n/a", name) else name for name in sheet.texts[column]]
    assets = reading.found(given)
    for i in () if "name_column" in reading.asked else naming:
        found = reading.found(sheet.texts[i])
        spare = {name for name, asset in found.items() if asset not in assets.values()}
        if "underlying" not in sheet.headings[i].casefold():
            pairs = zip(given, sheet.texts[i], strict=True)
            given = [other if name not in assets and other in spare else name for name, other in pairs]
            assets = reading.found(given)
    # Some brokers call every holding of a cash account "Cash", and so may the account's name.
    held = [row for row, name in enumerate(given) if name in assets and not is_cash(name)]
    of_accounts = [
        i
        for i in others
        if "Margin" in sheet.texts[i]
        or any(sheet.texts[i][row] == "Cash" for row in held)
        or (is_account(sheet.headings[i]) and not any(map(_BARE_TOTAL.fullmatch, sheet.texts[i])))
    ]
    kinds, others = ([i for i in each if i not in of_accounts] for each in (kinds, others))
    prices = [sheet.figures[i].values for i in sheet.headed(Field.PRICE) if i in sheet.numeric][:1]
    lines = []
    for row, (name, description) in enumerate(zip(given, descriptions, strict=True)):
        words = [sheet.texts[i][row][:200] for i in kinds]
        cells = [text for i in (*naming, *others) if not is_missing(text := sheet.texts[i][row][:200])]
        # A spreadsheet's last row may add up every column, the prices too.
        summed = row == len(given) - 1 and not description and _BARE_TOTAL.fullmatch(name)
        price = prices[0][row] if prices and not summed else np.nan
        lines.append(_line(name, description[:200], words, cells, sheet.sections[row], price, name in assets))
    names, *flags = zip(*lines, strict=True)
    nameless, total, cash, option, bond, called_bond, future = map(np.array, flags)
    option |= _filled(sheet, r"strike(price)?|putcall|callput|putorcall|optiontype")
    bond |= _filled(sheet, r"coupon(rate)?|maturity(date)?", column) & ~option
    names_or_rows = [name or f"line {number}" for name, number in zip(names, sheet.numbers, strict=True)]
    return Securities(
        column, names_or_rows, descriptions, assets, nameless, total, cash, option, bond, called_bond, future
    )


def _line(
    given: str, description: str, kinds: list[str], cells: list[str], section: str, price: float, matched: bool
) -> tuple[str, bool, bool, bool, bool, bool, bool, bool]:
    """The line's name and flags. `kinds` are its cells that name nothing, such as its class of asset."""
    telling = [cell for cell in cells if not _CURRENCY.fullmatch(cell)]
    borrowed = [cell for cell in telling if is_cash(cell) or _BARE_TOTAL.fullmatch(cell)]
    name = given or (description if not is_missing(description) else "".join(borrowed[:1]))
    priced, short = price > 0, name[:200]
    total = any(map(_BARE_TOTAL.fullmatch, kinds)) or (not given and any(map(_BARE_TOTAL.fullmatch, cells)))
    total |= not matched and not priced and bool(_TOTAL.fullmatch(short)) and not _SECURITY.search(short)
    total |= not name and any(map(_TOTAL.fullmatch, cells))
    cash = any(is_cash(cell) or (price == 1 and _CASH_FUND.search(cell)) for cell in telling)
    cash = cash and (price == 1 or not (priced or _SECURITY.search(description)))
    cash = not matched and (cash or (is_cash(name) and not (priced and _SECURITY.search(short))))
    option = any(map(_OPTION_KIND.fullmatch, (*kinds, section))) or any(
        map(_OPTION_NAME.fullmatch, (short, description))
    )
    fund = re.search(r"(?i)\b(etf|fund|ucits|ishares|trust)\b", " ".join((description, *kinds)))
    bond = not option and not fund and any(map(_BOND_NAME.fullmatch, (short, description, *kinds)))
    bond |= not fund and any(map(_ISSUERS_BOND.fullmatch, kinds))
    called_bond = not fund and any(map(_BOND_KIND.fullmatch, (*kinds, section)))
    future = any(map(_FUTURE_KIND.fullmatch, kinds))
    return name, not name or bool(DATE.fullmatch(name)), total, cash, option, bond, called_bond, future


def names_an_option(name: str) -> bool:
    return bool(_OPTION_NAME.fullmatch(name[:200]))


def _filled(sheet: Sheet, heading: str, but: int | None = None) -> np.ndarray:
    """The lines that have something other than zero or "none" under such a heading."""
    filled = np.zeros(len(sheet.rows), dtype=bool)
    for i, texts in enumerate(sheet.texts):
        if i != but and re.fullmatch(heading, plain(sheet.headings[i])):
            filled |= [bool(re.search(r"[1-9]|^(?i:[cp]|puts?|calls?)$", text)) for text in texts]
    return filled
