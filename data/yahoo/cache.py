"""Fetched prices on disk, so that an interrupted fetch resumes."""

import contextlib
import hashlib
import json
import math
import os
import time
import uuid
from pathlib import Path

import pandas as pd
import platformdirs

from data.yahoo.history import History

_HOUR, _KEY_LENGTH = 3600, 32
# A period that reaches the present is still growing, and Yahoo corrects older prices now and then.
_KEPT_IF_OPEN, _KEPT_IF_CLOSED = _HOUR, 30 * 24 * _HOUR


def cache_folder() -> Path:
    return Path(os.environ.get("EIGENBREAK_CACHE") or platformdirs.user_cache_dir("eigenbreak")).expanduser() / "yahoo"


def recall(symbol: str, start: pd.Timestamp, end: pd.Timestamp) -> History | None:
    """The stored prices, unless they are absent, stale or damaged."""
    try:
        stored = json.loads(_path(symbol, start, end).read_text(encoding="utf-8"))
        if time.time() >= stored["expires"]:
            return None
        closes = pd.Series(stored["closes"], pd.DatetimeIndex(stored["dates"]).as_unit("us"), dtype=float)
        return History(closes, stored["currency"], stored["zone"])
    except (OSError, ValueError, KeyError, TypeError):
        return None


def store(symbol: str, start: pd.Timestamp, end: pd.Timestamp, history: History) -> None:
    """A cache that cannot be written costs only speed."""
    now = time.time()
    closed = now > end.timestamp() + 48 * _HOUR
    expires = now + _KEPT_IF_CLOSED if closed else min(now + _KEPT_IF_OPEN, history.next_close or math.inf)
    stored = {
        "expires": expires,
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
        # The file's time is its expiry, so that `forget_stale` need not read it.
        os.utime(draft, (now, expires))
        draft.replace(path)


def forget_stale() -> None:
    """A daily job asks for a new period each day, and would otherwise fill the disk."""
    with contextlib.suppress(OSError):
        for path in cache_folder().glob("[0-9a-f]" * _KEY_LENGTH + ".json"):
            if path.stat().st_mtime < time.time():
                path.unlink(missing_ok=True)


def _path(symbol: str, start: pd.Timestamp, end: pd.Timestamp) -> Path:
    # Each request has a file of its own: adjusted prices fetched on different days do not join up.
    key = hashlib.sha256(f"{symbol} {start:%Y-%m-%d} {end:%Y-%m-%d}".encode()).hexdigest()[:_KEY_LENGTH]
    return cache_folder() / f"{key}.json"
