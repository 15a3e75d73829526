"""Letting long work stop once nobody waits for it."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_local = threading.local()


@contextmanager
def stopped_by(check: Callable[[], object]) -> Iterator[None]:
    """Work in this thread calls `check` between its steps, and ends with whatever that raises."""
    was, _local.check = getattr(_local, "check", None), check
    try:
        yield
    finally:
        _local.check = was


def may_stop() -> None:
    """For each turn of a loop that a setting can make long."""
    if check := getattr(_local, "check", None):
        check()
