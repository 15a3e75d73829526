"""Returns that span the closed days, so that no move is lost or counted twice."""

import numpy as np
import pandas as pd

from core.inputs import Array
from core.preparation.calendar import LONGEST_CLOSURE


def spanned(
    x: Array, days: pd.DatetimeIndex, closed: np.ndarray, *, from_prices: bool = False, past_only: bool = False
) -> tuple[Array, np.ndarray]:
    """The open rows of x, with each move of a closed day added to the next; and the closed rows that had such moves.

    A closed market's next return spans its holiday, so the others' must too. The exception is a frame of differences
    of prices with holes, in which that return is itself missing, and the days are then dropped for all. Such a frame
    shows itself by having no gap of a single day, and none that ends on a Sunday.
    """
    values, carried = x.copy(), np.zeros_like(closed)
    missing = ~np.isfinite(x)
    ends = np.flatnonzero(closed[1:-1]) + 1
    telling = ~missing[ends - 1] | (days.day_of_week[ends] == 6)[:, None]
    proofs = ends[(missing[ends] & ~missing[ends + 1] & telling).any(axis=1)]
    # Cash that accrues at one rate must stay constant, so that it is still left out as such.
    opening = x[missing.argmin(axis=0), np.arange(x.shape[1])]
    varied = np.logical_or.accumulate(~missing & ~np.isclose(x, opening, rtol=1e-9, atol=0))
    for first, stop in np.flatnonzero(np.diff(closed, prepend=False, append=False)).reshape(-1, 2):
        if stop == len(x) or stop - first > LONGEST_CLOSURE:
            continue
        spans = from_prices or (proofs < (stop if past_only else len(x))).any()
        if spans or (missing[stop - 1] & ~missing[stop]).sum() < 2:
            moves = np.where(missing[first:stop] | ~varied[stop], 0, x[first:stop])
            values[stop] += moves.sum(axis=0)
            carried[first:stop] = moves.any(axis=1)
    return values[~closed], carried
