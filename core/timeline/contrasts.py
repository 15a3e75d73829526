"""The step at a split in each feature of the structure, in volatility, and in each asset's own moves."""

import numpy as np
from scipy.special import ndtr, ndtri

from core.inputs import Array, Indices
from core.timeline.constants import BIN, SHORTEST_SPAN, SPANS
from core.timeline.scores import Scores
from core.timeline.tapers import Spans, Sums, noise

STRENGTH, BETAS, NEXT_AXIS, LATER_AXES = range(4)
N_FEATURES = 4
_TINY = 1e-18
# Added to a mean move, in ordinary moves, so that a spell of no trading is a large step and not an endless one.
_LEAST_MOVE = 0.02


def spans_of(windows: Spans) -> list[Spans]:
    return [(max(round(p * windows[0]), SHORTEST_SPAN), max(round(q * windows[1]), SHORTEST_SPAN)) for p, q in SPANS]


def strengths(squares: Array, rest: Array) -> Array:
    """log(λj / all that comes after j), from the factors' `squares`, (..., m). So a rise in PC1 is no step in PC2."""
    later = rest[..., None] + squares.sum(axis=-1, keepdims=True) - squares.cumsum(axis=-1)
    return np.log((np.abs(squares) + _TINY) / (np.abs(later) + _TINY))


def correlations(products: Array, squares: Array, others: Array) -> Array:
    return products / np.sqrt(np.abs(squares * others) + _TINY**2)


def structure_steps(scores: Scores, splits: Indices, windows: Spans, n_components: int) -> Array:
    """(splits, spans, components, features), each near a standard normal deviate on independent days with no change.

    With v the sum of the two sides' noise, a strength's step is over √(2v), and that of Fisher's z of a correlation
    over √v. A step in correlation with a later axis is a turn towards it. What has no axis is NaN.
    """
    f, spans = scores.factors, spans_of(windows)
    (n, m), d = f.shape, scores.residuals.shape[1]
    k = min(n_components, m if scores.residuals.any() else m - 1)
    j, later = np.nonzero(np.arange(k)[:, None] < np.arange(m))
    sums = Sums(np.column_stack([np.square(f), scores.rest, f[:, j] * f[:, later]]))
    turns = np.empty((len(splits), len(spans), len(j)))
    steps = np.full((len(splits), len(spans), n_components, N_FEATURES), np.nan)
    for i, pair in enumerate(spans):
        sides, error = np.array(sums.sides(splits, pair)), np.sqrt(np.add(*noise(splits, n, pair)))[:, None]
        strength = strengths(sides[..., :m], sides[..., m])
        fisher = np.arctanh(correlations(sides[..., m + 1 :], sides[..., j], sides[..., later]).clip(-0.999, 0.999))
        steps[:, i, :k, STRENGTH] = (strength[1] - strength[0])[:, :k] / (np.sqrt(2) * error)
        turns[:, i] = (fisher[1] - fisher[0]) / error
    for component in range(min(k, m - 1)):
        own = turns[..., j == component]
        steps[:, :, component, NEXT_AXIS] = own[..., 0]
        steps[:, :, component, LATER_AXES] = _largest(own[..., 1:]) if own.shape[2] > 1 else np.nan
    if d > m and scores.residuals.any():
        steps[:, :, :k, BETAS] = _beta_steps(scores, splits, windows, k)
    return steps


def size_steps(sizes: Array, splits: Indices, spans: list[Spans]) -> Array:
    """(splits, spans, ...): the step in the log of the mean of `sizes`, (n, ...), over the root of its noise."""
    sums, steps = Sums(sizes), []
    for pair in spans:
        before, after = sums.sides(splits, pair)
        step = np.log((after + _LEAST_MOVE) / (before + _LEAST_MOVE))
        steps.append((step.T / np.sqrt(np.add(*noise(splits, len(sizes), pair)))).T)
    return np.stack(steps, axis=1)


def bin_rows(windows: Spans) -> int:
    return max(round(min(windows) * BIN), 1)


def binned(x: Array, size: int, offset: int = 0) -> Array:
    """(bins, size, ...): the whole bins of x that start at `offset`."""
    count = (len(x) - offset) // size
    return x[offset : offset + count * size].reshape(count, size, *x.shape[1:])


def in_bins(spans: list[Spans], size: int) -> list[Spans]:
    return [(max(round(before / size), 1), max(round(after / size), 1)) for before, after in spans]


def _largest(deviates: Array) -> Array:
    """The largest size along the last axis, as that of the one deviate that is as rare, by Šidák's correction."""
    largest = np.abs(deviates).max(axis=-1)
    tail = -np.expm1(deviates.shape[-1] * np.log1p(-2 * ndtr(-np.maximum(largest, 1e-9))))
    return np.minimum(-ndtri(tail / 2), largest)


def _beta_steps(scores: Scores, splits: Indices, windows: Spans, k: int) -> Array:
    """The step in the residuals' betas on each factor, which is a turn out of the factors' space.

    The mean over assets of (step / its standard error)² is a chi-square, made normal by its cube root. It is found
    between bins of days, and interpolated.
    """
    size = bin_rows(windows)
    offset = int(splits[0] % size)
    f, u = binned(scores.factors[:, :k], size, offset), binned(scores.residuals, size, offset)
    edges = np.unique(np.arange((splits[0] - offset) // size, (splits[-1] - offset) // size + 2).clip(1, len(f) - 1))
    products, powers, squares = Sums(f.mT @ u), Sums(np.square(f).sum(axis=1)), Sums(np.einsum("bij,bij->bj", u, u))
    freedom, steps = u.shape[2] - scores.factors.shape[1], []
    for pair in in_bins(spans_of(windows), size):
        power = [side[:, :, None] + _TINY for side in powers.sides(edges, pair)]
        before, after = products.sides(edges, pair)
        change = after / power[1] - before / power[0]
        sides = zip(squares.sides(edges, pair), noise(edges, len(f), pair), power, strict=True)
        variance = sum(square[:, None] * (v[:, None, None] / (size * own)) for square, v, own in sides) + _TINY
        z = (np.cbrt(np.vecdot(change, change / variance) / u.shape[2]) - 1) / np.sqrt(2 / (9 * freedom))
        steps.append([np.interp(splits, edges * size + offset, series) for series in z.T])
    return np.transpose(steps, (2, 0, 1))
