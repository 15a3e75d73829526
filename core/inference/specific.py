"""Changes in assets' own risk: what the factors leave of each asset, beside what they leave of the others."""

from dataclasses import dataclass

import numpy as np

from core.estimation.location import spatial_signs
from core.estimation.spectra import principal_axes
from core.inference.permutation import count_runs, labellings, least_pvalue
from core.inference.runs import cut
from core.inputs import Array
from core.settings import Settings

_BATCH_CELLS = 250_000


@dataclass(frozen=True)
class OwnRisk:
    """The log of each asset's residual variance in each run of days, (runs, d), with the shorter window's first.

    Attributes
    ----------
    n_first : int
        The runs of the first window.
    sign : int
        1 if that is the window before, and otherwise −1.
    """

    logs: Array
    n_first: int
    sign: int

    @classmethod
    def of(cls, before: Array, after: Array, n_factors: int, settings: Settings, *, daily: bool) -> "OwnRisk":
        sign = 1 if len(before) <= len(after) else -1
        samples = [x - np.median(x, axis=0) for x in (before, after)[::sign]]
        # With every asset in a unit of its own, one whose risk soars cannot become a factor and so hide it.
        unit = np.sqrt(sum(np.square(np.abs(x).mean(axis=0) / np.abs(x).mean()) for x in samples))
        signs = [spatial_signs(x / np.abs(x).max() / np.maximum(unit, 1e-300)) for x in samples]
        axes = principal_axes(np.vstack(signs), max(n_factors, 1))
        n_runs = count_runs(len(signs[0]), len(signs[1]), settings, daily)
        logs = []
        for z, count in zip(signs, n_runs, strict=True):
            edges = cut(len(z), count)
            squares = np.add.reduceat(np.square(residuals(z, axes)), edges[:-1]) / np.diff(edges)[:, None]
            logs.append(np.log(np.maximum(squares, 1e-12 / z.shape[1])))
        stacked = np.vstack(logs)
        stacked -= stacked.mean(axis=0)
        return cls(stacked - np.median(stacked, axis=1, keepdims=True), n_runs[0], sign)

    def test(self, settings: Settings) -> tuple[Array, Array]:
        """Each asset's ratio of volatilities, after over before, and its p-value.

        p is the share of labellings whose largest |t| over all assets is at least the asset's own.
        """
        truth = np.arange(len(self.logs)) < self.n_first
        difference, observed = (found[0] for found in self._statistics(truth[None]))
        batches = labellings(truth, settings, max(1, _BATCH_CELLS // self.logs.shape[1]))
        largest = np.sort(np.concatenate([self._statistics(labels)[1].max(axis=1) for labels in batches]))
        extreme = 1 + len(largest) - np.searchsorted(largest, observed * (1 - 1e-8) - 1e-10)
        return np.exp(self.sign * difference / 2), np.maximum(
            extreme / (1 + len(largest)), least_pvalue(truth, settings)
        )

    def _statistics(self, labels: np.ndarray) -> tuple[Array, Array]:
        """(labellings, d): the step in the mean log, less the median asset's, and that over its standard error."""
        n, first = len(self.logs), self.n_first
        centred = self.logs - self.logs.mean(axis=0)
        weight = n / (first * (n - first))
        step = -weight * (labels.astype(float) @ centred)
        within = np.maximum(np.square(centred).sum(axis=0) - step**2 / weight, 1e-12) / (n - 2)
        step -= np.median(step, axis=1, keepdims=True)
        return step, np.abs(step) / np.sqrt(within * weight)


def residuals(z: Array, axes: Array) -> Array:
    """Each asset less its regression on the factors z u, made without the asset itself: f − u_i z_i.

    The betas are the window's own, so that a turn of the components is no change of specific risk.
    """
    factors, own = z @ axes, np.square(z).sum(axis=0)
    cross = z.T @ factors
    outer = cross[:, :, None] * axes[:, None, :]
    gram = factors.T @ factors - outer - outer.mT + own[:, None, None] * axes[:, :, None] * axes[:, None, :]
    ridge = 1e-12 * own.sum() * np.eye(axes.shape[1])
    betas = np.linalg.solve(gram + ridge, (cross - own[:, None] * axes)[:, :, None])[:, :, 0]
    return z * (1 + np.vecdot(axes, betas)) - factors @ betas.T
