"""The POET-SS precision pilot."""

import numpy as np

from core.estimation.linked_inverse import PartlyLinked, linked_inverse
from core.estimation.location import row_squares, spatial_signs
from core.estimation.shifted_inverse import ShiftedInverse, SparseSymmetric, shifted_inverse
from core.estimation.spectra import leading_part, principal_part
from core.inputs import Array

THRESHOLD_CONSTANT = 0.6
MOST_DENSE = 260
_STRIP = 128
# With more than this part of a strip to work out again, one product is quicker than an entry at a time.
_MOST_SINGLY = 0.015


def poet_precision(y: Array, n_factors: int, threshold: str) -> ShiftedInverse:
    """P = (H + max(1/d − λmin(H), 0) I)⁻¹ from centred rows y, (N, d).

    S = (d/N) Σ s s' is the spatial-sign covariance. H keeps its top eigenpairs, WW', and thresholds
    the remainder S − WW' at τ = 0.6 (√(log d / N) + √(log N / N) + 1/√d).
    """
    n, d = y.shape
    signs = spatial_signs(y, np.sqrt(d / n))
    tau = THRESHOLD_CONSTANT * (np.sqrt(np.log(d) / n) + np.sqrt(np.log(n) / n) + d**-0.5)
    if d > MOST_DENSE:
        factors = principal_part(signs, n_factors)
        return shifted_inverse(thresholded_remainder(signs, factors, tau, threshold), factors, floor=1 / d)
    covariance = signs.T @ signs
    factors = leading_part(covariance, n_factors) if 2 * n > d else principal_part(signs, n_factors)
    covariance -= factors @ factors.T.copy()
    return linked_inverse(_thresholded_whole(covariance, tau, threshold), factors, floor=1 / d)


def _thresholded_whole(remainder: Array, tau: float, threshold: str) -> PartlyLinked:
    """With few assets it is quicker to hold the remainder whole. Its diagonal is overwritten."""
    diagonal = remainder.diagonal().copy()
    np.fill_diagonal(remainder, 0)
    large = np.abs(remainder) > tau
    # Assets with next to no variance count as linked, so that nothing small is divided by. So does the quietest one.
    linked = np.flatnonzero(large.any(axis=0) | (diagonal <= max(2 / len(diagonal), diagonal.min())))
    block = remainder.take(linked, axis=0).take(linked, axis=1)
    block = block * (np.abs(block) > tau) if threshold == "hard" else block - block.clip(-tau, tau)
    np.fill_diagonal(block, diagonal[linked])
    return PartlyLinked(diagonal, linked, block)


def thresholded_remainder(signs: Array, factors: Array, tau: float, threshold: str) -> SparseSymmetric:
    """S − WW' without its off-diagonal entries of size τ or less; "soft" also shrinks the rest by τ.

    Only one strip of the upper triangle is held at a time. It is formed in single precision, which takes half as long,
    and the few entries that could pass τ, given its rounding error, are worked out again in full.
    """
    left = np.ascontiguousarray(np.hstack([signs.T, factors]))
    right = left * np.repeat([1, -1], [len(signs), factors.shape[1]])
    rough_left, rough_right = left.astype(np.float32), right.astype(np.float32)
    (d, terms), lengths = left.shape, np.sqrt(row_squares(left))
    rounding = (terms + 2) * np.finfo(np.float32).eps * lengths.max()
    found = []
    for first in range(0, d, _STRIP):
        here = slice(first, first + _STRIP)
        rough = rough_left[here] @ rough_right[first:].T
        near = np.flatnonzero(np.abs(rough, out=rough) > float(tau - rounding * lengths[here].max()))
        row, column = np.divmod(near, d - first)
        row, column = row[row < column], column[row < column]
        if len(row) > _MOST_SINGLY * rough.size:
            exact = (left[here] @ right[first:].T)[row, column]
        else:
            exact = np.vecdot(left[first + row], right[first + column])
        kept = np.abs(exact) > tau
        found.append((row[kept] + first, column[kept] + first, exact[kept]))
    rows, columns, values = map(np.concatenate, zip(*found, strict=True))
    if threshold == "soft":
        values -= tau * np.sign(values)
    return SparseSymmetric(np.vecdot(left, right), rows, columns, values)
