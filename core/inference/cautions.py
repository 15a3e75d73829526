"""What about two samples should make a reader careful of their tests."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from core.inference.permutation import RUN_DAYS, Permutation, count_runs
from core.inputs import Array, count, listing
from core.settings import Settings

FEW_ROWS, FEW_ASSETS, SHORT_RUN = 60, 20, 15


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
            f"{count(round(shorter / n_runs), 'day')}, the permutation p-value may be too small. Use a longer window."
        )
    if len(assets) < FEW_ASSETS:
        notes.append(f"There are only {len(assets)} assets: under {FEW_ASSETS}, the paper's p-values are rough.")
    return (*notes, *duplicate_notes(np.vstack([before, after]), assets))


def persistence_warning(permutation: Permutation, component: int) -> str:
    """Only where the eigenvalue test comes near rejecting, since persistence errs towards a false alarm."""
    if permutation.persistence[component - 1] < 1.645 or permutation.pvalues[2 * component - 2] > 0.1:
        return ""
    return (
        f"PC{component}'s strength stays high or low for long spells inside the windows, so its change may be one "
        "more such spell and its p-value too small. Fewer, longer runs (runs = 4) give a stricter test."
    )


def duplicate_notes(x: Array, assets: Sequence[str]) -> list[str]:
    sets = defaultdict(list)
    for asset, column in zip(assets, np.ascontiguousarray(x.T), strict=True):
        sets[column.tobytes()].append(asset)
    copies = sorted(" = ".join(sorted(names)) for names in sets.values() if len(names) > 1)
    return [f"Duplicate assets count twice: {listing(copies)}. Keep one of each."] if copies else []
