"""Second opinions on each date's own windows: how many factors they hold, and what the covariance tests say."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from core.checks.covariance import covariance_direction_test, covariance_eigenvalue_test, fit_covariance
from core.checks.robustness import is_small
from core.diagnosis import DateResult, Diagnosis, samples_of
from core.estimation.factors import SMALL_PANEL, information_criterion, scree
from core.inputs import Array
from core.preparation import equalised, prepare
from core.settings import FACTOR_RULES
from core.threads import one_blas_thread
from core.wording import counted, joined, listed

SIDES = ("before", "after")
_SCREE_LENGTH = 12
_FACTOR_COLUMNS = ["date", "side", "rule", "k", "share", "criterion"]
_KEYS = ["date", "component", "test"]


@dataclass(frozen=True, eq=False)
class WindowChecks:
    """Dates that could not be fitted have no rows in `criteria` and `counts`, and no p-values in `tests`.

    Attributes
    ----------
    criteria : DataFrame
        For each date, side, rule and k: the k-th component's `share`, and the `criterion` with k factors.
    counts : DataFrame
        For each date and side: the factors `used`, and the count by each rule.
    tests : DataFrame
        For each date, component and test: the diagnosis's p-values, unadjusted, and `p_covariance`.
    small : tuple of Timestamp
        The dates with so few assets that their number of factors was fixed, and not counted.
    """

    criteria: pd.DataFrame = field(repr=False)
    counts: pd.DataFrame = field(repr=False)
    tests: pd.DataFrame = field(repr=False)
    alpha: float
    small: tuple[pd.Timestamp, ...] = ()

    def factor_sentence(self) -> str:
        counts = self.counts
        if counts.empty:
            return ""
        short = counts.loc[counts["used"] < counts["signs"], "date"]
        short = short[~short.isin(self.small)].unique()
        if len(short):
            return (
                f"At {listed(short)} the tests use fewer factors than the robust count finds. Too few factors raise "
                "the false alarms, so use more, or let them be counted."
            )
        low, high = counts["used"].min(), counts["used"].max()
        used = counted(high, "factor") if low == high else f"{low} to {high} factors"
        if self.small:
            return (
                f"The tests use {used}. With under {SMALL_PANEL} assets the number is fixed, as counts are unreliable."
            )
        return f"The tests use {used}, and never fewer than the robust count finds."

    def covariance_sentence(self) -> str:
        """Both sides take observations to be independent, so that they differ only in how they treat the tails."""
        both = self.tests.dropna(subset=["p_asymptotic", "p_covariance"])
        if both.empty:
            return ""
        robust, covariance = (both[name] <= self.alpha for name in ("p_asymptotic", "p_covariance"))
        agreed = f"{(robust == covariance).sum()} of {counted(len(both), 'case')}"
        extra, missed = int((covariance & ~robust).sum()), int((robust & ~covariance).sum())
        differences = [f"find {counted(extra, 'more change')}"] * bool(extra)
        differences += [f"miss {counted(missed, 'change')}"] * bool(missed)
        text = f"Tests on the sample covariance agree with Eigenbreak's asymptotic tests in {agreed}."
        return f"{text} They {joined(differences)}." if differences else text


def check_windows(returns: Any, diagnosis: Diagnosis) -> WindowChecks:
    """`diagnosis` must be of these returns. The covariance tests take its windows and its factor counts."""
    prepared = prepare(returns)
    criteria, counts, tests = [], [], []
    with one_blas_thread():
        for result in diagnosis.results:
            if result.comparison is None:
                continue
            raw = samples_of(prepared, result)
            samples = {side: getattr(raw, side) for side in SIDES}
            if diagnosis.settings.scale == "correlation":
                samples = {side: equalised(x) for side, x in samples.items()}
            tests += _covariance_rows(result, samples)
            for side in SIDES:
                x, found = samples[side], {}
                for rule in FACTOR_RULES:
                    shares = pd.Series(scree(x, rule)[:_SCREE_LENGTH]).rename(lambda k: k + 1)
                    criterion = pd.Series(information_criterion(x, rule))
                    curves = pd.DataFrame({"share": shares, "criterion": criterion})
                    criteria += [(result.date, side, rule, *row) for row in curves.itertuples()]
                    found[rule] = criterion.idxmin()
                counts.append((result.date, side, getattr(result.comparison, side).n_factors, *found.values()))
    table = diagnosis.to_frame()[[*_KEYS, "p_permutation", "p_floor", "p_asymptotic"]]
    pvalues = {row[:3]: row[3] for row in tests}
    keys = table[_KEYS].itertuples(index=False, name=None)
    return WindowChecks(
        pd.DataFrame(criteria, columns=_FACTOR_COLUMNS),
        pd.DataFrame(counts, columns=["date", "side", "used", *FACTOR_RULES]),
        table.assign(p_covariance=[pvalues.get(key, np.nan) for key in keys]),
        diagnosis.settings.alpha,
        tuple(result.date for result in diagnosis.results if is_small(result, diagnosis.settings)),
    )


def _covariance_rows(result: DateResult, samples: dict[str, Array]) -> list[tuple[pd.Timestamp, int, str, float]]:
    comparison = result.comparison
    assert comparison is not None
    before, after = (fit_covariance(samples[side], getattr(comparison, side).n_factors) for side in SIDES)
    tests = {"eigenvalue": covariance_eigenvalue_test, "direction": covariance_direction_test}
    components = range(1, comparison.n_tested + 1)
    return [(result.date, j, name, test(before, after, j).pvalue) for j in components for name, test in tests.items()]
