"""Whether one day tells of the next, in the way that matters to the tests.

The tests discard each day's size, so calm and stormy spells alone do them no harm. What they average is how much of
each day's move lies along a component. If that is persistent, a window holds fewer independent days than it seems to.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from core.errors import InputError
from core.estimation.location import row_squares, spatial_median, spatial_signs
from core.estimation.spectra import principal_axes
from core.inputs import Array
from core.preparation import Prepared, as_date, equalised, gaps, is_monthly, is_pegged, prepare, rows_in, suited
from core.settings import MIN_ROWS, Settings, resolve
from core.threads import one_blas_thread

SERIES = ("return", "size", "share")
MOST_LAGS = 20
_ONE_SIDED_LEVEL = 0.01


@dataclass(frozen=True, eq=False)
class Dependence:
    """Autocorrelations within stretches of about one window, averaged over the stretches.

    Attributes
    ----------
    autocorrelations : DataFrame
        A row for each lag. `return` is PC1's return, `size` the log length of the whole day's move, and `share`
        the part of that move, squared, that lies along PC1.
    n_rows : int
    """

    autocorrelations: pd.DataFrame = field(repr=False)
    n_rows: int

    @property
    def band(self) -> float:
        """On independent days 95% of the autocorrelations are smaller than this."""
        return float(ndtri(0.975) / np.sqrt(self.n_rows))

    @property
    def inflation(self) -> float:
        """1 + 2 Σ ρk for the share: the variance of its mean, as a multiple of that on independent days."""
        return float(1 + 2 * self.autocorrelations["share"].sum())

    @property
    def pvalue(self) -> float:
        """For the hypothesis of independent days, against an inflation above 1."""
        return float(ndtr((1 - self.inflation) / (2 * np.sqrt(len(self.autocorrelations) / self.n_rows))))

    @property
    def found(self) -> bool:
        return self.pvalue <= _ONE_SIDED_LEVEL

    def sentence(self) -> str:
        if not self.found:
            return "There is no clear evidence of autocorrelation in PC1's share, the kind that matters to the tests."
        return (
            f"PC1's share is autocorrelated, so 100 observations hold about as much evidence as "
            f"{100 / self.inflation:.0f} independent ones. That makes asymptotic p-values too small. Permutation "
            "p-values allow for it, unless volatility clusters last for months."
        )


def check_dependence(returns: Any, dates: Any = (), settings: Settings | None = None) -> Dependence:
    """No stretch spans one of the `dates`, because a break would pass for persistence."""
    panel = prepare(returns)
    settings, days = suited(resolve(settings), panel), [as_date(date, monthly=is_monthly(panel.days)) for date in dates]
    with one_blas_thread():
        stretches = [_series(x) for x in _stretches(panel, days, settings)]
    if not stretches:
        raise InputError(
            f"No stretch between the dates has {MIN_ROWS} rows of two complete assets. "
            "Bring a longer history, or use fewer dates."
        )
    lengths = [len(series) for series in stretches]
    lags = np.arange(1, min(MOST_LAGS, int(np.median(lengths)) // 6) + 1)
    mean = np.average([_autocorrelations(series, lags) for series in stretches], axis=0, weights=lengths)
    return Dependence(pd.DataFrame(mean, index=pd.Index(lags, name="lag"), columns=list(SERIES)), sum(lengths))


def _stretches(panel: Prepared, dates: list[pd.Timestamp], settings: Settings) -> Iterator[Array]:
    if len(panel.days) < MIN_ROWS:
        return
    length = max(2 * MIN_ROWS, *(rows_in(window, panel.days) for window in settings.windows))
    edges = np.unique([0, *(panel.days.searchsorted(date, side="right") for date in dates), len(panel.days)])
    for first, stop in pairwise(edges):
        for x in np.array_split(panel.values[first:stop], max(1, round((stop - first) / length))):
            kept = ((~np.isfinite(x)).mean(axis=0) <= gaps.MOST_MISSING) & ~gaps.is_constant(x)
            correlations = settings.scale == "correlation"
            kept &= ~is_pegged(x) if correlations else True
            if len(x) >= MIN_ROWS and kept.sum() >= 2:
                yield equalised(gaps.fill(x[:, kept])) if correlations else gaps.fill(x[:, kept])


def _series(x: Array) -> Array:
    y = x / np.abs(x).max()
    y -= spatial_median(y)
    signs, squares = spatial_signs(y), row_squares(y)
    axis = principal_axes(signs, 1)[:, 0]
    size = np.log(np.maximum(squares, squares[squares > 0].min())) / 2
    return np.column_stack([y @ axis, size, (signs @ axis) ** 2])


def _autocorrelations(series: Array, lags: np.ndarray) -> Array:
    """(lags, series). Taking out the mean lowers each by (n − k)/(n (n − 1)) on independent days, which is put back."""
    n = len(series)
    centred = series - series.mean(axis=0)
    squares = np.square(centred).sum(axis=0)
    varies = squares > 1e-20 * np.square(series).sum(axis=0)
    products = np.array([(centred[k:] * centred[:-k]).sum(axis=0) for k in lags])
    bias = np.maximum(n - lags, 0)[:, None] / (n * (n - 1))
    return np.where(varies, products / np.where(varies, squares, 1) + bias, 0)
