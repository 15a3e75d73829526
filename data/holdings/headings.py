"""What the headings of a holdings file mean. They break ties: the file's arithmetic comes first."""

import re
from enum import Enum
from functools import lru_cache

from data.reading.cells.headings import identifier_rank, is_date_heading, plain

CURRENCIES = (
    "usd|eur|gbp|jpy|chf|cad|aud|nzd|cny|cnh|hkd|sgd|sek|nok|dkk|inr|brl|krw|zar|mxn|pln|twd|ils|try|czk|huf|thb|idr"
)


class Field(Enum):
    """Amounts come first, with the best first."""

    SENSITIVITY = r".*(dv01|pv01|cs01|bpv|sensitivit|keyrate|krd|pvbp).*"
    WEIGHT = (
        r".*(weight|wgt|wght|alloc|gewicht|weging|anteil(?!e)|poids|ponderat|peso|权重|比例|比率|비중).*|w|wt|wts|pct"
        r"|percent(age)?|(pct|percent(age)?)?(of|to)(total|net|the|my)?"
        r"(portfolio|account|acct|assets|nav|funds?|total|book|aum|holdings|marketvalue).*"
        r"|(portfolio|port|nav|holdings?)(pct|percent(age)?)|pct(nav|portfolio|port)|fraction|proportion"
    )
    VALUE = (
        r".*((market|mkt|cur|curr|current|present|position|holding|closing|ending|fair)val|marktwert|kurswert"
        r"|marktwaarde|marknadsvarde|valorisation|valuation|controvalore|市值|時価|評価額).*"
        r"|(base|net|usd|eur|gbp)?mv(base|usd|eur|gbp|local)?|.*notional.*|x1000|tothenearestdollar"
    )
    AMOUNT = (
        r"(net|total|long|short|local|base|lokale|usd|eur|gbp)?"
        r"(value|val|amount|exposure|balance|wert|betrag|valeur|montant|valore?|waarde|varde)"
        rf"((in|en)?({CURRENCIES})|(in)?(base|local).*)?"
    )
    POSITION = r"(net)?(position|holding)s?|size|pos"
    QUANTITY = (
        r"(number|no|num|total|net|current|long|short)?(of)?((ssh)?prnamt|shares|units|quantity|qty|contracts|stuck(zahl)?|anzahl|anteile"
        r"|bestand|quantite|quantita|cantidad|quantidade|a?antal|nominale?|(par|face)(value|amount)?$|.{0,2}数量).{0,9}"
    )
    PRICE = (
        r"(last|latest|current|cur|market|mkt|mark|close|closing|share|unit|aktueller|slot|dernier)?"
        r"(price|px|kurs|koers|cours|preis|prezzo|precio|preco)(\w{3}|p|pence|local|pershare)?"
        r"|last|close|closing|mark|ltp|cmp|nav|现价|最新价|市价|現在値"
    )
    MULTIPLIER = r"(contract|price)?(mult|multiplier|multiplikator)|contractsize|pointvalue|pricefactor"
    EXCHANGE_RATE = r"(fx|exchange|conversion)(rate)?(tobase)?|wechselkurs|devisenkurs"
    SIDE = r"side|longshort|ls|direction|positiontype|buysell"
    CURRENCY = r"(local|trading|price|market|quote)?(currency|ccy|crncy|wahrung|devise|valuta)(code|primary)?"
    COST = r".*(cost|invested|paid|purchase|bookval|einstand|kauf|revient|成本|取得).*|(avg|average|buy|open|entry).*"
    OTHER = (
        r".*(gain|loss|pnl|profit|unreali[sz]ed|return|change|chng|chg|yield|dividend|income|accrued|marketcap|mktcap"
        r"|volume|beta|maturitydate|coupon|strike|duration|盈亏|損益).*|(days?|open|total)?pl(pct|open|day)?"
        r"|.*marktomarketpl.*|(days?|52w\w{0,4})?(high|low)(limit)?|bid|ask|commissions?"
    )


_ORDER = (Field.SENSITIVITY, Field.EXCHANGE_RATE, Field.OTHER, Field.COST, *Field)
_PATTERNS = {field: re.compile(field.value) for field in _ORDER}
_NOT_THE_BOOK = re.compile(
    r"(?i)bench|\bbm|bmk|index|active|relative|target|model|prev|prior|\bold|\bmin|\bmax|diff|beginning|opening|\bstart"
)
_NAME = re.compile(r"holdings?(name|ticker)?|positions?|tenor|maturity|bucket|constituents?(code|id)?|.*代码|.*コード")
_DESCRIPTION = re.compile(
    r"(?!.*(account|acct|portfolio|index|sector|industry|country|exchange|type|class|model|client|owner|broker))"
    r"(.*(name|description|desc|名称|简称|銘柄名?)|nameofissuer|company|issuer|produ[ck]t|produit|security|instrument"
    r"|holdings?|investment|bezeichnung|wertpapier|libelle|naam|namn|nom|nome|nombre)"
)
_ACCOUNT = re.compile(r".*(account|acct|konto|depot|compte|cuenta|rekening|broker|custodian|账户|口座).*")
_PORTFOLIO = re.compile(
    r"(portfolio|port|model|scenario|fund|etf|portefeuille|cartera|组合)(name|id|code|number|no|ticker|symbol)?"
)
_MARKET = re.compile(r"(listing|primary)?(exchange|exch|market|country|location|mic|borse)(code|name)?")
_TRADE = re.compile(
    r"(trade|settle(ment)?|trans(action)?|run|activity|process)(date|type|code)|action|proceeds|datetime"
)


@lru_cache(maxsize=4096)
def field_of(heading: str) -> Field | None:
    word = plain(heading)
    field = next((field for field, pattern in _PATTERNS.items() if pattern.fullmatch(word)), None)
    whole = word in ("", "portfolio", "port", "nav", "netassets", "assets", "total", "fund", "aum", "account", "acct")
    if "%" in heading and (whole or field in (Field.VALUE, Field.AMOUNT, Field.POSITION)):
        return Field.WEIGHT
    return field


def is_aside(heading: str) -> bool:
    """Whether a column holds a benchmark's, a target's or an earlier day's amounts."""
    return bool(_NOT_THE_BOOK.search(heading[:200].replace("_", " ")))


def conversion_rank(heading: str) -> int:
    """0 for values that are said to be in one currency, 2 for those in each holding's own, and else 1."""
    if re.search(r"(?i)lo[ck]al", heading):
        return 2
    return 0 if re.search(rf"(?i)base|(?<![a-z])({CURRENCIES})(?![a-z])|[$€£¥]", heading) else 1


@lru_cache(maxsize=4096)
def name_rank(heading: str) -> int | None:
    """Tickers come first, since a panel's assets are most often named by them."""
    word = plain(heading)
    if re.search("ticker|symbo", word):
        return 11 if re.search("underlying|fund|etf|index", word) else 0
    if (rank := identifier_rank(heading)) is not None:
        return rank + 1
    return 9 if _NAME.fullmatch(word) else 10 if is_description(heading) else None


def is_description(heading: str) -> bool:
    return bool(_DESCRIPTION.fullmatch(plain(heading)))


def is_account(heading: str) -> bool:
    return bool(_ACCOUNT.fullmatch(plain(heading))) and field_of(heading) is None


def is_portfolio(heading: str) -> bool:
    return bool(_PORTFOLIO.fullmatch(plain(heading))) and field_of(heading) is None


def is_market(heading: str) -> bool:
    return bool(_MARKET.fullmatch(plain(heading)))


def is_of_trades(heading: str) -> bool:
    return bool(_TRADE.fullmatch(plain(heading)))


@lru_cache(maxsize=4096)
def is_heading(cell: str) -> bool:
    return field_of(cell) is not None or name_rank(cell) is not None or is_date_heading(cell) or is_account(cell)
