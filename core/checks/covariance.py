"""Tests on the sample covariance, in the style of Fan, Li, Xia and Zheng.

Xu, Wen and Feng use those authors' tests as their benchmark. These formulas are a reconstruction, made
without the original text. They are here to be compared with, and no verdict of the product rests on them.
"""

from dataclasses import dataclass, field

import numpy as np

from core.estimation.shape import Shape
from core.estimation.spectra import principal_part
from core.inference.asymptotic import (
    TestResult,
    direction_weights,
    effective_size,
    normal_result,
    why_no_direction,
    why_untestable,
)
from core.inference.chisquare import weighted_chisquare_tail
from core.inputs import Array


@dataclass(frozen=True, eq=False)
class Covariance:
    """The leading part of a sample covariance.

    Attributes
    ----------
    shape : Shape
        Its eigenpairs, scaled to trace d. Neither test depends on the scale.
    square_variances : (m,) array
        sk = mean((uk'y)⁴)/λk² − 1, which is 2 for normal returns.
    """

    shape: Shape
    square_variances: Array = field(repr=False)

    def ratio(self, j: int) -> tuple[float, float]:
        """e = λj/(t − λj) and its variance v/n, where v = e² [sj + Σ_{k≤m, k≠j} λk² sk/(t − λj)²]."""
        values, s = self.shape.eigenvalues, self.square_variances
        rest = self.shape.n_assets - values[j]
        e = values[j] / rest
        return e, e**2 * (s[j] + np.delete(values**2 * s, j).sum() / rest**2) / self.shape.n_observations


def fit_covariance(x: Array, n_factors: int, *, centre: bool = True) -> Covariance:
    """The paper's simulations leave the returns uncentred, since their mean is known to be zero."""
    n, d = x.shape
    y = x - x.mean(axis=0) if centre else x
    y = y * np.sqrt(n * d / np.vdot(y, y))
    part = principal_part(y, n_factors)
    squares = np.maximum(np.square(part).sum(axis=0), 1e-100)
    values, vectors = squares / n, part / np.sqrt(squares)
    # These tests use nothing of the spectrum beyond the factors, so it is not computed.
    shape = Shape(values, vectors, n, sum_of_squares=np.nan, next_eigenvalue=np.nan)
    return Covariance(shape, np.mean((y @ vectors) ** 4, axis=0) / values**2 - 1)


def covariance_eigenvalue_test(before: Covariance, after: Covariance, component: int = 1) -> TestResult:
    """Z = (e₁ − e₂)/√(v₁/n₁ + v₂/n₂), against the normal, two-sided."""
    if reason := why_untestable(before.shape, after.shape, component):
        return TestResult(np.nan, np.nan, reason)
    (e1, v1), (e2, v2) = before.ratio(component - 1), after.ratio(component - 1)
    return normal_result((e1 - e2) / np.sqrt(v1 + v2))


def covariance_direction_test(before: Covariance, after: Covariance, component: int = 1) -> TestResult:
    """T = 2 n₁₂ (1 − |⟨uj⁽¹⁾, uj⁽²⁾⟩|) − Σr (n₁₂/nr) (d/(d − m)) (t − Σ_{k≤m} λk)/λj.

    It is held against the weighted chi-square of `direction_weights`.
    """
    one, other = before.shape, after.shape
    if reason := why_untestable(one, other, component) or why_no_direction(one, other):
        return TestResult(np.nan, np.nan, reason)
    j, d = component - 1, one.n_assets
    bias = sum(
        d / (d - side.n_factors) * (d - side.eigenvalues.sum()) / side.eigenvalues[j] / side.n_observations
        for side in (one, other)
    )
    cosine = abs(one.eigenvectors[:, j] @ other.eigenvectors[:, j])
    statistic = float(effective_size(one, other) * (2 * (1 - cosine) - bias))
    return TestResult(statistic, weighted_chisquare_tail(statistic, direction_weights(one, other, j)))
