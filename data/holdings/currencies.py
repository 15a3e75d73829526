"""The currency that each line of a holdings file is priced in."""

import re
from dataclasses import dataclass

import numpy as np

from data.holdings.headings import CURRENCIES, Field, field_of
from data.holdings.securities import Securities
from data.holdings.sheet import Sheet
from data.reading.cells.numbers import HUNDREDTHS, is_missing

_CODE = re.compile(rf"(?i){CURRENCIES}|gbx|zac|ila|usx")
_SIGNS = {"$": "USD", "€": "EUR", "£": "GBP", "¥": "JPY"}


@dataclass(frozen=True)
class Currencies:
    """`codes` are empty where a line gives none. `scales` bring a price in pence or cents to pounds or dollars."""

    codes: np.ndarray
    scales: np.ndarray
    note: str = "Prices in pence or cents are divided by 100."

    @property
    def several(self) -> bool:
        return len(set(self.codes) - {""}) > 1


def currencies_of(sheet: Sheet, securities: Securities, price: int | None) -> Currencies:
    """From the column of currencies that varies most, or else from the signs beside the prices or values."""
    columns = [
        [text if plain and not is_missing(text) else "" for text, plain in zip(texts, securities.plain, strict=True)]
        for i, texts in enumerate(sheet.texts)
        if i in sheet.worded
        and i != securities.column
        and (field_of(sheet.headings[i]) is Field.CURRENCY or all(map(_CODE.fullmatch, filter(None, texts))))
    ]
    signed = [price] if price is not None else []
    columns += [[*map(_beside, sheet.texts[i])] for i in (*signed, *sheet.headed(Field.VALUE, Field.AMOUNT))]
    given = max(columns, key=lambda codes: len(set(codes) - {""}), default=[""] * len(sheet.rows))
    small = np.array([code in HUNDREDTHS for code in given])
    if price is not None:
        small |= np.array([_beside(text) in HUNDREDTHS for text in sheet.texts[price]])
        small |= ~securities.cash & bool(re.search(r"\(p\)|(?i:pence|gbx)|GBp", sheet.headings[price]))
    return Currencies(np.array([HUNDREDTHS.get(code, code.upper()) for code in given]), np.where(small, 0.01, 1))


def _beside(number: str) -> str:
    if re.search(r"\d ?p$", number):
        return "GBX"
    code = _CODE.search(number)
    return code[0] if code else next((code for sign, code in _SIGNS.items() if sign in number), "")
