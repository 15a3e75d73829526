"""Telling a panel of exchange rates, or a book of currencies, by its names."""

import re
from collections.abc import Sequence

_CODES = (
    "AED|ARS|AUD|BGN|BRL|CAD|CHF|CLP|CNH|CNY|COP|CYP|CZK|DEM|DKK|EEK|EGP|EUR|FRF|GBP|HKD|HRK|HUF|IDR|ILS|INR|ISK|JPY|"
    "KRW|LTL|LVL|MTL|MXN|MYR|NGN|NOK|NZD|PEN|PHP|PLN|ROL|RON|RUB|SAR|SEK|SGD|SIT|SKK|THB|TRL|TRY|TWD|UAH|USD|VND|"
    "XAG|XAU|ZAR"
)
_RATE = re.compile(rf"(?i)(?:{_CODES})(?:[\W_]?(?:{_CODES}))?(?:=X?| curncy)?")


def are_currencies(assets: Sequence[str]) -> bool:
    """Whether over two thirds are named like CHF, EUR/USD or GBPJPY=X. A few of the codes are tickers too."""
    return 3 * sum(bool(_RATE.fullmatch(name.strip())) for name in assets) > 2 * len(assets)
