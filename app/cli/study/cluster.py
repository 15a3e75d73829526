"""Sending a study's replications to a Dask cluster."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version

from joblib import parallel_config

from app.cli.terminal import CommandError

CONNECT_SECONDS = 10


@contextmanager
def connected(address: str) -> Iterator[None]:
    """Inside, joblib's work runs on the cluster whose scheduler is at `address`."""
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
        with parallel_config(backend="dask"):
            yield
