"""Holdings at several dates, which would otherwise be added up as one book."""

import re

import numpy as np
import pandas as pd

from core.wording import iso, listed
from data.holdings.headings import Field
from data.holdings.sheet import Reading, Sheet
from data.holdings.tables import DATE, as_dates
from data.reading.cells.headings import is_date_heading, plain

_AS_OF = re.compile(
    r".*(asof|asat|report|period|quarter|qtr|snapshot|filing|effective|valuation|季度|报告期|截止).*|year"
)
_QUARTER = re.compile(r"(?i)(?:Q([1-4])|([1-4])Q)\W{0,2}(\d{4})|(\d{4})[\W年第]{0,2}(?:Q([1-4])|([1-4])季)")
_MONTH = re.compile(r"(19|20)\d\d([-/]?[01]\d)?|[A-Za-z]{3,9}[- ](19|20)\d\d")


def latest(sheet: Sheet, names: list[str], reading: Reading) -> np.ndarray:
    """The rows of the latest date, unless the dates are those of purchases."""
    columns = [
        texts
        for heading, texts in zip(sheet.headings, sheet.texts, strict=True)
        if not heading or is_date_heading(heading) or _AS_OF.fullmatch(plain(heading))
    ]
    titles = [found[0] if (found := DATE.search(title) or _QUARTER.search(title)) else "" for title in sheet.sections]
    for texts in (*columns, *[titles] * all(titles)):
        days = [_day(text, bool(any(sheet.headings))) for text in texts]
        if any(text and not day for text, day in zip(texts, days, strict=True)) or len(set(days) - {""}) < 2:
            continue
        lines = pd.DataFrame({"name": names, "day": days, "price": _prices(sheet)}).query("name != '' and day != ''")
        again = lines[lines.groupby("name")["day"].transform("nunique") > 1]
        # The lots of a position all have today's price.
        if again.empty or (
            again.groupby("name")["price"].nunique(dropna=False).eq(1).all() and again["price"].gt(0).all()
        ):
            continue
        if len(set(names)) > 2 * len(names) / 3 and lines["day"].value_counts().min() < 2:
            reading.doubts.append(
                f"The lines of {listed(again['name'].unique(), 3)} have different dates, and are added up as purchases."
            )
            continue
        dates = as_dates(days)
        reading.doubts.append(
            f"The file has holdings at {dates.nunique():,} dates, so only the latest is used, {iso(dates.max())}."
        )
        return np.asarray(dates == dates.max())
    return np.ones(len(names), dtype=bool)


def _day(text: str, with_months: bool) -> str:
    """A date as it is, and a quarter, a month or a year as its last day. Anything else gives no text."""
    if DATE.fullmatch(text):
        return text
    if quarter := _QUARTER.search(text[:200]):
        number, year = sorted(filter(None, quarter.groups()), key=len)
        text = f"{year}Q{number}"
    elif not (with_months and _MONTH.fullmatch(text)):
        return ""
    try:
        return iso(pd.Period(re.sub(r"^(\d{4})(\d\d)$", r"\1-\2", text)).end_time)
    except ValueError:
        return ""


def _prices(sheet: Sheet) -> np.ndarray:
    found = [i for i in sheet.headed(Field.PRICE) if i in sheet.numeric]
    return sheet.figures[found[0]].values if found else np.full(len(sheet.rows), np.nan)
