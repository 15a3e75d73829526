"""Two windows of named assets or groups, and the table of their pairs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from core.errors import InputError
from core.inference.correlations import PairTest, from_spearman, largest_changes, pair_test, rank_scores, standardised
from core.inputs import Array
from core.settings import Settings
from core.threads import one_blas_thread
from core.wording import listed

NO_GROUP = "(no group)"
MOST_TESTED, MOST_UNTESTED_PAIRS = 250, 100
# Up to this many assets, the components are a roundabout way to state the correlations.
FEW_FOR_COMPONENTS = 3


@dataclass(frozen=True, eq=False)
class Pairs:
    """Complete windows, (days, names), in their own units. Of `settings`, only those of the draws are used."""

    before: Array
    after: Array
    names: tuple[str, ...]
    settings: Settings
    daily: bool
    tested: bool = True

    def among(self, assets: Iterable[Any]) -> "Pairs":
        """In the panel's order, whatever theirs."""
        wanted = {assets} if isinstance(assets, str) else set(map(str, assets))
        if unknown := sorted(wanted - set(self.names)):
            raise InputError(
                f"{listed(unknown)} was not compared. Choose among assets such as {listed(self.names, 3)}."
            )
        if len(wanted) < 2:
            raise InputError("A correlation needs two assets. Name at least two, or none for all.")
        if len(wanted) == len(self.names):
            return self
        kept = [i for i, name in enumerate(self.names) if name in wanted]
        names = tuple(self.names[i] for i in kept)
        return replace(self, before=self.before[:, kept], after=self.after[:, kept], names=names)

    def grouped(self, groups: Mapping[Any, str]) -> "Pairs":
        """Each group's average. On the correlation scale every asset enters it at the same volatility."""
        named = {str(asset): str(group) for asset, group in groups.items() if pd.notna(group)}
        codes, names = pd.factorize(pd.Series([named.get(asset, NO_GROUP) for asset in self.names]), sort=True)
        if len(names) < 2:
            raise InputError(
                f"The assets are all in one group, {names[0]}, and a correlation needs two. Give groups for assets "
                f"such as {listed(self.names, 3)}, or none for pairs of assets."
            )
        weights = (codes[:, None] == np.arange(len(names))) / np.bincount(codes)

        def averages(x: Array) -> Array:
            if self.settings.scale == "covariance":
                return x @ weights
            return x @ (weights / np.abs(x - np.median(x, axis=0)).mean(axis=0)[:, None])

        return replace(self, before=averages(self.before), after=averages(self.after), names=tuple(names))

    @cached_property
    def test(self) -> PairTest:
        with one_blas_thread():
            return pair_test(rank_scores(self.before), rank_scores(self.after), self.settings, daily=self.daily)

    @cached_property
    def table(self) -> pd.DataFrame:
        """`a`, `b`, `before`, `after`, `p_value`, `plain_before` and `plain_after`, with the largest change first."""
        ranks = rank_scores(self.before), rank_scores(self.after)
        tested = self.tested and len(self.names) <= MOST_TESTED
        with one_blas_thread():
            i, j = np.triu_indices(len(self.names), 1) if tested else largest_changes(*ranks, MOST_UNTESTED_PAIRS)
            used, (a, b) = np.unique([i, j], return_inverse=True)

            def of_pairs(z: Array) -> Array:
                gram = z.T @ z
                return np.where(gram[a, a] * gram[b, b] > 0, np.clip(gram[a, b], -1, 1), np.nan)

            before, after = (from_spearman(of_pairs(z[:, used])) for z in ranks)
            plain = [of_pairs(standardised(x[:, used])) for x in (self.before, self.after)]
        names, change = np.array(self.names, dtype=object), np.abs(after - before)
        p = np.where(np.isnan(change), np.nan, self.test.pvalues if tested else np.nan)
        columns = {"a": names[i], "b": names[j], "before": before, "after": after, "p_value": p}
        table = pd.DataFrame(columns).assign(plain_before=plain[0], plain_after=plain[1])
        return table.iloc[np.argsort(-change, kind="stable")].reset_index(drop=True)
