"""The words that mark yields, interest rates and spreads, and those that only sound like them."""

import re
import unicodedata
from itertools import pairwise

import numpy as np


def _words(pattern: str, scripts: str = "") -> re.Pattern[str]:
    """Whole words, parted by anything but letters. `scripts` are those that are written without spaces."""
    whole = rf"(?<![^\W\d_])(?:{'|'.join(pattern.split())})(?![^\W\d_])"
    return re.compile("|".join([whole, *scripts.split()]), re.IGNORECASE)


YIELDS = _words(
    r"(?<!high.)(?<!dividend.)yields? yld yt[mw] (interest|swap|policy|deposit|par|zero|repo|bill|funds|coupon).rates? "
    r"zero.coupon constant.maturit(y|ies) term.structure libor euribor [thsn]t?ibor shibor sofr sonia eonia estr ois "
    r"break.?evens? \w*zins(en|satz|sätze|struktur\w*)? umlaufs?renditen? taux(?!.de.change) juros rente ränta "
    r"tipos?.de.inter[eé]s tasas?.de.inter[eé]s доходност\w+",
    "利回り 金利 利率 到期收益率 国债收益率 收益率曲线 금리",
)
SPREADS = _words(r"[zgi]?spreads? oas cds asw", "利差 スプレッド 스프레드")
RATES = _words(r"rates? curves? maturit(y|ies) tenors?")
# BP and bp.l are a company.
BASIS_POINTS = _words(
    r"(?-i:[Bb]ps|bp(?![.]\w)|BPS) (?<=[(\[])bp (?<=in.)bp basis.?points? basispunkte?n? points?.de.base", "基点"
)
# 'Top 10%' names no unit, and pandas' pct_change gives decimals.
PERCENT = re.compile(r"(?i)(?<!\d)(?<!\d )([%％]|percent(?!ile)|per cent|prozent|pct(?!_change))|涨跌幅")
CHANGES = _words(r"changes? chg diffs? differences? delta", "Δ")
RETURNS = _words(r"returns? rets? performance")
# In Chinese, German, French and Spanish, one word is both a bond's yield and a share's return.
YIELD_OR_RETURN = _words(
    r"renditen? rendements? rendiment[oi]s? rendimientos? rentabilidad(es)?", "(?<![日数周月])收益率 殖利率 수익률"
)
PRICES = _words(r"(?<!last.)prices? futures? nav etfs? fund discount.factors? adj(usted)?.close")
EXCHANGE = _words(r"exchange fx forex currenc(y|ies) cross wechselkurse? per.(usd|eur|euro|dollar)", "為替 汇率 환율")

_MATURITY = re.compile(
    r"(?i)(?<![\d.])\d{1,3}([.,]\d+)?[\s_-]*"
    r"(y|yrs?|years?|m|mos?|mths?|months?|w|wks?|weeks?|j|jahre?|monate?|ans?|mois|años?|anos?|anni|mes(es|i)?"
    r"|年|[ヶか个個]?月|년|개월)(?![a-z])"
    r"|^(o/n|overnight)$"
)
_NUMBERED = re.compile(r"(?i)(|x|y|yr|year|m|month|tenor|maturity)[\s_]?(\d{1,3}(?:[.,]\d+(?:e[-+]\d\d)?)?)")
# The codes of FRED, the Federal Reserve, Bloomberg, Refinitiv and Yahoo for yields and spreads.
_CODE = re.compile(
    r"(?i)(D?GS\d+(MO?)?|DTB\d+(WK|YR)?|TB\dMS|D?FII\d+|T\d+Y(IE|FF|\d+[YM])|DFF|FEDFUNDS|D(AAA|BAA)|DSWP\d+|BAML\w+"
    r"|IR(LTLT|3TIB)01\w+|SVEN(Y|PY|F)\d+|RIF[LS]\w+(\.\w+)?|BC_\d+\w+|\^(IRX|FVX|TNX|TYX)|\w+YT=\w+"
    r"|(USGG|GDBR|GUKG|GJGB|GFRN|GBTPGR|USSW|USSO|EUSA|BPSW)\d+\w*( \w+)?|GT[A-Z]*\d+\w* Govt)"
)
_CURRENCIES = (
    "USD|EUR|JPY|GBP|CHF|CAD|AUD|NZD|SEK|NOK|DKK|CNY|CNH|HKD|SGD|KRW|INR|BRL|MXN|ZAR|TRY|PLN|CZK|HUF|RUB|ILS|THB|TWD"
    "|AED|ARS|BGN|CLP|COP|EGP|HRK|IDR|ISK|KWD|KZT|MAD|MYR|NGN|PEN|PHP|PKR|QAR|RON|SAR|UAH|VND|XDR"
)
_MONEY = _words("dollars? euros? pounds? sterling yen francs? kron[ae] yuan renminbi pesos? rupees? rand zloty")
_PAIR = re.compile(rf"(?i)({_CURRENCIES})[\W_]?({_CURRENCIES})(?![a-z])")


def _narrow(name: str) -> str:
    """With full-width digits and letters as plain ones."""
    return unicodedata.normalize("NFKC", name[:200])


def is_maturity(name: str) -> bool:
    """'3 Mo', 'US10Y' and '5年'. A currency pair's is that of a forward price."""
    name = _narrow(name)
    return bool(_MATURITY.search(name)) and not _PAIR.search(name)


def are_maturities(names: list[str]) -> bool:
    """Whether most names are maturities. Mere numbers are, if they thin out as 1, 2, 3, 5, 7 and 10 do.

    So are whole months written as years, such as 0.5, 1 and 1.5.
    """
    if len(numbered := [found for name in names if (found := _NUMBERED.fullmatch(_narrow(name)))]) == len(names) > 2:
        if {"m", "y"} <= {found[1][:1].lower() for found in numbered}:
            return True
        numbers = [float(found[2].replace(",", ".")) for found in numbered]
        numbers = numbers[::-1] if numbers[0] > numbers[-1] else numbers
        steps = [later - earlier for earlier, later in pairwise(numbers)]
        months = 12 * np.array(numbers)
        in_years = numbers[0] < 1 <= numbers[-1] <= 100 and bool((np.abs(months - months.round()) < 0.05).all())
        return (2 * steps[0] <= steps[-1] or in_years) and min(steps) > 0 and numbers[0] <= 3 and numbers[-1] <= 360
    return 3 * sum(map(is_maturity, names)) >= 2 * len(names) > 0


def names_a_rate(name: str) -> bool:
    name = _narrow(name)
    if name in ("OIS", "OAS", "CDS", "ASW", "YLD") or PRICES.search(name):
        return False  # Alone, these are tickers.
    return bool(_CODE.fullmatch(name) or YIELDS.search(name) or SPREADS.search(name))


def names_a_currency(name: str) -> bool:
    name = _narrow(name)
    coded = re.fullmatch(f"(?i)({_CURRENCIES})([ _]rate)?", name) or _PAIR.search(name)
    return bool(coded or _MONEY.search(name) or EXCHANGE.search(name))
