"""The shifted inverse of H = B + WW' for a few hundred assets, where B links only some of them to any other.

The lone assets are a diagonal plus a low-rank matrix, which Woodbury's identity inverts. That leaves the Schur
complement on the linked assets as the only matrix to factorise. It is exact however many are linked.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dgesv, dpotrf, dtrtri

from core.estimation.shifted_inverse import ShiftedInverse
from core.estimation.spectra import least_eigenvalue
from core.inputs import Array, Indices


@dataclass(frozen=True)
class PartlyLinked:
    """A symmetric matrix that is `diagonal`, but for `block` on the `linked` rows and columns."""

    diagonal: Array
    linked: Indices
    block: Array

    def added_to(self, matrix: Array) -> Array:
        """In place."""
        flat, size = matrix.reshape(-1), len(matrix)
        lone = self.diagonal.copy()
        lone[self.linked] = 0
        flat[:: size + 1] += lone
        flat[(size * self.linked[:, None] + self.linked).ravel()] += self.block.ravel()
        return matrix


def linked_inverse(b: PartlyLinked, w: Array, floor: float) -> ShiftedInverse:
    """Every lone entry of `b` is well above `floor`. A Cholesky factor shows cheaply that H needs no shift."""
    if not w.shape[1]:
        w = np.zeros((len(w), 1))
    shift = 0.0
    if _Schur.of(b, w, -floor) is None:
        shift = max(floor - least_eigenvalue(b.added_to(w @ w.T.copy())), 0.0)
    if (schur := _Schur.of(b, w, shift)) is None:
        shift = floor - float(np.linalg.eigvalsh(b.added_to(w @ w.T))[0])
        schur = _Schur.of(b, w, shift)
    assert schur is not None

    # With Q = C⁻¹W on the linked rows, the inverse is C⁻¹ and E⁻¹ on the diagonal, less QU' + U (G + Q − U W'Q)'.
    root = dtrtri(schur.root, lower=True, overwrite_c=True)[0]
    main = PartlyLinked(schur.reciprocals, b.linked, root.T @ root)
    q = np.zeros_like(w)
    q[b.linked] = main.block @ w[b.linked]
    u = schur.g @ schur.k
    left, right = np.hstack([q, u]), np.vstack([-u.T, (w.T @ q) @ u.T - q.T - schur.g.T])

    def times(columns: Array) -> Array:
        rows = columns.T
        result = rows * main.diagonal
        result[:, b.linked] = rows.take(b.linked, axis=1) @ main.block
        result += rows @ left @ right
        return result.T

    return ShiftedInverse(shift, times, lambda: main.added_to(left @ right))


@dataclass(frozen=True)
class _Schur:
    """H + shift I, with the lone assets eliminated.

    E is their diagonal, and `reciprocals` is E⁻¹, with 0 for the linked. G = E⁻¹W, K = (I + W'G)⁻¹, and `root` is the
    Cholesky factor of C = B + shift I + WKW' on the linked assets.
    """

    reciprocals: Array
    g: Array
    k: Array
    root: Array

    @classmethod
    def of(cls, b: PartlyLinked, w: Array, shift: float) -> "_Schur | None":
        """None where H + shift I is not positive definite."""
        lone = b.diagonal + shift
        lone[b.linked] = np.inf
        reciprocals = 1 / lone
        g, identity, w_linked = w * reciprocals[:, None], np.eye(w.shape[1]), w[b.linked]
        k = dgesv(identity + w.T @ g, identity)[2]
        complement = w_linked @ k @ w_linked.T
        complement += b.block
        complement.reshape(-1)[:: len(complement) + 1] += shift
        root, failed = dpotrf(complement.T, lower=True, overwrite_a=True)
        return None if failed else cls(reciprocals, g, k, root)
