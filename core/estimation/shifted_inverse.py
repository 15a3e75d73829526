"""The inverse of H + max(floor − λmin(H), 0) I, where H = B + WW' and B is sparse.

With many assets H is never formed. B links assets into groups. Small groups are diagonalised one by one, which
leaves a diagonal plus a low-rank matrix. One large, sparse group goes to Lanczos and a sparse factorisation instead.
Both are exact, and the first, which at worst is a dense decomposition, takes over whenever the second is in doubt.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import LinearOperator, eigsh, splu

from core.estimation.spectra import lanczos_start
from core.inputs import Array, Indices

LARGE_GROUP = 280
MOST_DENSITY = 0.1


@dataclass(frozen=True)
class SparseSymmetric:
    """A diagonal, and the entries above it in the order of their rows."""

    diagonal: Array
    rows: Indices
    columns: Indices
    values: Array


@dataclass(frozen=True)
class ShiftedInverse:
    """`shift` is what was added to the diagonal. `times(columns)` multiplies by the inverse; `matrix()` forms it."""

    shift: float
    times: Callable[[Array], Array]
    matrix: Callable[[], Array]


def shifted_inverse(b: SparseSymmetric, w: Array, floor: float) -> ShiftedInverse:
    d = len(w)
    links = sparse.csr_array((b.values, b.columns, np.searchsorted(b.rows, np.arange(d + 1))), shape=(d, d))
    group = connected_components(links, directed=False)[1]
    sizes = np.bincount(group)
    if sizes.max() > LARGE_GROUP and 2 * len(b.values) < MOST_DENSITY * sizes.max() ** 2:
        # Lanczos that does not converge and a singular factor both raise RuntimeError.
        with suppress(RuntimeError, np.linalg.LinAlgError):
            return _by_factorisation((links + links.T + sparse.diags_array(b.diagonal)).tocsr(), w, floor)
    return _by_groups(b, group, sizes[group], w, floor)


def _by_groups(b: SparseSymmetric, group: Indices, size_of: Indices, w: Array, floor: float) -> ShiftedInverse:
    """With B = QDQ', H = Q (D + VV') Q' for V = Q'W."""
    spectrum, v = b.diagonal.copy(), w.copy()
    blocks = _eigen_blocks(b, group, size_of)
    for members, values, vectors in blocks:
        spectrum[members] = values
        v[members] = vectors.mT @ w[members]

    # Entries that could lie near or below zero are set apart, so that nothing small is divided by.
    low = spectrum < floor + min(floor, float(np.partition(spectrum, w.shape[1])[w.shape[1]]))
    shift = floor - _lowest_eigenvalue(spectrum, v, low, floor) if low.any() else 0.0

    # Those that the shift leaves under the floor, at most one for each factor, are lifted by one, and the
    # lift is taken back in the low-rank term: H + shift I = Q (D̃ + U J U') Q', with D̃ positive.
    spectrum += shift
    lifted = np.flatnonzero(spectrum < floor / 2)
    spectrum[lifted] += 1
    u = np.hstack([v, np.arange(len(w))[:, None] == lifted])
    scaled = u / spectrum[:, None]
    capacitance = np.diag(np.repeat([1.0, -1.0], [w.shape[1], len(lifted)])) + u.T @ scaled
    inverses = []
    for members, _, vectors in blocks:
        scaled[members] = vectors @ scaled[members]
        inverses.append((members, (vectors / spectrum[members][:, None, :]) @ vectors.mT))
    correction = np.linalg.solve(capacitance, scaled.T)

    def times(columns: Array) -> Array:
        result = columns / spectrum[:, None]
        for members, inverse in inverses:
            result[members] = inverse @ columns[members]
        result -= scaled @ (correction @ columns)
        return result

    def matrix() -> Array:
        result = -scaled @ correction
        alone = np.flatnonzero(size_of == 1)
        result[alone, alone] += 1 / spectrum[alone]
        for members, inverse in inverses:
            result[members[:, :, None], members[:, None, :]] += inverse
        return result

    return ShiftedInverse(float(shift), times, matrix)


def _eigen_blocks(b: SparseSymmetric, group: Indices, size_of: Indices) -> list[tuple[Indices, Array, Array]]:
    """For each size of group above one: its members (groups, size), their eigenvalues and their eigenvectors."""
    order = np.argsort(group, kind="stable")
    place = np.empty(len(group), dtype=np.intp)
    entry_size = size_of[b.rows]
    blocks = []
    for size in np.unique(entry_size):
        members = order[size_of[order] == size]
        place[members] = np.arange(len(members))
        stacked = np.zeros((len(members), size))
        stacked[place[members], place[members] % size] = b.diagonal[members]
        here = entry_size == size
        stacked[place[b.columns[here]], place[b.rows[here]] % size] = b.values[here]
        values, vectors = np.linalg.eigh(stacked.reshape(-1, size, size), UPLO="L")
        blocks.append((members.reshape(-1, size), values, vectors))
    return blocks


def _lowest_eigenvalue(spectrum: Array, v: Array, low: np.ndarray, floor: float) -> float:
    """min(λmin(D + VV'), floor).

    D + VV' − t is singular where the Schur complement of its low entries is:
    C(t) = D_low − t + V_low (I + V_high' (D_high − t)⁻¹ V_high)⁻¹ V_low'. The least eigenvalue of C(t) is
    concave and falls with t, so Newton's method descends to its root from any upper bound.
    """
    m = v.shape[1]
    d_low, v_low, d_high, v_high = spectrum[low], v[low], spectrum[~low], v[~low]
    t = min(floor, float(np.partition(spectrum, m)[m]))
    for _ in range(100):
        scaled = v_high / (d_high - t)[:, None]
        inner = np.linalg.solve(np.eye(m) + v_high.T @ scaled, v_low.T)
        values, vectors = np.linalg.eigh(np.diag(d_low - t) + v_low @ inner)
        rest = scaled @ (inner @ vectors[:, 0])
        step = min(values[0], 0) / (1 + rest @ rest)
        t += step
        if -step < 1e-10 * floor:
            break
    return float(t)


def _by_factorisation(b: sparse.csr_array, w: Array, floor: float) -> ShiftedInverse:
    """λmin by Lanczos, and products with the inverse by sparse LU and Woodbury's identity."""
    d, m = w.shape
    # Lanczos judges convergence relative to the eigenvalue, which may be near zero: look at H − I instead.
    below = LinearOperator((d, d), lambda x: b @ x + w @ (w.T @ x) - x, dtype=float)
    lowest = 1 + eigsh(below, 1, which="SA", tol=1e-9, v0=lanczos_start(d), ncv=40, maxiter=25)[0][0]
    shift = max(floor - lowest, 0.0)

    # Volatile assets link to many others. Eliminating them last keeps the factors sparse.
    order = np.argsort(np.diff(b.indptr), kind="stable")
    back = np.argsort(order)
    shifted = (b + shift * sparse.eye_array(d)).tocsr()
    factor = splu(shifted[order][:, order].tocsc(), "NATURAL", diag_pivot_thresh=1e-3)
    scaled = factor.solve(w[order])[back]
    correction = np.linalg.solve(np.eye(m) + w.T @ scaled, scaled.T)

    def times(columns: Array) -> Array:
        return factor.solve(columns[order])[back] - scaled @ (correction @ columns)

    # B + shift I can be nearly singular though H + shift I is not.
    probe = np.sqrt(d) * lanczos_start(d)[:, None]
    if not np.allclose(times(shifted @ probe + w @ (w.T @ probe)), probe, rtol=0, atol=1e-8):
        raise np.linalg.LinAlgError("the sparse part is too near singular for Woodbury's identity")
    return ShiftedInverse(float(shift), times, lambda: times(np.eye(d)))
