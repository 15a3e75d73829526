"""Signs that a table is more, or less, than one book at one date."""

import re

from core.wording import listed
from data.holdings.columns import Columns

_ANOTHER_ASSET = re.compile(r"(?i)underl|bench|index|hedge|proxy|curr|ccy|rating|class|grade")


def check_one_book(columns: Columns, held: list[int]) -> None:
    """`held` are the lines that are added up."""
    _check_prices(columns, held)
    _check_copies(columns, held)
    _check_second_list(columns)


def _check_prices(columns: Columns, held: list[int]) -> None:
    """One book at one date has one price for each security."""
    if columns.price is None:
        return
    prices: dict[tuple[str, str], list[float]] = {}
    for i in held:
        if (price := columns.numbers[columns.price][i] * columns.currencies.scales[i]) > 0:
            prices.setdefault((columns.securities.names[i], columns.currencies.codes[i]), []).append(price)
    if unlike := [name for (name, _), found in prices.items() if max(found) > 1.02 * min(found)]:
        columns.reading.doubts.append(
            f"The lines of {listed(unlike, 3)} have different prices, and are added up. Check that they are held "
            "together, and are not trades or holdings at different dates."
        )


def _check_copies(columns: Columns, held: list[int]) -> None:
    """A report may list its largest holdings again."""
    sheet, titles = columns.sheet, dict[tuple[str, ...], str]()
    copies = [
        columns.securities.names[i]
        for i in held
        if titles.setdefault(tuple(texts[i] for texts in sheet.texts), sheet.sections[i]) != sheet.sections[i]
        and not columns.securities.cash[i]
    ]
    if copies:
        columns.reading.doubts.append(
            f"The same line of {listed(dict.fromkeys(copies), 3)} stands in two tables, and counts twice. "
            "Remove one if it is a copy."
        )


def _check_second_list(columns: Columns) -> None:
    """Longs and shorts are often listed side by side."""
    sheet, own = columns.sheet, set(columns.securities.assets.values())
    if "name_column" in columns.reading.asked:
        return
    for i in sheet.worded:
        if i + 1 not in sheet.numeric or _ANOTHER_ASSET.search(sheet.headings[i]) or i == columns.securities.column:
            continue
        names = [name for name in sheet.texts[i] if name]
        others = [name for name, asset in columns.reading.found(names).items() if asset not in own]
        if 2 * len(others) > len(names):
            columns.reading.doubts.append(
                f"{sheet.title(i)} names other assets, which are not read: {listed(others, 3)}. If you hold them, "
                "put all the holdings in one list."
            )
