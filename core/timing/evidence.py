"""One pass over the whole panel, which gives every day its evidence of a break and so its rank."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import ndtri

from core.inputs import Array, Indices
from core.settings import MIN_ROWS
from core.threads import thread_map
from core.timing.peaks import dated_peaks
from core.timing.scores import local_scores
from core.timing.steps import no_steps, steps

WINDOWS_NEEDED = 3
# Three years of trading days must pass for three windows, however the calendar counts a year.
_SHORTFALL = 0.94
# Earlier components count for more, and so does the correlation of the first two.
_WEIGHTS = (1, 0.75, 0.65, 0.6)
_FIRST_PAIR, _OTHER_PAIRS = 1.2, 0.8
# Chance, or the break itself, makes a series this much larger than theory says, so only more counts as drift.
_BY_CHANCE = 1.5


@dataclass(frozen=True)
class Timing:
    """Each array has an entry for each count of rows before a date, from 0 to n, and NaN where none can be timed.

    Attributes
    ----------
    evidence : (n + 1,) array
        The largest standardised step, faded where the likelihood puts the change at another day.
    pvalues : (n + 1,) array
        The share of the timed days whose evidence is at least as high.
    steps : (n + 1, components, 2) array
        The standardised and weighted steps in strength and in direction.
    share : (n + 1,) array
        The first component's share, over the nearest quarter of a window.
    peaks : tuple of int
        The likeliest split of each high point of the steps.
    """

    evidence: Array
    pvalues: Array
    steps: Array
    share: Array
    peaks: tuple[int, ...]

    @property
    def n_timed(self) -> int:
        return int(np.isfinite(self.evidence).sum())

    def level(self, alpha: float) -> float:
        """The least evidence whose p-value is at most alpha."""
        return float(self.evidence.min(where=self.pvalues <= alpha, initial=np.nanmax(self.evidence)))


def rows_needed(windows: tuple[int, int]) -> int:
    return round(WINDOWS_NEEDED * sum(windows) / 2)


def time_panel(x: Array, windows: tuple[int, int], n_components: int) -> Timing | None:
    """None where x, (days, assets) with NaN where missing, is under three windows long.

    Every day is treated alike and none is set aside. So the p-value is exact for a date picked without a look at
    the data, whatever the drift or the persistence of volatility, and however few independent days there are.
    """
    n, shorter = len(x), min(windows)
    if n < _SHORTFALL * rows_needed(windows):
        return None
    margin = min(MIN_ROWS, max(shorter // 6, 2))
    splits = np.arange(margin, n - margin + 1)
    blocks = np.array_split(splits, max(1, round(len(splits) / min(max(shorter // 2, 32), 256))))
    found = list(thread_map(partial(_block, x, windows, n_components), blocks))
    raw, share = (_with_ends(np.concatenate(part), margin) for part in zip(*found, strict=True))
    if np.isfinite(share).sum() + 2 * margin < _SHORTFALL * rows_needed(windows):
        return None
    series, inflation = _standardised(raw)
    height = np.where(np.isfinite(share), series.max(axis=(1, 2)), np.nan)
    fade, peaks = dated_peaks(x, height, series, inflation, windows, margin)
    evidence = height * fade
    ranked = np.sort(evidence[np.isfinite(evidence)])
    pvalues = np.where(np.isfinite(evidence), 1 - ranked.searchsorted(evidence - 1e-9) / len(ranked), np.nan)
    return Timing(evidence, pvalues, np.stack([series[:, :, 0], series[:, :, 1:].max(axis=2)], axis=2), share, peaks)


def _with_ends(x: Array, margin: int) -> Array:
    return np.pad(x, [(margin, margin)] + [(0, 0)] * (x.ndim - 1), constant_values=np.nan)


def _block(x: Array, windows: tuple[int, int], n_components: int, splits: Indices) -> tuple[Array, Array]:
    """The steps and the first share at neighbouring splits, on the assets and axes of their windows."""
    first = max(splits[0] - windows[0], 0)
    scores = local_scores(x[first : splits[-1] + windows[1]], n_components)
    if scores is None:
        return no_steps(len(splits), n_components), np.full(len(splits), np.nan)
    squares = np.square(scores.factors)
    near = np.abs(np.arange(len(squares)) + 0.5 - (splits - first)[:, None]) < max(min(windows) / 8, 6)
    share = near @ squares[:, 0] / (near @ (squares.sum(axis=1) + scores.rest) + 1e-300)
    return steps(scores, splits - first, windows, n_components), share


def _standardised(raw: Array) -> tuple[Array, Array]:
    """Each series in units of its own usual size on this panel, and that size. A missing step is no step."""
    sizes, inflation = np.zeros(raw.shape), np.ones(raw.shape[1:])
    for j, s in zip(*np.nonzero(np.isfinite(raw).any(axis=0)), strict=True):
        # Betas always move, so only an excess over their usual movement is a step.
        z = raw[:, j, s] - np.nanmedian(raw[:, j, s]) if s == 1 else np.abs(raw[:, j, s])
        inflation[j, s] = max(np.nanmedian(np.abs(z)) / ndtri(0.75) / _BY_CHANCE, 1)
        weight = _WEIGHTS[min(j, 3)] * (1 if s < 2 else _FIRST_PAIR if s == 3 else _OTHER_PAIRS)
        sizes[:, j, s] = np.fmax(z, 0) / inflation[j, s] * weight
    return sizes, inflation
