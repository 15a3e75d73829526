"""Replications in batches, in parallel, resumed from a store."""

import hashlib
from collections.abc import Callable, Iterator, Mapping, MutableMapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from core.inputs import Array, Progress
from core.studies.experiment import Experiment
from core.threads import serial

BATCH = 25

Store = MutableMapping[str, Array]
Measurements = dict[Experiment, Array]
# Calls a function on each job, somewhere, and yields the results as they come.
Spread = Callable[[Callable[[Any], Any], Sequence[Any]], Iterator[Any]]
_Batch = tuple[Experiment, range]


def run_experiments(
    plan: Mapping[Experiment, int],
    seed: int,
    *,
    workers: int | Spread = 1,
    store: Store | None = None,
    progress: Progress | None = None,
    batch: int = BATCH,
) -> Measurements:
    """For each experiment, its replications stacked: (replications, changes, methods, components, tests, 2).

    A replication's random numbers depend on its design, the seed and its own index, so neither the
    workers nor an interruption changes a result.

    Parameters
    ----------
    plan
        How many replications each experiment needs.
    workers
        Processes, or -1 for all there are. Or a `Spread`, which sends the batches elsewhere.
    store
        Keeps each finished batch under a digest of its design and seed. What it holds is not run again.
    """
    kept: Store = {} if store is None else store
    batches = [
        (experiment, range(first, min(first + batch, n)))
        for first in range(0, max(plan.values()), batch)
        for experiment, n in plan.items()
        if first < n
    ]
    for experiment in plan:
        _forget_if_stale(experiment, seed, kept)
    finished = {job: found for job in batches if (found := kept.get(_key(job, seed))) is not None}
    missing = [job for job in batches if job not in finished]

    def report() -> None:
        done, total = sum(map(len, finished.values())), sum(plan.values())
        if progress:
            progress(done / total, f"{done:,} of {total:,} replications")

    report()
    if missing:
        spread = workers if callable(workers) else partial(_in_processes, workers)
        for job, measured in spread(partial(_run_batch, seed=seed), missing):
            kept[_key(job, seed)] = finished[job] = measured
            report()
    return {one: np.concatenate([finished[job] for job in batches if job[0] == one]) for one in plan}


def _in_processes(workers: int, function: Callable[[Any], Any], jobs: Sequence[Any]) -> Iterator[Any]:
    # Every start of the dashboard imports this module, and few run a study.
    from joblib import Parallel, delayed

    with Parallel(workers, return_as="generator_unordered", batch_size=1) as parallel:
        yield from parallel(map(delayed(function), jobs))


def _run_batch(job: _Batch, seed: int) -> tuple[_Batch, Array]:
    experiment, indices = job
    with serial():
        return job, np.array([experiment.replicate(seed, index) for index in indices])


def _prefix(experiment: Experiment, seed: int) -> str:
    return hashlib.sha256(repr((experiment, seed)).encode()).hexdigest()[:24]


def _key(job: _Batch, seed: int) -> str:
    experiment, indices = job
    return f"{_prefix(experiment, seed)}-{indices.start}-{indices.stop}"


def _forget_if_stale(experiment: Experiment, seed: int, store: Store) -> None:
    """Run one stored replication again. If it differs, the code or a library has changed what it computes."""
    prefix = _prefix(experiment, seed)
    keys = sorted(key for key in store if key.startswith(prefix))
    readable = next(((key, found) for key in keys if (found := store.get(key)) is not None), None)
    if readable is None:
        return
    index, stored = int(readable[0].split("-")[1]), readable[1][:1]
    fresh = _run_batch((experiment, range(index, index + 1)), seed)[1]
    if stored.shape != fresh.shape or not np.allclose(stored, fresh, rtol=1e-4, atol=1e-5, equal_nan=True):
        for key in keys:
            del store[key]
