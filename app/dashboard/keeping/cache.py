"""A store of finished work that forgets what was used longest ago."""

import pickle
import threading
from collections import OrderedDict
from collections.abc import Iterator, MutableMapping
from typing import Any

MOST_ENTRIES, MOST_BYTES = 1000, 300 * 2**20


class BoundedCache(MutableMapping[str, Any]):
    """Safe to share between threads. The newest entry stays even if it alone is over the bound."""

    def __init__(self, most_entries: int = MOST_ENTRIES, most_bytes: int = MOST_BYTES) -> None:
        self._most_entries, self._most_bytes = most_entries, most_bytes
        self._entries: OrderedDict[str, tuple[Any, int]] = OrderedDict()
        self._bytes = 0
        self._lock = threading.RLock()

    @property
    def size(self) -> int:
        """In bytes."""
        return self._bytes

    def copy(self) -> "BoundedCache":
        """Another store that starts with the same values."""
        other = BoundedCache(self._most_entries, self._most_bytes)
        with self._lock:
            other._entries, other._bytes = self._entries.copy(), self._bytes
        return other

    def __getitem__(self, key: str) -> Any:
        with self._lock:
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def __setitem__(self, key: str, value: Any) -> None:
        size = _size(value)
        with self._lock:
            self.pop(key, None)
            self._entries[key] = (value, size)
            self._bytes += size
            while len(self) > 1 and (len(self) > self._most_entries or self._bytes > self._most_bytes):
                del self[next(iter(self._entries))]

    def __delitem__(self, key: str) -> None:
        with self._lock:
            self._bytes -= self._entries.pop(key)[1]

    def __iter__(self) -> Iterator[str]:
        with self._lock:
            return iter(list(self._entries))

    def __len__(self) -> int:
        return len(self._entries)


def _size(value: Any) -> int:
    """Pickling finds every array inside a result, and out-of-band buffers measure them without a copy."""
    buffers: list[pickle.PickleBuffer] = []
    rest = pickle.dumps(value, protocol=5, buffer_callback=buffers.append)
    return len(rest) + sum(memoryview(buffer).nbytes for buffer in buffers)
