"""The paper's two tests, which assume independent days."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from core.errors import InputError
from core.estimation.shape import Shape, matched
from core.inference.chisquare import weighted_chisquare_tail
from core.inputs import Array
from core.settings import whole
from core.wording import counted, shortened

TESTS = ("eigenvalue", "direction")


@dataclass(frozen=True)
class TestResult:
    """A statistic and its p-value. Both are NaN where the test does not apply, and `note` says why."""

    __test__ = False

    statistic: float
    pvalue: float
    note: str = ""


def eigenvalue_test(before: Shape, after: Shape, component: int = 1) -> TestResult:
    """Test that a component has the same share of total variation on both sides.

    Z = (log λj⁽¹⁾ − log λj⁽²⁾) / √(σ₁²/n₁ + σ₂²/n₂), against the normal, two-sided.

    Parameters
    ----------
    before, after : Shape
        From `estimate_shape`. Shapes made from frames are matched by asset name.
    component
        Counted from 1.

    Returns
    -------
    TestResult
        The statistic and its asymptotic p-value, which assumes independent days. `compare` allows for dependence.

    References
    ----------
    Xu, Wen and Feng give the statistic and its null distribution.

    Examples
    --------
    >>> import eigenbreak as eb
    >>> model = eb.FactorModel.random(50, rng=0)
    >>> before = eb.estimate_shape(model.sample(500, rng=1), rng=2)
    >>> after = eb.estimate_shape(model.changed(h=2.5).sample(500, rng=3), rng=4)
    >>> eb.eigenvalue_test(before, after).pvalue < 0.01
    True
    """
    if reason := why_untestable(before, after, component):
        return TestResult(np.nan, np.nan, reason)
    j = component - 1
    error = np.sqrt(before.log_variance(component) + after.log_variance(component))
    return normal_result(np.log(before.eigenvalues[j] / after.eigenvalues[j]) / error)


def direction_test(before: Shape, after: Shape, component: int = 1) -> TestResult:
    """Test that a component has the same direction on both sides.

    T = n₁₂ (1 − ⟨uj⁽¹⁾, uj⁽²⁾⟩²) − Σr (n₁₂/nr) br, with b = ((d + 2)/d) (d − Σ_{k≤m} λk) / λj,
    against the weighted chi-square of `direction_weights`.

    Parameters
    ----------
    before, after : Shape
        From `estimate_shape`. Shapes made from frames are matched by asset name.
    component
        Counted from 1.

    Returns
    -------
    TestResult
        The statistic and its asymptotic p-value, which assumes independent days. `compare` allows for dependence.

    References
    ----------
    Xu, Wen and Feng give the statistic and its null distribution.

    Examples
    --------
    >>> import eigenbreak as eb
    >>> model = eb.FactorModel.random(50, rng=0)
    >>> before = eb.estimate_shape(model.sample(500, rng=1), rng=2)
    >>> after = eb.estimate_shape(model.changed(theta=45).sample(500, rng=3), rng=4)
    >>> eb.direction_test(before, after).pvalue < 0.01
    True
    """
    if reason := why_untestable(before, after, component) or why_no_direction(before, after):
        return TestResult(np.nan, np.nan, reason)
    j, d, after = component - 1, before.n_assets, matched(after, before)
    bias = sum(
        (d + 2) / d * (d - side.eigenvalues.sum()) / side.eigenvalues[j] / side.n_observations
        for side in (before, after)
    )
    cosine = before.eigenvectors[:, j] @ after.eigenvectors[:, j]
    statistic = float(effective_size(before, after) * (1 - cosine**2 - bias))
    return TestResult(statistic, weighted_chisquare_tail(statistic, (d + 2) / d * direction_weights(before, after, j)))


def direction_weights(before: Shape, after: Shape, j: int) -> Array:
    """Eigenvalues of the Gram matrix of √((n₁₂/nr) vk) uk, over both sides and k ≠ j: vk = λj λk/(λj − λk)²."""
    columns = []
    for side in (before, after):
        value, others = side.eigenvalues[j], np.delete(side.eigenvalues, j)
        variance = value * np.maximum(others, 0) / np.maximum((value - others) ** 2, 1e-24 * value**2)
        columns.append(np.delete(side.eigenvectors, j, axis=1) * np.sqrt(variance / side.n_observations))
    vectors = np.hstack(columns)
    return effective_size(before, after) * np.linalg.eigvalsh(vectors.T @ vectors)


def effective_size(before: Shape, after: Shape) -> float:
    """n₁₂ = 1 / (1/n₁ + 1/n₂)."""
    return 1 / (1 / before.n_observations + 1 / after.n_observations)


def normal_result(z: float) -> TestResult:
    return TestResult(float(z), float(2 * ndtr(-abs(z))))


def why_untestable(before: Shape, after: Shape, component: int) -> str:
    """The reason that no test applies to this component, or nothing."""
    if not isinstance(before, Shape) or not isinstance(after, Shape):
        raise InputError("The tests compare two Shapes. Pass each sample through estimate_shape first.")
    if before.n_assets != matched(after, before).n_assets:
        raise InputError(f"The sides have {before.n_assets} and {after.n_assets} assets. Use the same assets on both.")
    whole("component", component, 1, 10**6)
    fewest = min(before.n_factors, after.n_factors)
    side = "in both windows" if before.n_factors == after.n_factors else "before"
    side = "after" if after.n_factors < before.n_factors else side
    if fewest == 0:
        return (
            f"Zero factors were found {side}: the assets show no common movement to test. "
            "Use a longer window or more assets, or set the number of factors yourself."
        )
    if component > fewest:
        return f"PC{component} is not tested: only {counted(fewest, 'factor')} {side}."
    if asset := overwhelming_asset(before, after):
        return (
            f"PC{component} is not tested: {asset} holds nearly all the variance. Use the correlation scale, which "
            "weighs assets alike, or leave that asset out."
        )
    if any(not 1e-9 < share < 1 - 1e-9 for shape in (before, after) for share in shape.shares[:component]):
        return (
            f"PC{component} is not tested: it holds none or all of the variation, as happens when assets are "
            "copies of each other. Remove the copies, or add other assets."
        )
    return ""


def overwhelming_asset(*shapes: Shape) -> str:
    """The asset that is the whole first component, where that leaves the others less than the estimate's error."""
    for shape in shapes:
        if shape.n_factors and shape.shares[0] >= 1 - 1e-9 and (squares := shape.eigenvectors[:, 0] ** 2).max() > 0.9:
            return shortened(shape.assets[squares.argmax()]) if shape.assets else f"asset {squares.argmax() + 1}"
    return ""


def why_no_direction(before: Shape, after: Shape) -> str:
    if before.n_factors == after.n_factors == 1:
        return "The paper's direction test needs a second factor on at least one side."
    return ""
