"""The POET-SS precision pilot."""

import numpy as np

from core.estimation.location import spatial_signs
from core.estimation.shifted_inverse import ShiftedInverse, SparseSymmetric, dense_shifted_inverse, shifted_inverse
from core.estimation.spectra import principal_part
from core.inputs import Array

THRESHOLD_CONSTANT = 0.6
MOST_DENSE = 260
_STRIP = 128


def poet_precision(y: Array, n_factors: int, threshold: str) -> ShiftedInverse:
    """P = (H + max(1/d − λmin(H), 0) I)⁻¹ from centred rows y, (N, d).

    S = (d/N) Σ s s' is the spatial-sign covariance. H keeps its top eigenpairs, WW', and thresholds
    the remainder S − WW' at τ = 0.6 (√(log d / N) + √(log N / N) + 1/√d).
    """
    n, d = y.shape
    signs = spatial_signs(y)
    signs *= np.sqrt(d / n)
    factors = principal_part(signs, n_factors)
    tau = THRESHOLD_CONSTANT * (np.sqrt(np.log(d) / n) + np.sqrt(np.log(n) / n) + d**-0.5)
    if d <= MOST_DENSE:
        return dense_shifted_inverse(dense_poet(signs, factors, tau, threshold), floor=1 / d)
    return shifted_inverse(thresholded_remainder(signs, factors, tau, threshold), factors, floor=1 / d)


def dense_poet(signs: Array, factors: Array, tau: float, threshold: str) -> Array:
    """H itself, which is the quicker way with few assets."""
    leading = factors @ factors.T.copy()
    remainder = signs.T @ signs - leading
    kept = remainder * (np.abs(remainder) > tau) if threshold == "hard" else remainder - remainder.clip(-tau, tau)
    np.fill_diagonal(kept, remainder.diagonal())
    return np.add(leading, kept, out=kept)


def thresholded_remainder(signs: Array, factors: Array, tau: float, threshold: str) -> SparseSymmetric:
    """S − WW' without its off-diagonal entries of size τ or less; "soft" also shrinks the rest by τ.

    Only one strip of the upper triangle is held at a time.
    """
    d = signs.shape[1]
    left, right = np.vstack([signs, factors.T]), np.vstack([signs, -factors.T])
    diagonal = np.empty(d)
    found = []
    for first in range(0, d, _STRIP):
        strip = left[:, first : first + _STRIP].T @ right[:, first:]
        diagonal[first : first + _STRIP] = strip.diagonal()
        row, column = np.divmod(np.flatnonzero((strip > tau) | (strip < -tau)), d - first)
        row, column = row[row < column], column[row < column]
        found.append((row + first, column + first, strip[row, column]))
    rows, columns, values = map(np.concatenate, zip(*found, strict=True))
    if threshold == "soft":
        values -= tau * np.sign(values)
    return SparseSymmetric(diagonal, rows, columns, values)
