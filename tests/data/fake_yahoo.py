"""A transport that stands in for Yahoo under the real yfinance.

yahoo = FakeYahoo().install(monkeypatch, tmp_path)
yahoo.add("AAPL", closes)       # a Series of adjusted closes by date
yahoo.fail("MSFT", 429, times=2)
"""

import json
from collections import Counter
from http import HTTPStatus
from types import SimpleNamespace
from urllib.parse import unquote, urlsplit

import pandas as pd

OFFLINE = 0


class FakeYahoo:
    """`requests` counts the requests for each symbol, and `pauses` lists the back-offs, which take no time."""

    def __init__(self):
        self.listings = {}
        self.failures = {}
        self.sessions = {}
        self.isins = {}
        self.offline = False
        self.requests = Counter()
        self.pauses = []

    def add(self, symbol, closes, currency="USD", zone="America/New_York"):
        self.listings[symbol] = closes.dropna(), currency, zone

    def fail(self, symbol, status, times=float("inf"), under=None):
        """Answer with an HTTP status, or with a dead network for OFFLINE. `under` is the key of a JSON body."""
        self.failures[symbol] = [status, times, under]

    def trade(self, symbol, start, end):
        """Give the times of the current session, which Yahoo sends with every chart."""
        times = {"start": int(start.timestamp()), "end": int(end.timestamp())}
        self.sessions[symbol] = {"currentTradingPeriod": {"regular": {**times, "timezone": "", "gmtoffset": 0}}}

    def install(self, monkeypatch, folder):
        import curl_cffi
        import yfinance

        def refuse(*_, **__):
            raise AssertionError("A test tried to reach the network.")

        def request(_session, method, url, params=None, **_):
            return self._answer(url, params or {})

        monkeypatch.setattr(curl_cffi.Curl, "perform", refuse)
        monkeypatch.setattr(curl_cffi.requests.Session, "request", request)
        monkeypatch.setattr("data.yahoo.history.time", SimpleNamespace(sleep=self.pauses.append))
        monkeypatch.setenv("EIGENBREAK_CACHE", str(folder / "cache"))
        yfinance.set_tz_cache_location(str(folder / "yfinance"))
        return self

    def _answer(self, url, params):
        from curl_cffi.requests.exceptions import ConnectionError

        path = urlsplit(url).path
        symbol = unquote(path.rsplit("/", 1)[-1]) if "/finance/chart/" in path else params.get("q")
        if symbol:
            self.requests[symbol] += 1
        failure = self.failures.get(symbol, [None, 0, None])
        status = failure[0] if failure[1] > 0 else None
        failure[1] -= 1
        if self.offline or status == OFFLINE:
            raise ConnectionError("Could not resolve host")
        if status and failure[2]:
            error = {"code": HTTPStatus(status).phrase, "description": HTTPStatus(status).description}
            return _response(url, status, json.dumps({failure[2]: {"result": None, "error": error}}))
        if status:
            return _response(url, status, "Too Many Requests" if status == 429 else "<html>Error</html>")
        if path.endswith("/search"):
            quotes = [{"symbol": self.isins[symbol]}] if symbol in self.isins else []
            return _response(url, 200, json.dumps({"quotes": quotes, "news": []}))
        if symbol in self.listings:
            return _response(url, 200, json.dumps({"chart": {"result": [self._chart(symbol, params)], "error": None}}))
        if symbol:
            error = {"code": "Not Found", "description": "No data found, symbol may be delisted"}
            return _response(url, 404, json.dumps({"chart": {"result": None, "error": error}}))
        if "/finance/" in path:
            empty = {"result": [], "error": None}
            return _response(url, 200, json.dumps({"quoteResponse": empty, "quoteSummary": empty, "timeseries": empty}))
        return _response(url, 200, "crumb" if path.endswith("getcrumb") else "<html></html>")

    def _chart(self, symbol, params):
        closes, currency, zone = self.listings[symbol]
        stamps = (closes.index + pd.Timedelta(hours=9, minutes=30)).tz_localize(zone).as_unit("s").astype("int64")
        wanted = (stamps >= params.get("period1", stamps[-1])) & (stamps < params.get("period2", stamps[-1] + 1))
        adjusted = closes[wanted].tolist()
        # Unadjusted prices differ, so that a test notices if they are used.
        raw = [price + 5 for price in adjusted]
        meta = {
            "currency": currency,
            "symbol": symbol,
            "instrumentType": "EQUITY",
            "exchangeTimezoneName": zone,
            "priceHint": 2,
            "validRanges": ["1d", "5d", "1mo", "1y", "max"],
            **self.sessions.get(symbol, {}),
        }
        if not adjusted:
            return {"meta": meta, "indicators": {"quote": [{}], "adjclose": [{}]}}
        quote = {"open": raw, "high": raw, "low": raw, "close": raw, "volume": [1000] * len(raw)}
        indicators = {"quote": [quote], "adjclose": [{"adjclose": adjusted}]}
        return {"meta": meta, "timestamp": stamps[wanted].tolist(), "indicators": indicators}


def _response(url, status, text):
    from curl_cffi.requests import Response

    response = Response()
    response.url, response.status_code, response.ok, response.content = url, status, status < 400, text.encode()
    return response
