"""Two samples compared: both tests for each component, the size of the change and who made it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from core.errors import Caution, InputError, Remedy
from core.estimation.shape import Shape
from core.inference import cautions, display, findings, matching
from core.inference.asymptotic import (
    TESTS,
    TestResult,
    direction_test,
    eigenvalue_test,
    overwhelming_asset,
    why_untestable,
)
from core.inference.pairs import FEW_FOR_COMPONENTS, NO_GROUP, Pairs
from core.inference.permutation import Permutation
from core.inference.runs import degrees
from core.inference.specific import OwnRisk
from core.inference.table import Row, sentences, to_table
from core.inputs import Array
from core.preparation.cautions import TO_CORRELATION
from core.settings import Settings, one_of, whole
from core.threads import one_blas_thread


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """The result of `compare`, and of one date of `diagnose`.

    Attributes
    ----------
    before, after : Shape
    assets : tuple of str
    settings : Settings
    notes : tuple of str
        What to be careful of, in all of its tests.
    """

    before: Shape
    after: Shape
    assets: tuple[str, ...]
    settings: Settings
    notes: tuple[str, ...]
    _permutation: Permutation | None
    _cautions: tuple[Caution, ...] = ()
    _own_risk: OwnRisk | None = None
    _pairs: Pairs | None = None

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return display.as_html(self.to_frame(), self.settings, self.warnings, correlation_finding(self))

    def summary(self) -> str:
        """The result as plain text."""
        return display.as_text(self.to_frame(), self.settings, self.warnings, correlation_finding(self))

    @property
    def warnings(self) -> tuple[Caution, ...]:
        """What belongs beside the result, each with its remedy where there is one."""
        found: list[Caution | None] = list(self._cautions)
        if self._permutation is not None:
            tested = range(1, self.n_tested + 1)
            found.append(cautions.dominance_caution({j: self.dominant_assets(j) for j in tested}, self.settings))
            found.append(cautions.persistence_caution(self._permutation, tested, self.settings))
        if self.settings.inference == "asymptotic":
            note = cautions.few_assets_note(len(self.assets))
            found.append(Caution(note, cautions.PAPER_ON_CORRELATION.remedy) if note else None)
            found.append(cautions.PAPER_ON_CORRELATION if self.settings.scale == "correlation" else None)
        return tuple(filter(None, found))

    @property
    def remedy(self) -> Remedy | None:
        """Where nothing was tested, because of one asset or for want of a factor, the change that gives a test."""
        if self.settings.scale == "covariance" and overwhelming_asset(self.before, self.after):
            return TO_CORRELATION
        if min(self.before.n_factors, self.after.n_factors):
            return None
        return Remedy("Test the first component anyway", {"n_factors": 1})

    def dominant_assets(self, component: int = 1) -> tuple[str, ...]:
        """The few assets that make up a component in either window, largest first. Empty where it is broad."""
        return cautions.dominant_assets((self.before, self.after), self.assets, self._position(component) + 1)

    @property
    def n_tested(self) -> int:
        """How many components were tested."""
        return 0 if self._permutation is None else len(self._permutation.noise_angles)

    def to_frame(self) -> pd.DataFrame:
        """One row for each component and test."""
        return to_table(self._rows, self.settings)

    @property
    def subspace(self) -> TestResult:
        """The permutation test that the tested components span the same space on both sides."""
        if self._permutation is None:
            return TestResult(np.nan, np.nan, why_untestable(self.before, self.after, 1))
        return TestResult(float(self._permutation.observed[-1]), float(self._permutation.pvalues[-1]))

    def null_distribution(self, component: int = 1, test: str = "eigenvalue") -> tuple[float, Array]:
        """A permutation test's statistic, and its values in up to 2,000 reassignments. `test` may be "subspace"."""
        j = self._position(component)
        assert self._permutation is not None
        column = -1 if one_of("test", test, (*TESTS, "subspace")) == "subspace" else 2 * j + TESTS.index(test)
        return float(self._permutation.observed[column]), self._permutation.null[:, column].copy()

    def movers(self, component: int = 1, groups: Mapping[Any, str] | None = None) -> pd.DataFrame:
        """Each asset's loadings and its `part` of the turn, (ui⁽²⁾ − ui⁽¹⁾)² over the sum, largest first."""
        j = self._position(component)
        before, after = self.before.eigenvectors[:, j], self.after.eigenvectors[:, j]
        after = after if before @ after >= 0 else -after
        squares = (after - before) ** 2
        named = {} if groups is None else {str(asset): group for asset, group in groups.items()}
        table = pd.DataFrame(
            {
                "asset": self.assets,
                "group": [named.get(asset, NO_GROUP) for asset in self.assets],
                "loading_before": before,
                "loading_after": after,
                "change": after - before,
                "part": squares / (squares.sum() or 1),
            }
        )
        return table.sort_values("part", ascending=False, kind="stable", ignore_index=True)

    def group_movers(self, groups: Mapping[Any, str], component: int = 1) -> pd.DataFrame:
        """Each group's `part` of the turn, beside its `part_of_assets` and its mean loadings, largest first."""
        table = (
            self.movers(component, groups)
            .groupby("group", as_index=False)
            .agg(
                n_assets=("asset", "size"),
                loading_before=("loading_before", "mean"),
                loading_after=("loading_after", "mean"),
                part=("part", "sum"),
            )
        )
        table["part_of_assets"] = table["n_assets"] / len(self.assets)
        return table.sort_values("part", ascending=False, kind="stable", ignore_index=True)

    def correlations(
        self, groups: Mapping[Any, str] | None = None, *, assets: Iterable[Any] | None = None
    ) -> pd.DataFrame:
        """A row for each pair `a`, `b`: its correlation `before` and `after`, with the largest change first.

        The correlations come from ranks, so that no wild day decides them; `plain_before` and `plain_after` are
        Pearson's. `p_value` is a permutation p-value that allows for the number of pairs, and `rejected` compares it
        with the level. Above 250 assets only the 100 largest changes are listed, with no p-value.

        Parameters
        ----------
        groups
            Each asset's group. The pairs are then of the groups' average returns.
        assets
            Only the pairs among these, such as a book's holdings. The p-values then allow for those pairs alone.
        """
        pairs = pairs_of(self) if assets is None else pairs_of(self).among(assets)
        table = (pairs if groups is None else pairs.grouped(groups)).table
        return table.assign(rejected=table["p_value"] <= self.settings.alpha)

    def specific(self) -> pd.DataFrame:
        """A row for each `asset`: whether the risk that the factors leave it changed, against the other assets'.

        `ratio` is its specific volatility after over before, divided by the median asset's, on either scale.
        `p_value` allows for the number of assets, and `rejected` compares it with the level.
        """
        ratio, p = self._specific
        return pd.DataFrame({"asset": self.assets, "ratio": ratio, "p_value": p, "rejected": p <= self.settings.alpha})

    def cosines(self) -> pd.DataFrame:
        """|cos| between each component before (rows) and each component after (columns)."""
        table = pd.DataFrame(matching.cosines(self.before, self.after))
        return table.rename(index=lambda j: j + 1, columns=lambda j: j + 1).rename_axis(index="before", columns="after")

    def matches(self) -> dict[int, int]:
        """For each component before, the one that it became. A swap shows as 1: 2."""
        return matching.matches(self.before, self.after)

    def counterparts(self) -> dict[int, int]:
        """Those of the `matches` that are close enough to be one pattern. The others vanished."""
        return matching.counterparts(self.before, self.after)

    def _position(self, component: int) -> int:
        if whole("component", component, 1, 10**6) > self.n_tested:
            reason = why_untestable(self.before, self.after, component)
            raise InputError(reason or f"PC{component} was not tested. Raise n_components.")
        return component - 1

    @cached_property
    def _specific(self) -> tuple[Array, Array]:
        assert self._own_risk is not None
        with one_blas_thread():
            return self._own_risk.test(self.settings)

    @cached_property
    def _rows(self) -> list[Row]:
        counts = {
            "n_before": self.before.n_observations,
            "n_after": self.after.n_observations,
            "n_assets": len(self.assets),
            "factors_before": self.before.n_factors,
            "factors_after": self.after.n_factors,
        }
        components = range(1, self.settings.n_components + 1)
        return [{"component": j, "test": test, **counts, **self._row(j, test)} for j in components for test in TESTS]

    @cached_property
    def _asides(self) -> list[str]:
        """What the rows' notes say of single components, beyond the notes and warnings of the whole."""
        before, after, components = self.before, self.after, range(1, self.settings.n_components + 1)
        notes = [test(before, after, j).note for j in components for test in (eigenvalue_test, direction_test)]
        return [*notes, *matching.joint_warnings(before, after, self.n_tested)]

    def _row(self, component: int, test: str) -> Row:
        before, after, permutation, j = self.before, self.after, self._permutation, component - 1
        result = (eigenvalue_test if test == "eigenvalue" else direction_test)(before, after, component)
        if permutation is None or component > self.n_tested:
            return {"note": result.note}
        (before_low, before_high), (after_low, after_high) = permutation.share_intervals[:, j]
        if test == "direction":
            doubt = matching.closeness_warning(before, after, component)
        else:
            doubt = str(cautions.persistence_caution(permutation, [component], self.settings) or "")
        few = str(cautions.dominance_caution({component: self.dominant_assets(component)}, self.settings) or "")
        return {
            "statistic": result.statistic,
            "p_asymptotic": result.pvalue,
            "p_permutation": permutation.pvalues[2 * j + TESTS.index(test)],
            "p_floor": permutation.floor,
            "share_before": before.shares[j],
            "share_after": after.shares[j],
            "share_before_low": before_low,
            "share_before_high": before_high,
            "share_after_low": after_low,
            "share_after_high": after_high,
            "angle": degrees(1 - (before.eigenvectors[:, j] @ after.eigenvectors[:, j]) ** 2),
            "noise_angle": permutation.noise_angles[j],
            "note": sentences(result.note, matching.swap_warning(before, after, component), doubt, few, *self.notes),
        }


def pairs_of(comparison: Comparison) -> Pairs:
    assert comparison._pairs is not None
    return comparison._pairs


def correlation_pvalue(comparison: Comparison) -> float:
    """For two or three assets, the p-value of the test that no correlation changed. For more, NaN."""
    few = len(comparison.assets) <= FEW_FOR_COMPONENTS
    return float(pairs_of(comparison).test.pvalues.min()) if few else np.nan


def correlation_finding(comparison: Comparison) -> str:
    """For two or three assets, what their correlations did. For more, nothing."""
    if len(comparison.assets) > FEW_FOR_COMPONENTS:
        return ""
    return findings.pairs_finding(comparison.correlations(), pairs_of(comparison).test.floor)
