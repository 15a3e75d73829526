"""The components' shares and turns through time, from the whole period's scores."""

from dataclasses import dataclass

import numpy as np

from core.inference.runs import Runs, Spectra, degrees, squared_sines
from core.inputs import Array, Indices


@dataclass(frozen=True)
class Sizes:
    """Each array has a column for each component.

    Attributes
    ----------
    trailing
        The share in the window that ends with each run, from the first whole window to the last day.
    after, angles
        At each boundary, the share in the window after it, and the turn across it in degrees.
    """

    trailing: Array
    after: Array
    angles: Array


def sizes(scores: Array, edges: Indices, widths: tuple[int, int], n_components: int) -> Sizes:
    """`widths` holds the runs in the windows before and after a boundary."""
    runs = Runs.of(scores, edges)
    sums = np.vstack([np.zeros_like(runs.rows[:1]), runs.rows.cumsum(axis=0)])

    def windows(width: int) -> Spectra:
        return runs.spectra(sums[width:] - sums[:-width], n_components)

    before = windows(widths[0])
    after = (before if widths[0] == widths[1] else windows(widths[1]))[widths[0] :]
    angles = degrees(squared_sines(before[: len(after.days)], after))
    return Sizes(before.leading / runs.n_assets, after.leading / runs.n_assets, angles)
