"""Leading eigenpairs, without decomposing more than is asked for."""

from functools import lru_cache
from math import sqrt

import numpy as np
from scipy.linalg import eigh
from scipy.linalg.blas import daxpy, ddot, dgemv, dscal, dsymv
from scipy.linalg.lapack import dstemr

from core.inputs import Array

_WORTH_LANCZOS = 120


def top_eigenpairs(matrix: Array, k: int) -> tuple[Array, Array]:
    """The k largest eigenvalues of a symmetric matrix, descending, and their eigenvectors as columns."""
    size = len(matrix)
    if k == 0:
        return np.empty(0), np.empty((size, 0))
    if size >= max(_WORTH_LANCZOS, 20 * k) and (found := _lanczos(matrix, k, largest=True)):
        return found
    values, vectors = eigh(matrix, subset_by_index=(size - k, size - 1), check_finite=False)
    return values[::-1], vectors[:, ::-1]


def least_eigenvalue(matrix: Array) -> float:
    if len(matrix) >= _WORTH_LANCZOS and (found := _lanczos(matrix, 1, largest=False)):
        return float(found[0][0])
    return float(np.linalg.eigvalsh(matrix)[0])


def _lanczos(matrix: Array, k: int, *, largest: bool) -> tuple[Array, Array] | None:
    """The k eigenpairs at one end of the spectrum, descending, or None where they do not converge quickly.

    At a few hundred rows SciPy's `eigsh` spends most of its time outside the arithmetic, and takes twice as long.
    """
    size = len(matrix)
    # The least eigenvalue is wanted without its vector, and its error is the square of the residual.
    fewest_steps, tolerance = (12 + 3 * k, 1e-11) if largest else (32, 1e-7)
    most = min(2 * size // 3, 150)
    basis, diagonal, beside = np.empty((size, most + 1), order="F"), np.empty(most), np.empty(most)
    columns, least_length = np.asfortranarray(matrix.T), 1e-7 * np.abs(matrix.diagonal()).max()
    previous, current, length, scale = np.zeros(size), lanczos_start(size), 0.0, 0.0
    for step in range(most):
        basis[:, step] = current
        known = basis[:, : step + 1]
        # BLAS is called directly, with positional arguments, because the calls cost more than their arithmetic.
        new = dsymv(1.0, columns, current, -length, previous)
        diagonal[step] = own = ddot(current, new)
        daxpy(current, new, size, -own)
        scale = max(scale, abs(own))
        # Rounding error along the known vectors would grow into false eigenvalues.
        new = dgemv(-1.0, known, new.dot(known), 1.0, new)
        beside[step] = length = sqrt(ddot(new, new))
        if length <= least_length:
            return None
        previous, current = current, dscal(1 / length, new)
        if step >= fewest_steps and (step - fewest_steps) % (fewest_steps // 6) == 0:
            first, last = (step + 2 - k, step + 1) if largest else (1, k)
            _, values, vectors, failed = dstemr(diagonal[: step + 1], beside[: step + 1].copy(), 2, 0, 0, first, last)
            if not failed and length * max(map(abs, vectors[-1, :k])) < tolerance * scale:
                return values[:k][::-1], known @ vectors[:, :k][:, ::-1]
    return None


def principal_part(x: Array, k: int) -> Array:
    """W = ΓΛ^½, (d, k), for the top k eigenpairs of x'x. It comes from the smaller of x'x and xx'."""
    n, d = x.shape
    if n < d:
        return x.T @ top_eigenpairs(x @ x.T, k)[1]
    return leading_part(x.T @ x, k)


def leading_part(matrix: Array, k: int) -> Array:
    """W = ΓΛ^½ for the top k eigenpairs of a covariance matrix."""
    values, vectors = top_eigenpairs(matrix, k)
    return vectors * np.sqrt(np.maximum(values, 0))


def principal_axes(x: Array, k: int) -> Array:
    """Orthonormal leading eigenvectors of x'x: k of them, or as many as x has dimensions."""
    part = principal_part(x, min(k, *x.shape))
    squares = np.square(part).sum(axis=0)
    kept = squares > 1e-12 * squares[0]
    return part[:, kept] / np.sqrt(squares[kept])


def fix_signs(vectors: Array) -> Array:
    """Make each column's large loadings positive on balance. The rule ignores the order of the assets."""
    return vectors * np.where((vectors * vectors * vectors).sum(axis=0) < 0, -1, 1)


@lru_cache(maxsize=32)
def lanczos_start(size: int) -> Array:
    """Fixed, so that results repeat; irregular, so that no symmetry of the data hides an eigenvector from it."""
    start = np.random.default_rng(0).standard_normal(size)
    return start / np.linalg.norm(start)
