"""Sending a study's replications to a Dask cluster."""

import queue
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from importlib.metadata import version
from typing import Any

from app.cli.console import CommandError
from core.studies import Spread

CONNECT_SECONDS = 10
# How long a study waits for a cluster that has lost all its workers, and how often it looks.
NO_WORKER_SECONDS, POLL_SECONDS = 60.0, 2.0


@contextmanager
def connected(address: str) -> Iterator[Spread]:
    """A way to run batches on the cluster whose scheduler is at `address`."""
    try:
        from distributed import Client
    except ImportError:
        raise CommandError("--scheduler needs Dask. Install it with: pip install 'eigenbreak[dask]'") from None
    example = "such as tcp://127.0.0.1:8786"
    # Without a port, Dask would guess one, or start a cluster of its own.
    if not address.rpartition(":")[2].isdecimal() or ":" not in address:
        raise CommandError(f"'{address}' is not the address of a Dask scheduler. Give a host and a port, {example}.")
    try:
        client = Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError, OverflowError):
        raise CommandError(
            f"No Dask scheduler answers at '{address}'. Check that it is running, and give its address, {example}."
        ) from None
    with client:
        if not client.nthreads():
            raise CommandError(f"The Dask cluster at '{address}' has no workers. Start some: dask worker {address}")
        for worker, found in client.run(version, "eigenbreak", on_error="return").items():
            if found != (own := version("eigenbreak")):
                raise CommandError(f"The Dask worker {worker} lacks Eigenbreak {own}. Install it on every worker.")
        yield partial(_spread, client)


def _spread(client: Any, function: Callable[[Any], Any], jobs: Sequence[Any]) -> Iterator[Any]:
    """Dask runs a task again if its worker dies, and gives up after a few deaths.

    joblib's back end for Dask never hears of that, and would wait for ever. So would Dask itself, without workers.
    """
    ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
    futures = set(client.map(function, jobs, key="replications", pure=False))
    for future in futures:
        future.add_done_callback(ended.put)
    last_seen = time.monotonic()
    failure = None
    # After a failure, what has already ended is still collected, so that it is kept.
    while futures and not (failure and ended.empty()):
        try:
            future = ended.get(timeout=POLL_SECONDS)
            if future.status in ("error", "cancelled"):
                failure = failure or _cause(future)
                continue
            result = future.result(timeout=POLL_SECONDS)
        except (queue.Empty, OSError, CancelledError) as error:
            # A result that was lost with its worker before it could be collected is being made again.
            if not isinstance(error, queue.Empty) and not failure:
                ended.put(future)
            if _has_workers(client):
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen > NO_WORKER_SECONDS:
                failure = failure or "The Dask cluster has lost all its workers. Start some again."
        else:
            futures.remove(future)
            last_seen = time.monotonic()
            yield result
    if failure:
        raise CommandError(f"{failure} Finished replications are kept, so the same command goes on from them.")


def _has_workers(client: Any) -> bool:
    try:
        return client.status == "running" and bool(client.nthreads())
    except OSError:
        return False


def _cause(future: Any) -> str:
    from distributed import KilledWorker

    if future.status == "cancelled":
        return "The Dask scheduler dropped the study, or the connection to it was lost. Check that it is running."
    if isinstance(error := future.exception(), KilledWorker):
        return (
            f"A batch of replications died with its Dask worker, last at {error.last_worker.address}, and Dask gave "
            "up on it. That worker's log has the cause, which is often too little memory."
        )
    return f"A batch of replications failed on a Dask worker ({type(error).__name__}: {error})."
