"""Accounts, which add up by value, and alternative portfolios, of which one is chosen."""

from dataclasses import dataclass

import numpy as np

from core.wording import listed
from data.errors import AmbiguousError
from data.holdings.amounts import Amounts
from data.holdings.arithmetic import is_whole
from data.holdings.headings import is_account, is_portfolio
from data.holdings.securities import Securities
from data.holdings.sheet import Reading, Sheet

ALL = "*"


@dataclass(frozen=True)
class Grouping:
    """A key for each line. If the groups are `whole`, the weights of each add up to one portfolio."""

    heading: str
    keys: np.ndarray
    whole: bool


def choose_portfolio(
    sheet: Sheet,
    securities: Securities,
    held: np.ndarray,
    weights: Amounts | None,
    values: Amounts | None,
    reading: Reading,
) -> tuple[np.ndarray, bool]:
    """The lines of the portfolio to read, and whether they are several accounts that must be added by value."""
    grouping = _grouping(sheet, securities, held, weights, values)
    names = list(dict.fromkeys(grouping.keys[held].tolist())) if grouping else []
    can_add = values is not None and (values.unit == "values" or not (grouping and grouping.whole))
    chosen = reading.chosen("portfolio", [*([ALL] if names and can_add else []), *names], "portfolio")
    if grouping is None:
        return held, False
    if chosen is None and (not can_add or is_portfolio(grouping.heading)):
        together = f", or {ALL} to add them by value" if can_add else ""
        raise AmbiguousError(
            f"The file holds {len(names):,} portfolios. Choose one of {listed(names)}{together}.",
            option="portfolio",
            alternatives=reading.alternatives["portfolio"],
        )
    reading.choices["portfolio"] = chosen or ALL
    if chosen not in (None, ALL):
        reading.notes.append(f"Used only the lines of {chosen}.")
        return held & (grouping.keys == chosen), False
    said = reading.notes if chosen or is_account(grouping.heading) or not grouping.heading else reading.doubts
    said.append(f"Added up {listed(names, 4)} by value, as accounts of one owner.")
    return held, True


def _grouping(
    sheet: Sheet, securities: Securities, held: np.ndarray, weights: Amounts | None, values: Amounts | None
) -> Grouping | None:
    """The column, or the titles, under which the weights add up to a whole several times; or else one so headed."""
    parts = weights or (values if values and values.unit is None else None)
    x = np.nan_to_num(parts.values[held]) if parts else np.zeros(held.sum())
    used = {securities.column, *(i for each in (weights, values) if each for i in each.columns)}
    columns = [
        (top, texts) for i, (top, texts) in enumerate(zip(sheet.headings, sheet.texts, strict=True)) if i not in used
    ]
    found = []
    for heading, texts in (*columns, ("", sheet.sections)):
        keys = _carried_down(texts)
        groups, codes = np.unique(keys[held], return_inverse=True)
        names = np.array(securities.names)[held]
        several_names = len(set(zip(codes, names, strict=True))) > len(groups)
        if len(groups) < 2 or not (several_names or is_account(heading)):
            continue
        sums = np.bincount(codes, x)
        # Fractions of two portfolios add up to 2, and percents to 200, but a hundred of the first also make 100.
        whole = all(is_whole(total, 0.05) for total in sums) and np.ptp(sums) < 0.2 * sums.max()
        one_book = parts is not None and is_whole(x.sum(), 0.05) and not whole
        if whole or (is_portfolio(heading) and not one_book) or (is_account(heading) and values and not one_book):
            found.append(Grouping(heading, keys, whole))
    return max(found, key=lambda each: (is_portfolio(each.heading), each.whole, is_account(each.heading)), default=None)


def _carried_down(texts: list[str]) -> np.ndarray:
    """A report names an account on its first line only."""
    keys = ["(none)"]
    for text in texts:
        keys.append(text or keys[-1])
    return np.array(keys[1:])
