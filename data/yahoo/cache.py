"""Fetched prices on disk, so that an interrupted fetch resumes."""

import contextlib
import hashlib
import json
import os
import time
import uuid
from pathlib import Path

import pandas as pd
import platformdirs

from data.yahoo.history import History

_HOUR = 3600
# A period that reaches the present is still growing, and Yahoo corrects older prices now and then.
_KEPT_IF_OPEN, _KEPT_IF_CLOSED = _HOUR, 30 * 24 * _HOUR


def cache_folder() -> Path:
    return Path(os.environ.get("EIGENBREAK_CACHE") or platformdirs.user_cache_dir("eigenbreak")).expanduser() / "yahoo"


def recall(symbol: str, start: pd.Timestamp, end: pd.Timestamp) -> History | None:
    """The stored prices, unless they are absent, stale or damaged."""
    try:
        stored = json.loads(_path(symbol, start, end).read_text(encoding="utf-8"))
        closed = stored["fetched"] > end.timestamp() + 48 * _HOUR
        if time.time() - stored["fetched"] > (_KEPT_IF_CLOSED if closed else _KEPT_IF_OPEN):
            return None
        closes = pd.Series(stored["closes"], pd.DatetimeIndex(stored["dates"]).as_unit("us"), dtype=float)
        return History(closes, stored["currency"], stored["zone"])
    except (OSError, ValueError, KeyError, TypeError):
        return None


def store(symbol: str, start: pd.Timestamp, end: pd.Timestamp, history: History) -> None:
    """A cache that cannot be written costs only speed."""
    stored = {
        "fetched": time.time(),
        "currency": history.currency,
        "zone": history.zone,
        "dates": history.closes.index.strftime("%Y-%m-%d").tolist(),
        "closes": history.closes.tolist(),
    }
    path = _path(symbol, start, end)
    draft = path.with_suffix(f".{uuid.uuid4().hex}")
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_text(json.dumps(stored), encoding="utf-8")
        draft.replace(path)


def _path(symbol: str, start: pd.Timestamp, end: pd.Timestamp) -> Path:
    # Each request has a file of its own: adjusted prices fetched on different days do not join up.
    key = hashlib.sha256(f"{symbol} {start:%Y-%m-%d} {end:%Y-%m-%d}".encode()).hexdigest()[:32]
    return cache_folder() / f"{key}.json"
