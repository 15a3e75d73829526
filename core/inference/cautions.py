"""What about two samples should make a reader careful of their tests."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from core.inference.permutation import RUN_DAYS, Permutation, count_runs
from core.inputs import Array, Indices
from core.settings import FEW_ASSETS, Settings
from core.wording import counted, listed

FEW_ROWS, SHORT_RUN, DOMINANT = 60, 15, 10


def sample_cautions(
    before: Array, after: Array, assets: Sequence[str], settings: Settings, daily: bool
) -> tuple[str, ...]:
    shorter, longer = sorted((len(before), len(after)))
    n_runs = count_runs(shorter, longer, settings, daily)[0]
    notes = []
    if shorter < FEW_ROWS:
        notes.append(f"A window has only {shorter} rows: under {FEW_ROWS}, only large changes can be seen.")
    if daily and shorter < SHORT_RUN * n_runs:
        notes.append(
            f"A window of {shorter} days is too short for enough runs of about {RUN_DAYS} days: with {n_runs} runs of "
            f"{counted(round(shorter / n_runs), 'day')}, the permutation p-value may be too small. Use a longer window."
        )
    if len(assets) < FEW_ASSETS:
        notes.append(f"There are only {len(assets)} assets: under {FEW_ASSETS}, the paper's p-values are rough.")
    return (*notes, *data_cautions([before, after], assets))


def data_cautions(samples: Sequence[Array], assets: Sequence[str]) -> list[str]:
    """Signs that the numbers are not the returns of distinct assets, in one unit."""
    notes = _duplicates(np.vstack(samples), assets)
    if all(map(_wanders, samples)):
        notes.append(
            "The values move like prices, not returns, so these results mean nothing. Give returns: data.read_panel "
            "makes them from prices."
        )
    elif wild := sorted({assets[i] for x in samples for i in _dominant(x)}):
        notes.append(
            f"Most of the variation comes from {counted(len(wild), 'asset')} with moves over {DOMINANT} times the "
            f"usual size: {listed(wild)}. Check that all returns are in one unit, or leave such assets out."
        )
    return notes


def persistence_warning(permutation: Permutation, component: int) -> str:
    """Only where the eigenvalue test comes near rejecting, since persistence errs towards a false alarm."""
    if permutation.persistence[component - 1] < 1.645 or permutation.pvalues[2 * component - 2] > 0.1:
        return ""
    return (
        f"PC{component}'s strength stays high or low for long spells inside the windows, so its change may be one "
        "more such spell and its p-value too small. Fewer, longer runs (runs = 4) give a stricter test."
    )


def _duplicates(x: Array, assets: Sequence[str]) -> list[str]:
    sets = defaultdict(list)
    for asset, column in zip(assets, np.ascontiguousarray(x.T), strict=True):
        sets[column.tobytes()].append(asset)
    copies = sorted(" = ".join(sorted(names)) for names in sets.values() if len(names) > 1)
    return [f"Duplicate assets count twice: {listed(copies)}. Keep one of each."] if copies else []


def _wanders(x: Array) -> bool:
    """From one row to the next, a return changes by more than its usual distance from the mean, and a price by less."""
    return bool(np.mean(np.abs(np.diff(x, axis=0)).mean(axis=0) < 0.4 * _sizes(x)) > 0.5)


def _dominant(x: Array) -> Indices:
    sizes = _sizes(x)
    sizes /= sizes.max() or 1
    large = sizes > DOMINANT * np.median(sizes)
    return np.flatnonzero(large & (np.square(sizes[large]).sum() > np.square(sizes[~large]).sum()))


def _sizes(x: Array) -> Array:
    return np.abs(x - x.mean(axis=0)).mean(axis=0)
