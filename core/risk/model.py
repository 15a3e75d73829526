"""One window's risk model. It is fitted once, and then serves any weights."""

from dataclasses import dataclass

import numpy as np

from core.estimation.location import row_squares, spatial_median, spatial_signs
from core.estimation.shape import Shape
from core.estimation.spectra import fix_signs, principal_axes
from core.inference.runs import Runs, cut
from core.inputs import Array
from core.risk.jackknife import day_sets, variances
from core.risk.wild_days import tamed


@dataclass(frozen=True)
class Terms:
    """The terms of a portfolio's variance, v [Σ λj (w'uj)² + (d − Σ λj) r], for one or many sets of days.

    Attributes
    ----------
    mean_variance, residual, realised : (sets,) arrays
        v, r, and the variance that the portfolio had.
    strengths, exposures : (sets, k) arrays
        λj and w'uj.
    """

    mean_variance: Array
    strengths: Array
    exposures: Array
    residual: Array
    realised: Array


@dataclass(frozen=True, eq=False)
class WindowModel:
    """Set 0 is the whole window as estimated. For the jackknife, set 1 is all runs, and set g + 2 lacks run g.

    Attributes
    ----------
    x, scores : (n, d) arrays
        The returns less their means, and with each day scaled to one Mahalanobis length.
    kept : (sets, n) array
        1 on the days of each set, and otherwise 0.
    mean_variance : (sets,) array
        The assets' mean variance, without their wild days.
    eigenvalues : (sets, k) array
    eigenvectors : (sets, k, d) array
    """

    x: Array
    scores: Array
    kept: Array
    mean_variance: Array
    eigenvalues: Array
    eigenvectors: Array

    @classmethod
    def of(cls, x: Array, shape: Shape, k: int, n_runs: int) -> "WindowModel":
        """The whole window's components are those of `shape`, followed by the scores' where it has fewer than k."""
        n, d = x.shape
        scores, edges = _scores(x, k), cut(n, n_runs)
        runs = Runs.of(scores, edges)
        found = min(k, runs.n_axes)
        without = runs.spectra(runs.rows.sum(axis=0) - np.vstack([0 * runs.rows[0], runs.rows]), found)
        values, vectors = np.zeros((n_runs + 2, k)), np.zeros((n_runs + 2, k, d))
        values[1:, :found], vectors[1:, :found] = without.leading, without.vectors
        whole_values, whole_vectors = _leading(shape, scores, found)
        # Where the components leave next to nothing, the shape's small error can be most of what they leave.
        left, scores_leave = d - whole_values.sum(), d - values[1].sum()
        if scores_leave / 1.5 < left < 1.5 * scores_leave:
            values[0, : len(whole_values)], vectors[0, : len(whole_values)] = whole_values, whole_vectors.T
        else:
            values[0], vectors[0] = values[1], fix_signs(vectors[1].T).T
        kept = np.vstack([np.ones(n), day_sets(n, n_runs)])
        x = x - x.mean(axis=0)
        return cls(x, scores, kept, variances(tamed(x), kept).mean(axis=1), values, vectors)

    @property
    def n_runs(self) -> int:
        return len(self.kept) - 2

    def terms(self, weights: Array, components: list[int]) -> Terms:
        """r is the mean of (w'u)² over the other components, weighted by their eigenvalues."""
        vectors = self.eigenvectors[:, components]
        exposures = vectors @ weights
        rest = weights - np.einsum("sk,skd->sd", exposures, vectors)
        along = np.square(vectors @ self.scores.T).sum(axis=1)
        remaining = np.vecdot(self.kept, row_squares(self.scores) - along)
        own = np.vecdot(self.kept, np.square(rest @ self.scores.T))
        residual = own / np.maximum(remaining, 1e-12 * len(self.scores))
        realised = variances((self.x @ weights)[:, None], self.kept)[:, 0]
        return Terms(self.mean_variance, self.eigenvalues[:, components], exposures, residual, realised)


def _scores(x: Array, k: int) -> Array:
    """z = y / √(y'Py), with P from k factors and a variance for each asset's residual.

    The centre and P are found with each asset in a unit of its own, so that no volatile asset decides them.
    """
    unit = np.abs(x - np.median(x, axis=0)).mean(axis=0)
    y = spatial_signs(x / unit - spatial_median(x / unit))
    axes = principal_axes(y, k)
    factors = y @ axes
    squares = np.square(y - factors @ axes.T)
    specific = np.maximum(squares.mean(axis=0), 1e-12)
    distance = (factors**2 / np.maximum(np.mean(factors**2, axis=0), 1e-12)).sum(axis=1) + squares @ (1 / specific)
    z = y * (unit / unit.max()) / np.sqrt(np.maximum(distance, 1e-12))[:, None]
    return z * np.sqrt(z.size / np.vdot(z, z))


def _leading(shape: Shape, scores: Array, k: int) -> tuple[Array, Array]:
    values, vectors = shape.eigenvalues[:k], shape.eigenvectors[:, :k]
    rest = scores - scores @ vectors @ vectors.T
    if len(values) == k or np.vdot(rest, rest) < 1e-12 * scores.size:
        return values, vectors
    axes = fix_signs(principal_axes(rest, k - len(values)))
    further = np.square(rest @ axes).sum(axis=0) / np.vdot(rest, rest) * (shape.n_assets - values.sum())
    return np.r_[values, further], np.c_[vectors, axes]
