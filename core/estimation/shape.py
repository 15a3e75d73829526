"""The shape estimate of one window."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from html import escape
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from core.errors import InputError, Remedy
from core.estimation.spectra import fix_signs, top_eigenpairs
from core.estimation.tyler import RowSpace, deal_folds, orthogonalised_shape, tyler_scores
from core.frames import column_names
from core.inputs import Array, Indices, as_sample, positions_of
from core.settings import THRESHOLDS, Settings, one_of, whole
from core.threads import one_blas_thread, thread_map
from core.wording import counted, listed, share_text

# Below this many cells a split is mostly Python, and threads only queue for the interpreter.
_CELLS_WORTH_THREADS = 100_000


@dataclass(frozen=True, eq=False, repr=False)
class Shape:
    """The leading part of a shape matrix, whose trace is the number of assets.

    Attributes
    ----------
    eigenvalues : (m,) array
        One for each factor, descending.
    eigenvectors : (d, m) array
    n_observations : int
    sum_of_squares : float
        Σ λ² over all d eigenvalues.
    next_eigenvalue : float
        The largest eigenvalue that is not a factor's.
    assets : tuple of str or None
        The names of the eigenvectors' rows, where the sample had column names.
    """

    eigenvalues: Array
    eigenvectors: Array
    n_observations: int
    sum_of_squares: float
    next_eigenvalue: float
    assets: tuple[str, ...] | None = None

    def __repr__(self) -> str:
        return f"{self._title()}\n{self._summary().to_string()}" if self.n_factors else self._title()

    def _repr_html_(self) -> str:
        return f"<div><p>{escape(self._title())}</p>{self._summary().to_html(border=0)}</div>"

    def _title(self) -> str:
        sizes = f"{counted(self.n_assets, 'asset')} over {counted(self.n_observations, 'row')}"
        return f"Shape of {sizes}, with {counted(self.n_factors, 'factor')}"

    def _summary(self) -> pd.DataFrame:
        names = np.array(self.assets or range(1, self.n_assets + 1))
        rows = [
            (
                f"{value:.3g}",
                share_text(share) if share < 0.995 else "nearly all",
                listed(names[np.argsort(-np.abs(vector))[:3]]),
            )
            for value, share, vector in zip(self.eigenvalues, self.shares, self.eigenvectors.T, strict=True)
        ]
        components = [f"PC{j + 1}" for j in range(self.n_factors)]
        return pd.DataFrame(rows, components, ["eigenvalue", "share", "largest loadings"])

    @property
    def n_assets(self) -> int:
        return self.eigenvectors.shape[0]

    @property
    def n_factors(self) -> int:
        return self.eigenvectors.shape[1]

    @property
    def shares(self) -> Array:
        """Each component's share of total variation, λ/d."""
        return self.eigenvalues / self.n_assets

    def log_variance(self, component: int = 1) -> float:
        """The variance of log λj on independent days: σ²/n, with σ² = 2 (d + 2) (d² − 2 d λj + Σ λk²) / d³."""
        d, value = self.n_assets, self.eigenvalues[whole("component", component, 1, self.n_factors) - 1]
        return float(2 * (d + 2) * max(d**2 - 2 * d * value + self.sum_of_squares, 0) / d**3 / self.n_observations)

    def interval(self, component: int = 1, *, level: float = 0.95) -> tuple[float, float]:
        """The paper's confidence interval for λj, which assumes independent days."""
        if not 0 < level < 1:
            raise InputError(f"The confidence level must lie between 0 and 1, not {level!r}. For 95%, give 0.95.")
        factor = np.exp(ndtri((1 + level) / 2) * np.sqrt(self.log_variance(component)))
        value = self.eigenvalues[component - 1]
        return float(value / factor), float(value * factor)


def matched(shape: Shape, to: Shape) -> Shape:
    """The shape with its assets in the other's order, where both have names."""
    if shape.assets is None or to.assets is None or shape.assets == to.assets:
        return shape
    return replace(shape, eigenvectors=shape.eigenvectors[positions_of(to.assets, shape.assets)], assets=to.assets)


def estimate_shape(
    x: Any, n_factors: int = 3, *, folds: Any = Settings.folds, rng: Any = None, threshold: str = Settings.threshold
) -> Shape:
    """The paper's cross-fitted, orthogonalised Tyler estimate, from one split.

    Parameters
    ----------
    x : (n, d) array, frame or Panel
        Returns, with no gaps. A frame's column names are kept, and the tests match two Shapes by them.
    n_factors
        Factors in the precision pilot, and eigenpairs in the result.
    folds
        A count, dealt at random, or a label for each row.
    rng
        A seed or a NumPy generator, for the deal.
    threshold
        ``"hard"`` or ``"soft"``.

    Returns
    -------
    Shape
        The leading eigenvalues and eigenvectors.

    References
    ----------
    Xu, Wen and Feng give the estimator.

    Examples
    --------
    >>> import eigenbreak as eb
    >>> model = eb.FactorModel.random(50, rng=0)
    >>> shape = eb.estimate_shape(model.sample(2000, rng=1), n_factors=2, rng=2)
    >>> shape.shares.round(1)
    array([0.4, 0.2])
    """
    sample = as_sample(x, warn=True)
    n = len(sample)
    if isinstance(folds, Integral):
        labels = deal_folds(n, whole("folds", folds, 2, n), np.random.default_rng(rng))
    elif np.shape(folds) == (n,) and len(np.unique(folds)) > 1:
        labels = np.unique(folds, return_inverse=True)[1]
    else:
        raise InputError(f"folds must be a count, or {n} labels (one for each row) that name at least two folds.")
    one_of("threshold", threshold, THRESHOLDS)
    with one_blas_thread():
        shape = _mean_over_splits(sample, whole("n_factors", n_factors, 0, 10**6), [labels], threshold)
    return replace(shape, assets=column_names(x))


def fit_shape(x: Array, n_factors: int, settings: Settings) -> Shape:
    """Σ̂ averaged over the settings' splits, which depend on the seed and the number of rows alone."""
    rng = np.random.default_rng(settings.seed)
    splits = [deal_folds(len(x), settings.folds, rng) for _ in range(settings.splits)]
    return _mean_over_splits(x, n_factors, splits, settings.threshold)


def fit_scores(parts: Sequence[Array], n_factors: int, settings: Settings) -> Array:
    """The scores z/√c, (n, d), from one split of the parts stacked."""
    rng = np.random.default_rng(settings.seed)
    labels = np.concatenate([deal_folds(len(part), settings.folds, rng) for part in parts])
    space = RowSpace.of(np.vstack(parts))
    _check_room(n_factors, space.x.shape[1], labels)
    return np.ascontiguousarray(space.to_assets(tyler_scores(space, labels, n_factors, settings.threshold)[0].T).T)


def _mean_over_splits(x: Array, n_factors: int, splits: list[Indices], threshold: str) -> Shape:
    n, d = x.shape
    _check_room(n_factors, d, splits[0])
    space = RowSpace.of(x)

    def one_split(labels: Indices) -> Array:
        return orthogonalised_shape(*tyler_scores(space, labels, n_factors, threshold), d)

    estimates = thread_map(one_split, splits) if x.size > _CELLS_WORTH_THREADS else map(one_split, splits)
    sigma = np.asarray(sum(estimates)) / len(splits)
    values, vectors = top_eigenpairs(sigma, n_factors + 1)
    axes = fix_signs(space.to_assets(vectors[:, :n_factors]))
    return Shape(values[:n_factors], axes, n, float(np.vdot(sigma, sigma)), float(values[-1]))


def _check_room(n_factors: int, d: int, labels: Indices) -> None:
    most = min(d - 1, len(labels) - np.bincount(labels).max() - 2)
    if n_factors > most:
        raise InputError(
            f"{n_factors} factors are too many for {d} assets and {len(labels)} rows. "
            f"Use at most {max(most, 0)}, or bring more {'assets' if most == d - 1 else 'rows'}.",
            Remedy(f"Use {counted(int(most), 'factor')}", {"n_factors": int(most)}) if most > 0 else None,
        )
