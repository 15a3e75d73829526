"""Leading eigenpairs, without decomposing more than is asked for."""

from contextlib import suppress
from functools import lru_cache

import numpy as np
from scipy.linalg import eigh
from scipy.sparse.linalg import ArpackError, eigsh

from core.inputs import Array


def top_eigenpairs(matrix: Array, k: int) -> tuple[Array, Array]:
    """The k largest eigenvalues of a symmetric matrix, descending, and their eigenvectors as columns."""
    size = len(matrix)
    if k == 0:
        return np.empty(0), np.empty((size, 0))
    if size >= max(160, 40 * k):
        with suppress(ArpackError):
            values, vectors = eigsh(matrix, k, which="LA", tol=1e-11, v0=lanczos_start(size), maxiter=30)
            return values[::-1], vectors[:, ::-1]
    values, vectors = eigh(matrix, subset_by_index=(size - k, size - 1), check_finite=False)
    return values[::-1], vectors[:, ::-1]


def principal_part(x: Array, k: int) -> Array:
    """W = ΓΛ^½, (d, k), for the top k eigenpairs of x'x. It comes from the smaller of x'x and xx'."""
    n, d = x.shape
    if n < d:
        return x.T @ top_eigenpairs(x @ x.T, k)[1]
    values, vectors = top_eigenpairs(x.T @ x, k)
    return vectors * np.sqrt(np.maximum(values, 0))


def principal_axes(x: Array, k: int) -> Array:
    """Orthonormal leading eigenvectors of x'x: k of them, or as many as x has dimensions."""
    part = principal_part(x, min(k, *x.shape))
    squares = np.square(part).sum(axis=0)
    kept = squares > 1e-12 * squares[0]
    return part[:, kept] / np.sqrt(squares[kept])


def fix_signs(vectors: Array) -> Array:
    """Make each column's large loadings positive on balance. The rule ignores the order of the assets."""
    return vectors * np.where((vectors**3).sum(axis=0) < 0, -1, 1)


@lru_cache(maxsize=32)
def lanczos_start(size: int) -> Array:
    """Fixed, so that results repeat; irregular, so that no symmetry of the data hides an eigenvector from it."""
    return np.random.default_rng(0).standard_normal(size)
