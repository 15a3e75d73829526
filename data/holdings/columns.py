"""What the headings of a holdings file mean."""

import re
from enum import Enum

from data.reading.cells.headings import identifier_rank, is_date_heading, plain


class Field(Enum):
    """Amounts come first, with the best first."""

    SENSITIVITY = r".*(dv01|pv01|cs01|bpv|sensitivit|keyrate|krd|pvbp).*"
    WEIGHT = (
        r".*(weight|wgt|wght|alloc|gewicht|anteil|poids|ponderat|peso|权重|比例|比率|비중).*|w|wt|wts|pct|percent(age)?"
        r"|(pct|percent(age)?)?of(total|net|the|my)?(portfolio|account|assets|nav|fund|total|book|aum).*"
        r"|(portfolio|port|nav)(pct|percent(age)?)|pct(nav|portfolio|port)|fraction|proportion"
    )
    VALUE = (
        r".*(marketval|mktval|currentval|positionval|holdingval|marktwert|kurswert|valorisation|市值|時価|評価額).*"
        r"|(base|net|usd|eur|gbp)?mv(base|usd|eur|gbp|local)?|.*notional.*"
    )
    AMOUNT = r"(net|total|usd|eur|gbp)?(value|amount|exposure|balance|wert|betrag|valeur|montant|valor)(\w{3}|base)?"
    POSITION = r"(net)?(position|holding)s?|size"
    QUANTITY = r"(number|no|num)?(of)?(shares|units|quantity|qty|contracts|stuck(zahl)?|anzahl|quantite|数量).{0,8}"
    PRICE = r"(last|current|market|mkt|close|closing|share|unit)?(price|px|kurs|cours)(\w{3})?|last|close"
    SIDE = r"side|longshort|ls|direction|positiontype|buysell"
    CURRENCY = r"(local|trading|price)?(currency|ccy|crncy|wahrung|devise)(code)?"
    OTHER = r".*(cost|gain|loss|pnl|return|change|yield|dividend|marketcap|mktcap|volume|beta|maturitydate).*"


AMOUNTS = (Field.SENSITIVITY, Field.WEIGHT, Field.VALUE, Field.AMOUNT, Field.POSITION)
_NOT_THE_BOOK = re.compile(r"(?i)bench|\bbm|bmk|index|active|relative|target|model|prev|prior|\bold|\bmin|\bmax|diff")
_NAME = re.compile(r"holdings?(name|ticker)?|positions?|description|tenor|maturity|bucket|.*(ticker|symbol).*")


def field_of(heading: str) -> Field | None:
    word = plain(heading)
    if re.fullmatch(Field.OTHER.value, word) and not re.fullmatch(Field.SENSITIVITY.value, word):
        return Field.OTHER
    if "%" in heading and word in ("", "portfolio", "port", "nav", "netassets", "assets", "total", "fund", "aum"):
        return Field.WEIGHT
    return next((field for field in Field if re.fullmatch(field.value, word)), None)


def is_aside(heading: str) -> bool:
    """Whether a column holds a benchmark's, a target's or an earlier day's amounts."""
    return bool(_NOT_THE_BOOK.search(heading[:200].replace("_", " ")))


def name_rank(heading: str) -> int | None:
    """Tickers come first, since a panel's assets are most often named by them."""
    if re.search("ticker|symbol", plain(heading)):
        return 0
    rank = identifier_rank(heading)
    return rank + 1 if rank is not None else 9 if _NAME.fullmatch(plain(heading)) else None


def is_heading(cell: str) -> bool:
    return field_of(cell) is not None or name_rank(cell) is not None or is_date_heading(cell)
