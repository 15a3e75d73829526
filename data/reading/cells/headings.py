"""What the words of a heading mean, in the languages and databases that analysts use."""

import re
import unicodedata
from enum import IntEnum
from functools import lru_cache


class Role(IntEnum):
    """What a column of one security's figures holds. Those that returns can come from are first, the best first."""

    TOTAL_RETURN = 1
    TOTAL_RETURN_INDEX = 2
    ADJUSTED_CLOSE = 3
    PRICE_RETURN = 4
    CLOSE = 5
    PRICE = 6
    PERCENT_CHANGE = 7
    VALUE = 8
    OPEN = 9
    HIGH = 10
    LOW = 11
    OTHER = 12
    QUANTITY = 13

    @property
    def usable(self) -> bool:
        return self <= Role.VALUE

    @property
    def is_return(self) -> bool:
        return self in (Role.TOTAL_RETURN, Role.PRICE_RETURN, Role.PERCENT_CHANGE)

    @property
    def is_price(self) -> bool:
        return self in (Role.TOTAL_RETURN_INDEX, Role.ADJUSTED_CLOSE, Role.CLOSE, Role.PRICE)


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile("|".join(unicodedata.normalize("NFKC", pattern).split()))


_RETURN = "(ret|rets|returns?|rtn|rendite|rendement|retorno|rentabilidad|rendimento)"
_CLOSE = "(close|closing)(price)?"
_LAST_TRADE = (
    "(px)?last(traded?)?(price|pric)? ltp letzter(kurs|preis)? zuletzt dernier(cours)? ultimo(precio|preco|prezzo)? "
    "simdi trdprc1 最新价 現在値 현재가"
)
_LAST = _words(_LAST_TRADE)
_ROLES = {
    Role.TOTAL_RETURN: _words(
        f"(daily|dly|weekly|monthly|mth|stock)?(total|tot|simple|log|ln|adj|adjusted|net)?{_RETURN}"
        "(daily|adj|log|1d)? [dwm]retwd trt1m daytodaytotreturn(gross|net)dvds 收益率 日收益率 对数收益率"
    ),
    Role.TOTAL_RETURN_INDEX: _words("(total|tot)?returnind(ex)?((gross|net)dvds)? tri"),
    Role.ADJUSTED_CLOSE: _words(
        f"(adj|adjusted)({_CLOSE}|price|prc|last) ({_CLOSE}|price)(adj|adjusted) adjusted adjprcwd "
        "adjcloseadjustedclose.* "
        "[前后]?复权(收盘)?价 調整後終値 수정종가 (累计|复权)(单位)?净值"
    ),
    Role.PRICE_RETURN: _words(f"(dly|mth)?retx [dwm]retnd pctchg (price|excess){_RETURN} exret"),
    Role.CLOSE: _words(
        f"(px|price|dly|official)?{_CLOSE} closelast {_LAST_TRADE} clspric (dly|mth)?prc prcc[dm] clsprc [mw]clsprc "
        "(px)?settle(ment)?(price)? nav netassetvalue schluss(kurs)? cloture cierre "
        "chiusura fechamento zamkniecie slot(koers)? slutkurs stangning kapanıs "
        "closeclosepriceadjustedforsplits "
        "收盘价? 收盤價? 終値 종가 закрытие 单位净值"
    ),
    Role.PRICE: _words(
        "(share|stock|unit|px)?prices? pxmid midprice priceindex kurs cours prix precio preco prezzo цена"
    ),
    Role.PERCENT_CHANGE: _words("(pct|percent)(change|chg) (change|chg|var)(pct|percent) chgpct1d 涨跌幅 漲跌幅"),
    Role.VALUE: _words("values? level indexlevel obsvalue wert valeur valor"),
    Role.OPEN: _words(
        "(px|adj|price)?open(ing)?(price)? opnprc opnpric openprc prcod eroffnung(skurs)? erster ouverture "
        "apertura abertura otwarcie acılıs 开盘价? 開盤價? 始値 시가 открытие"
    ),
    Role.HIGH: _words(
        "(px|adj|price)?high(price)? hiprc hghpric askhi prchd (tages)?hoch plushaut maximo maxima massimo najwyzszy "
        "yuksek high1 "
        "最高[价價]? 高値 고가 максимум"
    ),
    Role.LOW: _words(
        "(px|adj|price)?low(price)? loprc lwpric bidlo prcld (tages)?tief plusbas minimo minima najnizszy "
        "dusuk low1 "
        "最低[价價]? 安値 저가 минимум"
    ),
    Role.OTHER: _words(
        "(px)?(bid|ask) (pre|prev|previous)close(price)? prvsclsgpric change chg vwap "
        "dividends? dividend(amount|yield) exdividend divcash "
        "(stock)?splits? split(ratio|factor|coefficient) capitalgains adjfactor cfacpr cfacshr ajexdi trfd spread "
        "[ve]wret[dx] sprtrn dlret weights? repaired 前收盘价? 涨跌额 换手率 振幅"
    ),
    Role.QUANTITY: _words(
        "(px|adj|trading|total|dly|share)?vol(ume)?s? volumen wolumen umsatz stuck turnover amount trades "
        "(common)?sharesoutstanding shrout cshoc cshtrd (cur)?(market|mkt)(cap|value|capitali[sz]ation) dnshrtrd "
        "openint(erest)? dnvaltrd acvoluns 成交量 成交金?额 总市值 流通市值 出来高 거래량 объем"
    ),
}
# Datastream names a field in brackets after the security: U:IBM(RI). Elsewhere these letters would be tickers.
_CODED = re.compile(r"(|.*[^\s(])(\([A-Z][A-Z0-9]*(?:#[ST])?\))(?:~\S+)?")
_CODES = {
    **dict.fromkeys(["RI", "NR", "MSRI", "MSNR"], Role.TOTAL_RETURN_INDEX),
    **dict.fromkeys(["P", "PI", "MSPI"], Role.ADJUSTED_CLOSE),
    **dict.fromkeys(["MV", "MVC", "VO", "UVO", "VA", "NOSH"], Role.QUANTITY),
    "UP": Role.CLOSE,
}
_DATE = _words(
    "(trade|trading|price|pricing|obs|observation|asof|nav|data|cal|value)?(dates?|datetime|day|dt) "
    "(dly|mth)?caldt namesdate trd(dt|mnt) period month(end)? week(ending)? yyyymm(dd)? yearmonth ym datum data fecha "
    "time(stamp|period)? tag jour tarih dato (交易)?(日期|时间) 日付 基準日 年月日 날짜 일자 дата"
)
# Permanent codes come before tickers, which change and are reused, and tickers before names.
_IDENTIFIERS = (
    _words("l?permno"),
    _words("gvkey secid (security|asset|stock|fund|instrument)id stkcd tscode (股票|证券|基金)?代码"),
    _words("(ticker|stock|trading)?symbols? tickers? tic ric sym (stock|sec|security)?code id identifier wkn"),
    _words("isin n?cusip sedol figi permco"),
    _words("assets? stocks? security instrument fund series(id)? (company|security|stock|asset|fund)?name company firm"
           " comnam conm variable tenor maturity term (股票|证券)?(名称|简称)"),
)  # fmt: skip
_GROUP = _words(
    "(gics|icb|trbc)?(sectors?|industry|industries)(name|group)? gics gsector groups? assetclass category "
    "sektor branche secteur setor settore (所属)?行业"
)
_CALENDAR = _words("year month day week weekday dayofweek quarter hour minute jahr monat")
_SECTOR_NAME = re.compile(
    r"(?i)tech|financ|energy|health|utilit|industrial|material|consumer|real estate|communicat|telecom|staples|banks"
)


@lru_cache(maxsize=4096)
def plain(heading: str) -> str:
    """A heading without case, accents, punctuation or a unit in brackets."""
    text = re.sub(r"(?<=\w)\s*[(\[（][^()\[\]]*[)\]）]\s*$", "", heading[:200].casefold())
    text = re.sub(r"^\d\w?\. (?=[a-z])", "", text)  # 4. close
    text = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return unicodedata.normalize("NFKC", re.sub(r"[\W_]+", "", text))


@lru_cache(maxsize=4096)
def role_of(heading: str) -> Role | None:
    if (coded := split_code(heading)) and not coded[0] and (role := _CODES.get(re.split(r"\W", coded[1])[1])):
        return role
    word = plain(heading)
    if "%" in heading and word in ("change", "chg", "var", "variation", ""):
        return Role.PERCENT_CHANGE
    return next((role for role, words in _ROLES.items() if words.fullmatch(word)), None)


def split_code(heading: str) -> tuple[str, str] | None:
    """The security and the bracketed field of a heading such as 'U:IBM(RI)'."""
    match = _CODED.fullmatch(heading[:200])
    return (match[1], match[2]) if match else None


def split_heading(heading: str) -> tuple[str, str] | None:
    """The security and the field of a heading such as 'AAPL.Adj Close' or 'Close_AAPL', taking the longest field."""
    heading = heading[:200]
    cuts = [(heading[: cut.start()], heading[cut.end() :]) for cut in re.finditer(r"[\s._:,|/(-]+", heading)]
    # In 'VOD LN Return' LN is Bloomberg's code for London, and part of the name.
    cuts = [(left, right) for left, right in cuts if not re.match(r"LN [A-Z][a-z]", right)]
    pairs = [pair for left, right in cuts for pair in ((left, right), (right, left))]
    pairs = [(name.strip("()'\" "), field.strip("()'\" ")) for name, field in pairs]
    # In LOW.Close both halves are fields, and the one that could be a ticker is the security.
    found = [(name, field) for name, field in pairs if name and role_of(field)]
    return max(found, key=lambda pair: (not could_be_asset(pair[1]), len(pair[1])), default=None)


def is_last_trade(heading: str) -> bool:
    """Beside an official close or a settlement price, the final trade is second best."""
    return bool(_LAST.fullmatch(plain(heading)))


def could_be_asset(heading: str) -> bool:
    """Whether the name of a field is also a ticker, or the name of a portfolio."""
    return heading.casefold() in ("low", "high", "open", "nav", "vol", "tri", "rtn", "bid", "value", "level", "spread")


def own_measure(heading: str) -> str | None:
    """What a table that Eigenbreak wrote holds, from its first heading. Every column under it is an asset."""
    match = re.fullmatch(r"date \((log returns|changes(?: in (?:basis|percentage) points)?)\)", heading.casefold())
    return match[1] if match else None


def is_date_heading(heading: str) -> bool:
    return bool(_DATE.fullmatch(plain(heading)))


def identifier_rank(heading: str) -> int | None:
    return next((rank for rank, words in enumerate(_IDENTIFIERS) if words.fullmatch(plain(heading))), None)


def is_group_heading(heading: str) -> bool:
    return bool(_GROUP.fullmatch(plain(heading)))


def is_calendar_heading(heading: str) -> bool:
    return bool(_CALENDAR.fullmatch(plain(heading)))


def is_sector_name(text: str) -> bool:
    return bool(_SECTOR_NAME.search(text))


def is_known_heading(heading: str) -> bool:
    return role_of(heading) is not None or is_date_heading(heading) or identifier_rank(heading) is not None


def as_name(text: str) -> str:
    """A name without what keeps a spreadsheet from reading it as a formula or a number."""
    text = unicodedata.normalize("NFC", text).strip("\u200b\u200e\u200f\u2060").replace("\n", " ")
    if text.startswith('="') and text.endswith('"') and text[2:-1].isalnum():
        return text[2:-1]
    return re.sub(r"^'(?='*[=+\-@\t\r]|\d+$)", "", text)
