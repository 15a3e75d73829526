"""Runs of consecutive days, summarised so that any set of them gives a spectrum for one small eigenproblem."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from core.estimation.spectra import principal_axes
from core.inputs import Array, Indices

N_AXES = 12


@dataclass(frozen=True)
class Spectra:
    """The spectra of many sets of runs. Indexing picks among the sets.

    Attributes
    ----------
    values : (sets, axes) array
        Eigenvalues, descending, of a shape matrix with trace `n_assets`.
    vectors : (sets, components, dimensions) array
    axes : (sets, axes, axes) array
        The eigenvectors w in the coordinates of V, as columns.
    days : (sets,) array
    """

    values: Array
    vectors: Array
    axes: Array
    days: Array
    n_assets: int

    def __getitem__(self, sets: slice | Indices) -> "Spectra":
        return Spectra(self.values[sets], self.vectors[sets], self.axes[sets], self.days[sets], self.n_assets)

    @property
    def leading(self) -> Array:
        return self.values[:, : self.vectors.shape[1]]

    def eigenvalue_noise(self) -> Array:
        """(d² − 2 d λj + Σ λk²) / n, for each component."""
        d = self.n_assets
        spread = d**2 - 2 * d * self.leading + np.square(self.values).sum(axis=1, keepdims=True)
        return np.maximum(spread, 1e-12) / self.days[:, None]

    def direction_noise(self, *, subspace: bool = False, cross_variances: Array | None = None) -> Array:
        """[Σ_{k≠j} λj λk/(λj − λk)² + (d − Σ λk)/λj] / n. A subspace leaves out the pairs inside it.

        `cross_variances`, (sets, components, axes), are measured values to use in place of λj λk/n.
        """
        own, other = self.leading[:, :, None], self.values[:, None, :]
        products = own * other if cross_variances is None else cross_variances * self.days[:, None, None]
        pairs = products / np.maximum((own - other) ** 2, 1e-24)
        inside = np.arange(own.shape[1])
        pairs[:, inside[:, None] if subspace else inside, inside] = 0
        rest = np.maximum(self.n_assets - self.values.sum(axis=1, keepdims=True), 1e-9)
        return (pairs.sum(axis=2) + rest / self.leading) / self.days[:, None]


@dataclass(frozen=True)
class Runs:
    """One row for each run g: its day count, its sum of squares, V'Ag and Ag', where Ag = Zg'Zg V.

    Z holds the scores and V their leading axes. Rows add up, so a set of runs is the sum of its rows.
    """

    rows: Array
    n_axes: int
    n_assets: int

    @classmethod
    def of(cls, scores: Array, edges: Indices, axes: Array | None = None) -> "Runs":
        """Run g is the rows edges[g] to edges[g + 1] of scores, (n, d)."""
        axes = principal_axes(scores, N_AXES) if axes is None else axes
        along = scores @ axes
        rows = []
        for first, stop in pairwise(edges):
            z, f = scores[first:stop], along[first:stop]
            rows.append(np.concatenate([[len(z), np.vdot(z, z)], (f.T @ f).ravel(), (f.T @ z).ravel()]))
        return cls(np.array(rows), axes.shape[1], scores.shape[1])

    def compact(self) -> "Runs":
        """The same runs in a basis of the span of all the Ag, where that is smaller. Angles do not change."""
        head = 2 + self.n_axes**2
        stacked = self.rows[:, head:].reshape(-1, self.n_assets)
        if self.n_assets <= 1.25 * len(stacked):
            return self
        coordinates = np.asarray(np.linalg.qr(stacked.T, mode="r")).T.reshape(len(self.rows), -1)
        return Runs(np.hstack([self.rows[:, :head], coordinates]), self.n_axes, self.n_assets)

    def spectra(self, sums: Array, n_components: int) -> Spectra:
        """For each sum of rows: λ and w are the eigenpairs of V'A, scaled to trace d, and uj is A wj, normalised."""
        k, d = self.n_axes, self.n_assets
        values, w = np.linalg.eigh(sums[:, 2 : 2 + k * k].reshape(-1, k, k))
        leading = np.ascontiguousarray(w[:, :, : -n_components - 1 : -1].mT)
        vectors = leading @ sums[:, 2 + k * k :].reshape(len(sums), k, -1)
        vectors /= np.sqrt(np.maximum(np.vecdot(vectors, vectors), 1e-300))[:, :, None]
        values = values[:, ::-1] * (d / np.maximum(sums[:, 1:2], 1e-300))
        return Spectra(np.maximum(values, 1e-12), vectors, w[:, :, ::-1].copy(), sums[:, 0].copy(), d)


def cut(n: int, n_runs: int) -> Indices:
    """The edges of runs that share n rows as evenly as they can."""
    return np.arange(n_runs + 1) * n // n_runs


def squared_sines(one: Spectra, other: Spectra) -> Array:
    return np.maximum(1 - np.vecdot(one.vectors, other.vectors) ** 2, 0)


def degrees(squared_sine: Array) -> Array:
    return np.degrees(np.arcsin(np.sqrt(np.clip(squared_sine, 0, 1))))


def studentised(one: Spectra, other: Spectra) -> Array:
    """(sets, components, 2): |log(λj⁽¹⁾/λj⁽²⁾)| and 1 − cos², each over the size that noise gives it.

    Dividing by the noise keeps a change in one feature from setting off the other's test.
    """
    error = np.sqrt(2 * (one.eigenvalue_noise() + other.eigenvalue_noise())) / one.n_assets
    eigenvalue = np.abs(np.log(one.leading / other.leading)) / error
    direction = squared_sines(one, other) / (one.direction_noise() + other.direction_noise())
    return np.stack([eigenvalue, direction], axis=2)


def subspace_distance(one: Spectra, other: Spectra) -> Array:
    """k − ‖U₁'U₂‖²_F for orthonormal bases U of the k components' spans: the sum of their squared sines."""
    u, v = one.vectors, other.vectors
    cross, ridge = u @ v.mT, 1e-13 * np.eye(u.shape[1])
    overlap = np.linalg.solve(u @ u.mT + ridge, cross) * np.linalg.solve(v @ v.mT + ridge, cross.mT).mT
    return np.maximum(u.shape[1] - overlap.sum(axis=(1, 2)), 0)
