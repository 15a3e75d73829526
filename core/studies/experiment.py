"""One simulated design, and what one replication of it measures."""

import hashlib
from dataclasses import dataclass

import numpy as np

from core.checks.covariance import covariance_direction_test, covariance_eigenvalue_test, fit_covariance
from core.estimation.shape import fit_shape
from core.inference.asymptotic import TESTS, direction_test, eigenvalue_test
from core.inference.permutation import permutation_test
from core.inputs import Array
from core.settings import Settings
from core.simulation.models import FactorModel

METHODS = ("asymptotic", "covariance", "permutation")
STATISTIC, PVALUE = 0, 1
NO_CHANGE = (1.0, 0.0)
MIXED_T5 = "mixed-t5"
_BURN_IN = 50


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """Two samples from the paper's three-factor model, the second perhaps changed.

    Attributes
    ----------
    tails, ar, garch
        See `FactorModel.sample`. `tails` may also be `MIXED_T5`, the stress test's departure from the model.
    changes
        Pairs (h, theta) for `FactorModel.changed`. In a replication they all share one sample before,
        and one set of shocks after.
    fitted
        The number of factors that the tests assume. It does not alter the samples.
    n_components
        How many components are tested.
    draws
        Reassignments in the permutation test. 0 leaves that test out.
    stream
        Experiments that differ in this have the same loadings and independent samples.
    """

    n_assets: int
    n_before: int
    n_after: int
    tails: str
    ar: float = 0.0
    garch: float = 0.0
    changes: tuple[tuple[float, float], ...] = (NO_CHANGE,)
    fitted: int = 3
    n_components: int = 1
    draws: int = 0
    stream: int = 0

    def model(self, seed: int) -> FactorModel:
        """As in the paper, the loadings are drawn once and held fixed over the replications."""
        return FactorModel.random(self.n_assets, np.random.default_rng([seed, self.n_assets]))

    def replicate(self, seed: int, index: int) -> Array:
        """(changes, METHODS, components, TESTS, 2): each test's statistic and p-value, or NaN if it was not run."""
        sampling = (self.n_assets, self.n_before, self.n_after, self.tails, self.ar, self.garch, self.stream)
        design = int.from_bytes(hashlib.sha256(repr(sampling).encode()).digest()[:8])
        first, second, *fits = np.random.SeedSequence(seed, spawn_key=(design, index)).spawn(4)
        own, other = (Settings.paper(seed=int(s.generate_state(1)[0]), draws=max(self.draws, 19)) for s in fits)

        model, m, k = self.model(seed), self.fitted, self.n_components
        x = self._sample(model, self.n_before, first)
        shape_x, covariance_x = fit_shape(x, m, own), fit_covariance(x, m, centre=False)
        measured = np.full((len(self.changes), len(METHODS), k, len(TESTS), 2), np.nan)
        for change, (asymptotic, covariance, permutation) in zip(self.changes, measured, strict=True):
            y = self._sample(model.changed(*change), self.n_after, second)
            shape_y, covariance_y = fit_shape(y, m, other), fit_covariance(y, m, centre=False)
            for j in range(k):
                ours = (test(shape_x, shape_y, j + 1) for test in (eigenvalue_test, direction_test))
                asymptotic[j] = [(result.statistic, result.pvalue) for result in ours]
                benchmark = (covariance_eigenvalue_test, covariance_direction_test)
                theirs = (test(covariance_x, covariance_y, j + 1) for test in benchmark)
                covariance[j] = [(result.statistic, result.pvalue) for result in theirs]
            if self.draws:
                found = permutation_test((x, y), (shape_x, shape_y), k, own)
                permutation[:] = np.column_stack([found.observed, found.pvalues])[:-1].reshape(k, len(TESTS), 2)
        return measured

    def _sample(self, model: FactorModel, n: int, seed: np.random.SeedSequence) -> Array:
        rng = np.random.default_rng(seed)
        if self.tails == MIXED_T5:
            return mixed_t5_sample(model, n, rng, self.ar)
        return model.sample(n, rng, tails=self.tails, ar=self.ar, garch=self.garch)


def mixed_t5_sample(model: FactorModel, n: int, rng: np.random.Generator, ar: float) -> Array:
    """x = Az, where AA' = Σ and z's entries are independent AR(1) series of unit variance, with t₅ innovations.

    The paper defines z and does not say which A it takes. This is Σ's lower Cholesky factor.
    """
    z = rng.standard_t(5, (_BURN_IN + n, len(model.loadings))) * np.sqrt(3 / 5 * (1 - ar**2))
    for t in range(1, len(z)):
        z[t] += ar * z[t - 1]
    return z[_BURN_IN:] @ np.linalg.cholesky(model.shape_matrix()).T
