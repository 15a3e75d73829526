"""Use the cores across dates and splits, never inside one matrix product.

The matrices are too small for a threaded BLAS to pay, and on one thread its sums run in one order,
so results do not depend on the machine's core count.
"""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

import scipy.linalg  # noqa: F401  (SciPy's own BLAS must be loaded before the controller looks for libraries)
from threadpoolctl import ThreadpoolController

from core.stopping import may_stop, stopped_by

T = TypeVar("T")
R = TypeVar("R")

# Each worker holds a date's arrays, so more would cost memory for little gain.
_MOST_WORKERS = 4
_PATIENCE_SECONDS = 0.25

_lock = threading.Lock()
_limit: dict[str, Any] = {"users": 0, "handle": None}
_local = threading.local()
_controller = cache(ThreadpoolController)


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """The limit is process-wide, so it is lifted only when the last concurrent caller leaves."""
    with _lock:
        if not _limit["users"]:
            _limit["handle"] = _controller().limit(limits=1, user_api="blas")
        _limit["users"] += 1
    try:
        yield
    finally:
        with _lock:
            _limit["users"] -= 1
            if not _limit["users"]:
                _limit["handle"].restore_original_limits()


@contextmanager
def serial() -> Iterator[None]:
    """Start no threads from this one: for work that is already one of several in parallel."""
    was, _local.serial = getattr(_local, "serial", False), True
    try:
        with one_blas_thread():
            yield
    finally:
        _local.serial = was


def thread_map(function: Callable[[T], R], items: Sequence[T]) -> Iterator[R]:
    """Results in order. They are yielded in the caller's thread, where progress can be reported."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = min(cores, _MOST_WORKERS, len(items))
    if workers < 2 or getattr(_local, "serial", False):
        for item in items:
            may_stop()
            yield function(item)
        return
    abandoned = threading.Event()

    def check() -> None:
        if abandoned.is_set():
            raise CancelledError

    def run(item: T) -> R:
        with serial(), stopped_by(check):
            return function(item)

    pool = ThreadPoolExecutor(workers)
    try:
        # A result is let go as it is yielded, since each may be large.
        waiting = [pool.submit(run, item) for item in items][::-1]
        while waiting:
            may_stop()
            if wait(waiting[-1:], _PATIENCE_SECONDS).done:
                yield waiting.pop().result()
    finally:
        abandoned.set()
        pool.shutdown(cancel_futures=True)
