"""Do a date's two windows differ, and in what?"""

from dataclasses import dataclass

import numpy as np

from core.diagnosis.dates import DateResult
from core.inference.asymptotic import TESTS
from core.inference.comparison import correlation_pvalue
from core.inference.table import holm
from core.inputs import Array
from core.settings import Settings

# The features whose odds of a step are within this factor's log of the best are those that a break points to.
_AS_LIKELY = np.log(3)


@dataclass(frozen=True)
class Difference:
    """`p_value` is the least of the date's own, after Holm's correction. `component` is None if nothing differs."""

    p_value: float
    component: int | None = None
    test: str | None = None


def too_few_draws(result: DateResult, settings: Settings) -> bool:
    return _floor(result, settings) > settings.alpha


def by_correlations(result: DateResult) -> bool:
    """Whether the date is told by its correlations alone, as two or three assets on the correlation scale are."""
    comparison = result.comparison
    return bool(comparison and comparison.settings.scale == "correlation" and correlation_pvalue(comparison) >= 0)


def difference(result: DateResult, settings: Settings, support: Array | None = None) -> Difference:
    """Of a tested date. `support`, (components, tests), is the timeline's at a break inside its windows.

    A break says which feature to look at, so that test needs no correction.
    """
    assert result.comparison is not None
    rows, alpha = result._rows(settings), settings.alpha
    pvalues = np.array([row.get(f"p_{settings.inference}", np.nan) for row in rows], dtype=float)
    pairs = correlation_pvalue(result.comparison)
    of_pairs = "direction" if pvalues[1] <= alpha else "eigenvalue"
    if by_correlations(result):
        return Difference(pairs, 1, of_pairs) if pairs <= alpha else Difference(pairs)
    adjusted = holm(np.r_[pvalues, pairs])
    least = float(np.nanmin(adjusted))
    # With too few draws for Holm's correction to reject, the least p-value that they can show must still count.
    differing = (adjusted[:-1] <= alpha) | (pvalues <= _floor(result, settings) * (1 + 1e-9))
    if support is not None:
        differing |= (support.ravel() >= support.max() - _AS_LIKELY) & (pvalues <= alpha)
    if not differing.any():
        found = (adjusted[-1] if support is None else pairs) <= alpha
        return Difference(least, 1, of_pairs) if found else Difference(least)
    j, test = divmod(
        int(np.where(differing, -adjusted[:-1] if support is None else support.ravel(), -np.inf).argmax()), 2
    )
    return Difference(least, j + 1, TESTS[test])


def _floor(result: DateResult, settings: Settings) -> float:
    return result._rows(settings)[0]["p_floor"] if settings.inference == "permutation" else 0
