"""The number of factors."""

from typing import Any

import numpy as np

from core.estimation.location import spatial_median, spatial_signs
from core.inputs import Array, as_sample
from core.settings import FACTOR_RULES, MAX_COMPONENTS, Settings, one_of
from core.threads import one_blas_thread

SMALL_PANEL = 40


def count_factors(x: Any, method: str = "signs") -> int:
    """The number of factors in x, (n, d), that minimises Bai and Ng's criterion IC_p2.

    ``"bai-ng"`` applies it to the returns, as the paper does. Heavy tails make that overcount, so
    ``"signs"`` applies it to the spatial signs about the spatial median.

    Returns
    -------
    int
        From 0 to 8, and at most a third of the assets, or 1.

    References
    ----------
    The criterion is Bai and Ng's (2002), as Xu, Wen and Feng use it. Its use on signs rests on simulation.

    Examples
    --------
    >>> import eigenbreak as eb
    >>> eb.count_factors(eb.FactorModel.random(100, rng=0).sample(250, rng=1))
    3
    """
    sample = as_sample(x, warn=True)
    with one_blas_thread():
        return int(information_criterion(sample, one_of("method", method, FACTOR_RULES)).argmin())


def choose_factors(x: Array, settings: Settings) -> int:
    """The settings' count. With few assets the criterion follows its cap and not the data, so "auto" fixes it.

    It fits one factor more than is tested, since the paper's direction test needs the last component's neighbour.
    """
    rule, d = settings.n_factors, x.shape[1]
    if rule == "auto":
        if d < SMALL_PANEL:
            return min(max(Settings.n_components, settings.n_components) + 1, d - 1)
        rule = "signs"
    return rule if isinstance(rule, int) else int(information_criterion(x, rule).argmin())


def factor_rule_note(settings: Settings, n_assets: int) -> list[str]:
    """A line for a printed result, where the library's default and the dashboard's count the factors differently."""
    if settings.n_factors != Settings.n_factors or n_assets >= SMALL_PANEL:
        return []
    return [
        f'Factors were counted with n_factors="{settings.n_factors}". Under {SMALL_PANEL} assets the dashboard and the '
        'command fix their number, with n_factors="auto", so their figures may differ.'
    ]


def information_criterion(x: Array, method: str) -> Array:
    """IC(k) = log V(k) + k ((n + d)/(n d)) log min(n, d), for k from 0 to min(8, max(1, d // 3)).

    V(k) is the squared residual after k principal components, here as a fraction of V(0). With few
    assets the criterion falls all the way to its last k, hence the cap.
    """
    n, d = x.shape
    k = np.arange(min(MAX_COMPONENTS, max(1, d // 3)) + 1)
    residual = 1 - np.r_[0, np.cumsum(scree(x, method))][k]
    # An exact fit leaves only rounding error, which must not look like one more factor.
    return np.log(np.maximum(residual, 1e-12)) + k * (n + d) / (n * d) * np.log(min(n, d))


def scree(x: Array, method: str) -> Array:
    """Each principal component's share of the demeaned returns, or of their demeaned signs."""
    y = x / np.abs(x).max()
    if method == "signs":
        y = spatial_signs(y - spatial_median(y))
    y -= y.mean(axis=0)
    values = np.linalg.eigvalsh(y @ y.T if len(y) < y.shape[1] else y.T @ y)[::-1]
    return values / values.sum()
