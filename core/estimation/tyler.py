"""Cross-fitted Tyler scores, and the orthogonalised shape matrix that they give."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import qr
from scipy.linalg.blas import daxpy, dtrmm
from scipy.linalg.lapack import dpotrf

from core.estimation.location import spatial_median
from core.estimation.poet import poet_precision
from core.estimation.shifted_inverse import ShiftedInverse
from core.inputs import Array, Indices


@dataclass(frozen=True)
class RowSpace:
    """A window's rows in an orthonormal basis of their span.

    Every median, score and estimate lies in that span. With more assets than days, working there
    turns each d × d matrix into an n × n one and changes no result. Otherwise `basis` is None.
    """

    x: Array
    coordinates: Array
    basis: Array | None

    @classmethod
    def of(cls, x: Array) -> "RowSpace":
        n, d = x.shape
        # A power of two rescales without rounding, and keeps squares of any unit within range.
        x = x * 2.0 ** -np.frexp(max(x.max(), -x.min()))[1]
        if d <= 1.25 * n:
            return cls(x, x, None)
        basis, triangle = qr(x.T, mode="economic", check_finite=False)
        return cls(x, np.ascontiguousarray(triangle.T), np.ascontiguousarray(basis))

    def vector(self, in_assets: Array) -> Array:
        return in_assets if self.basis is None else in_assets @ self.basis

    def matrix(self, precision: ShiftedInverse) -> Array:
        if self.basis is None:
            return precision.matrix()
        return self.basis.T @ precision.times(self.basis)

    def to_assets(self, columns: Array) -> Array:
        return columns if self.basis is None else self.basis @ columns


def deal_folds(n: int, folds: int, rng: np.random.Generator) -> Indices:
    """A fold label for each row, at random, with sizes as equal as they can be."""
    return rng.permutation(n) % folds


def tyler_scores(space: RowSpace, labels: Indices, n_factors: int, threshold: str) -> tuple[Array, Array]:
    """The scores z/√c and the precision Ω̃, in the coordinates of `space`.

    Each row gets z = y √(d / y'Py), with y = x − μ, from the μ and P of the rows outside its fold.
    c = tr(Σ zz'/n)/d, and Ω̃ = c P̄, where P̄ is the folds' mean P weighted by their sizes.
    """
    n, d = space.x.shape
    scores = np.empty_like(space.coordinates)
    mean_precision = np.zeros(scores.shape[1] ** 2)
    for fold in range(labels.max() + 1):
        inside = labels == fold
        training = space.x.compress(~inside, axis=0)
        mu = spatial_median(training)
        training -= mu
        pilot = poet_precision(training, n_factors, threshold)
        precision = space.matrix(pilot)
        y = space.coordinates.compress(inside, axis=0)
        y -= space.vector(mu)
        if space.basis is not None:
            y[(space.x[inside] == mu).all(axis=1)] = 0
        distance = np.vecdot(pilot.times(y.T).T if space.basis is None else y @ precision, y)
        y *= np.sqrt(np.divide(d, distance, out=np.zeros(len(y)), where=distance > 0))[:, None]
        scores[inside] = y
        mean_precision = daxpy(precision.ravel(), mean_precision, a=len(y) / n)
    c = np.vdot(scores, scores) / (n * d)
    scores *= c**-0.5
    mean_precision *= c
    return scores, mean_precision.reshape(scores.shape[1], -1)


def orthogonalised_shape(scores: Array, omega: Array, d: int) -> Array:
    """Σ̂ = Σ̃ + (2/d) [Σ̃Ω̃Σ̃ − (tr(Σ̃²Ω̃)/d) Σ̃], where Σ̃ = Σ zz'/n."""
    sigma = scores.T @ scores
    sigma *= 1 / len(scores)
    sandwich = _sandwich(sigma, omega)
    sigma *= 1 - 2 * np.trace(sandwich) / d**2
    sigma += np.multiply(sandwich, 2 / d, out=sandwich)
    return sigma


def _sandwich(sigma: Array, omega: Array) -> Array:
    """ΣΩΣ as (ΣL)(ΣL)' with Ω = LL', which takes little over half the arithmetic."""
    root, failed = dpotrf(omega.T, lower=True, clean=False)
    if failed:
        return sigma @ omega @ sigma
    half = dtrmm(1.0, root, sigma.T, side=1, lower=True)
    return half @ half.T
