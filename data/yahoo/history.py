"""One ticker's prices from Yahoo, with bounded retries."""

import enum
import time
from dataclasses import dataclass

import pandas as pd

# Seconds to wait before each further attempt.
BACK_OFF = (1.0, 4.0, 10.0)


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
    """Adjusted closes by the exchange's own dates."""

    closes: pd.Series
    currency: str
    zone: str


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
    from yfinance.data import YfData
    from yfinance.exceptions import YFRateLimitError, YFTickerMissingError

    hidden, yf.config.debug.hide_exceptions = yf.config.debug.hide_exceptions, False
    try:
        # yfinance remembers error replies, and would answer a retry from memory.
        YfData.cache_get.cache_clear()
        ticker = yf.Ticker(symbol)
        # The end is exclusive, and both ends are read in a time zone that yfinance may remember wrongly.
        first, last = start - pd.Timedelta(days=1), end + pd.Timedelta(days=2)
        frame = ticker.history(start=f"{first:%Y-%m-%d}", end=f"{last:%Y-%m-%d}", auto_adjust=True, actions=False)
        if frame.empty:
            return Failure.UNKNOWN
        closes = frame["Close"].set_axis(frame.index.tz_localize(None).normalize().as_unit("us"))
        closes = closes[~closes.index.duplicated(keep="last")].sort_index().loc[start:end].dropna()
        currency = ticker.history_metadata.get("currency") or ""
        return History(closes, currency, str(frame.index.tz)) if (closes > 0).sum() > 1 else Failure.UNKNOWN
    except YFRateLimitError:
        return Failure.RATE_LIMITED
    except YFTickerMissingError:
        return Failure.UNKNOWN
    except Exception as error:  # A reply of an unexpected form fails in any number of ways.
        offline = isinstance(error, OSError) and not isinstance(error, ValueError)
        return Failure.OFFLINE if offline else Failure.SERVER
    finally:
        yf.config.debug.hide_exceptions = hidden
