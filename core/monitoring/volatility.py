"""Rises in the volatility of most assets or of one, measured against earlier days alone."""

from dataclasses import dataclass

import numpy as np

from core.inputs import Array, Indices
from core.monitoring.spans import Spans
from core.timeline.constants import LARGEST_MOVE, LEAST_MOVES, LEAST_UNIT, USUAL_WINDOWS, WILD_ASSETS, WILD_VOLATILITY
from core.timeline.tapers import Sums

# On a very quiet day of a few assets the logarithm would outweigh a week of large moves.
_QUIETEST_DAY = 0.25


@dataclass(frozen=True)
class Rise:
    """For each day: the `evidence` of a rise, the `rows` that show it best, and the asset's column, or −1 for all."""

    evidence: Array
    rows: Indices
    column: Indices


def rises(x: Array, spans: Spans, scale: str) -> tuple[Rise, Rise]:
    """Of most assets, and of one against the rest.

    Let z be an asset's absolute move over its mean in the usual span before, and m the day's mean z. Over the last h
    rows, the first has evidence √h times the mean of log m. The second has h (ρ − 1 − log ρ), the log likelihood ratio
    of a Laplace scale, where ρ is the largest of the assets' means of z / max(m, 1).
    """
    known, z = np.isfinite(x), np.abs(np.nan_to_num(x))
    units = _trailing(z, spans.usual)[:-1] / np.maximum(_trailing(known, spans.usual)[:-1], 1)
    # A price that seldom moves has no usual move.
    known[0], known[1:] = False, known[1:] & (_trailing(z > 0, spans.usual)[:-1] >= LEAST_MOVES * spans.usual)
    if scale == "covariance":
        units = np.maximum(
            units, LEAST_UNIT * _ranked(np.where(known[1:], units, -np.inf), known[1:].sum(axis=1) // 2)[:, None]
        )
    z[1:] /= np.where(known[1:], units, 1)
    z = np.minimum(z, LARGEST_MOVE, out=z) * known
    count = known.sum(axis=1)
    typical = np.where(count >= 2, z.sum(axis=1) / np.maximum(count, 1), 1)
    z /= np.maximum(typical, 1)[:, None]
    horizons, days = np.array(spans.shift_horizons), np.arange(len(x))
    logs = np.log(np.maximum(typical, _QUIETEST_DAY))
    common = np.array([_trailing(logs, h) / np.sqrt(h) for h in horizons])
    own, columns = np.zeros(common.shape), np.zeros(common.shape, dtype=np.intp)
    relative = Sums(z)
    for i, h in enumerate(horizons):
        sums = _ending(relative, h)
        columns[i] = sums.argmax(axis=1)
        ratio = np.maximum(sums[days, columns[i]] / h, 1)
        own[i] = h * (ratio - 1 - np.log(ratio))
    best = own.argmax(axis=0)
    return (
        Rise(np.maximum(common.max(axis=0), 0), horizons[common.argmax(axis=0)], np.full(len(x), -1)),
        Rise(own[best, days], horizons[best], columns[best, days]),
    )


def volatility_ratios(x: Array, row: int, rows: int, usual: int) -> Array:
    """Each asset's mean absolute move in the `rows` rows that end on `row`, over that in the `usual` rows before."""
    onset = max(row + 1 - rows, 0)
    before, after = (
        np.ma.masked_invalid(np.abs(y)).mean(axis=0) for y in (x[max(onset - usual, 0) : onset], x[onset : row + 1])
    )
    return np.asarray(np.ma.filled(after / before, np.nan))


def winsorised(x: Array, spans: Spans) -> Array:
    """The returns, with the one or two assets whose volatility has risen furthest scaled down to the rise of the next.

    Such an asset would take a component for itself. An asset's rise is its log volatility over the last month, less
    the mean of that over the last five windows.
    """
    known = np.isfinite(x)
    recent = _trailing(np.abs(np.nan_to_num(x)), spans.month) / np.maximum(_trailing(known, spans.month), 1)
    known &= recent > 0
    logs, long = np.log(np.where(known, recent, 1)), USUAL_WINDOWS * spans.baseline
    excess = np.where(known, logs - _trailing(logs, long) / np.maximum(_trailing(known, long), 1), -np.inf)
    count = known.sum(axis=1)
    median, tame = _ranked(excess, count // 2), _ranked(excess, np.clip((count - 1) // 2, 0, WILD_ASSETS))
    most = np.where(count > 0, np.maximum(median + np.log(WILD_VOLATILITY), tame), 0)
    return np.asarray(x * np.exp(np.minimum(most[:, None] - excess, 0)))


def _ranked(values: Array, places: Indices) -> Array:
    """From each row, the value at that place from the largest, which is place 0."""
    return np.sort(values, axis=1)[np.arange(len(values)), -1 - places]


def _trailing(values: np.ndarray, rows: int) -> Array:
    """The sum of the `rows` rows that end on each row."""
    return _ending(Sums(values), rows)


def _ending(sums: Sums, rows: int) -> Array:
    stop = np.arange(1, sums.n + 1)
    return sums.between(np.maximum(stop - rows, 0), stop)
