"""One ticker's prices from Yahoo, with bounded retries."""

import enum
import math
import re
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import pandas as pd

# Seconds to wait before each further attempt.
BACK_OFF = (1.0, 4.0, 10.0)
# Yahoo's quotes lag most exchanges, so a day's last price is not there at the bell.
_DELAY = pd.Timedelta(minutes=30)
# What Yahoo says when it has looked and found nothing. Any other reason is a fault of its own.
_NOT_FOUND = re.compile(r"no data found|not found|delisted|data doesn't exist", re.IGNORECASE)

_lock = threading.Lock()
_flag: dict[str, Any] = {"users": 0, "before": None}


class Failure(enum.Enum):
    """Why a ticker has no prices. The value completes a sentence that lists such tickers."""

    INVALID = "not a ticker symbol"
    UNKNOWN = "unknown to Yahoo, or without prices in the period"
    RATE_LIMITED = "rate-limited by Yahoo"
    OFFLINE = "Yahoo could not be reached"
    SERVER = "Yahoo's reply was faulty"

    @property
    def passing(self) -> bool:
        return self not in (Failure.INVALID, Failure.UNKNOWN)


@dataclass(frozen=True)
class History:
    """Adjusted closes by the exchange's own dates. `next_close` is when one more is due, in seconds, if known."""

    closes: pd.Series
    currency: str
    zone: str
    next_close: float | None = None


def download(symbol: str, start: pd.Timestamp, end: pd.Timestamp) -> History | Failure:
    """Both ends are included."""
    result = _request(symbol, start, end)
    for pause in BACK_OFF:
        if isinstance(result, History) or not result.passing:
            break
        if result is Failure.OFFLINE and pause != BACK_OFF[0]:
            break  # Waiting eases a rate limit, but seldom brings a network back.
        time.sleep(pause)
        result = _request(symbol, start, end)
    return result


def _request(symbol: str, start: pd.Timestamp, end: pd.Timestamp) -> History | Failure:
    import yfinance as yf  # It takes a second to import, and most runs read files.
    from yfinance.exceptions import YFRateLimitError

    # yfinance remembers error replies, and would answer a retry from memory. That memory is no public part of it.
    with suppress(ImportError, AttributeError):
        from yfinance.data import YfData

        YfData.cache_get.cache_clear()
    try:
        with _exceptions_shown(yf.config.debug):
            return _history(symbol, start, end)
    except YFRateLimitError:
        return Failure.RATE_LIMITED
    except Exception as error:  # A reply of an unexpected form fails in any number of ways.
        offline = isinstance(error, OSError) and not isinstance(error, ValueError)
        return Failure.OFFLINE if offline else Failure.SERVER


@contextmanager
def _exceptions_shown(debug: Any) -> Iterator[None]:
    """yfinance has one flag for all threads, so it is put back only when the last concurrent caller leaves."""
    with _lock:
        if not _flag["users"]:
            _flag["before"], debug.hide_exceptions = debug.hide_exceptions, False
        _flag["users"] += 1
    try:
        yield
    finally:
        with _lock:
            _flag["users"] -= 1
            if not _flag["users"]:
                debug.hide_exceptions = _flag["before"]


def _history(symbol: str, start: pd.Timestamp, end: pd.Timestamp) -> History | Failure:
    import yfinance as yf
    from yfinance.exceptions import YFTickerMissingError

    try:
        ticker = yf.Ticker(symbol)
    except ValueError as error:
        if "ISIN" not in str(error):
            raise
        # A search that failed finds nothing either. Its reply is still in yfinance's memory.
        failed = (yf.Search(symbol, max_results=1).response.get("finance") or {}).get("error")
        return Failure.SERVER if failed else Failure.UNKNOWN
    # The end is exclusive, and both ends are read in a time zone that yfinance may remember wrongly.
    first, last = start - pd.Timedelta(days=1), end + pd.Timedelta(days=2)
    try:
        frame = ticker.history(start=f"{first:%Y-%m-%d}", end=f"{last:%Y-%m-%d}", auto_adjust=True, actions=False)
    except YFTickerMissingError as error:
        return Failure.UNKNOWN if _is_absent(ticker, error) else Failure.SERVER
    if frame.empty:
        return Failure.UNKNOWN
    metadata, zone = ticker.history_metadata, str(frame.index.tz)
    unfinished, next_close = _unfinished_day(metadata, zone)
    closes = frame["Close"].set_axis(frame.index.tz_localize(None).normalize().as_unit("us"))
    closes = closes[~closes.index.duplicated(keep="last") & (closes.index < unfinished)]
    closes = closes.sort_index().loc[start:end].dropna()
    history = History(closes, metadata.get("currency") or "", zone, next_close)
    return history if closes.between(0, math.inf, "neither").sum() > 1 else Failure.UNKNOWN


def _is_absent(ticker: Any, error: Exception) -> bool:
    """yfinance raises the same errors for a ticker that Yahoo lacks as for a 401, 500 or 503 with a JSON body."""
    from yfinance.exceptions import YFTzMissingError

    if isinstance(error, YFTzMissingError):
        # This error drops Yahoo's reason, but the same request is answered from memory.
        with suppress(ImportError, AttributeError):
            from yfinance.const import _BASE_URL_
            from yfinance.data import YfData

            url = f"{_BASE_URL_}/v8/finance/chart/{ticker.ticker}"
            reply = YfData().cache_get(url=url, params={"range": "1d", "interval": "1d"}, timeout=10)
            return reply.status_code == 404 or (reply.status_code < 500 and bool(_NOT_FOUND.search(reply.text)))
        return True
    if reason := getattr(error, "yahoo_reason", None):
        return bool(_NOT_FOUND.search(reason))
    # A period without prices still brings the ticker's description.
    return "exchangeTimezoneName" in ticker.history_metadata


def _unfinished_day(metadata: Mapping[str, Any], zone: str) -> tuple[pd.Timestamp, float | None]:
    """The first date that has no close yet, and when it will. Yahoo gives the latest trade in that date's row."""
    now = pd.Timestamp.now(zone)
    session = (metadata.get("currentTradingPeriod") or {}).get("regular")
    if not session:
        return _day(now), None
    if now < (due := session["end"] + _DELAY):
        return _day(session["start"]), due.timestamp()
    return max(_day(now), _day(session["start"]) + pd.Timedelta(days=1)), None


def _day(moment: pd.Timestamp) -> pd.Timestamp:
    return moment.tz_localize(None).normalize()
