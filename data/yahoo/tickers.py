"""From a pasted list to Yahoo's symbols."""

import re
from collections.abc import Iterable

from data.errors import DataError
from data.limits import check_panel

_SYMBOL = re.compile(r"\^?[A-Z0-9][A-Z0-9.=&-]{0,24}")
_HEADINGS = {"TICKER", "TICKERS", "SYMBOL", "SYMBOLS"}


def parse_tickers(tickers: str | Iterable[str]) -> list[str]:
    """The distinct tickers in capitals, whatever parts them."""
    text = tickers if isinstance(tickers, str) else " ".join(map(str, tickers))
    text = re.sub(r"(?i) U[SNWQ] Equity\b", "", text)
    words = [word.removeprefix("$") for word in re.split(r"""[\s,;|"'“”‘’\[\](){}，、；\ufeff]+""", text.upper())]
    found = list(dict.fromkeys(word for word in words if word and word not in _HEADINGS))
    if not found:
        raise DataError("No tickers were given. List them like AAPL, MSFT, VOD.L.")
    check_panel(0, len(found))
    return found


def spellings(ticker: str) -> list[str]:
    """The symbols to try in turn. BRK.B is BRK-B on Yahoo, but VOD.L is right as it is.

    There are none for text that is no symbol, because yfinance would put it into the address unchecked.
    """
    share_class = re.fullmatch(r"([A-Z]+)[./]([A-Z])", ticker)
    symbols = [ticker, f"{share_class[1]}-{share_class[2]}"] if share_class else [ticker]
    if share_class and share_class[2] not in "ABC":
        symbols = [symbol for symbol in symbols if "." in symbol] or symbols  # L, T, F and V are exchanges.
    elif share_class:
        symbols.reverse()
    return [symbol for symbol in symbols if _SYMBOL.fullmatch(symbol) and ".." not in symbol]
