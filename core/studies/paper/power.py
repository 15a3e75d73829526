"""How often PC1's tests see a change of each size."""

from dataclasses import replace

import numpy as np
import pandas as pd

from core.estimation.spectra import top_eigenpairs
from core.inference.runs import degrees
from core.inputs import Array
from core.simulation.models import FactorModel
from core.studies.experiment import NO_CHANGE, STATISTIC, Experiment
from core.studies.paper import printed
from core.studies.rates import LEVEL, TAIL_NAMES, Row, agreement, beside_paper, column, rate
from core.studies.runner import Measurements
from core.studies.study import Study, StudyResult

N_ASSETS = 250
TAILS = ("gaussian", "t3")
GRIDS = {
    "eigenvalue": tuple((h, 0.0) for h in (1.05, 1.1, 1.2, 1.35, 1.5, 1.75, 2.0, 2.5)),
    "direction": tuple((1.0, theta) for theta in (3.0, 6.0, 9.0, 12.0, 15.0, 25.0, 35.0, 45.0, 60.0)),
}
CHANGES = (*GRIDS["eigenvalue"], *GRIDS["direction"])
# A critical value's error enters every point of a curve, and a null replication costs a ninth of a whole grid's.
NULLS_PER_REPLICATION = 4
_RESAMPLES = 1000


def effect(model: FactorModel, change: tuple[float, float], test: str) -> float:
    """The change in the full shape matrix's PC1: |log λ⁽¹⁾ − log λ⁽²⁾|, or the angle in degrees."""
    (a, u), (b, v) = (top_eigenpairs(side.shape_matrix(), 1) for side in (model, model.changed(*change)))
    return float(abs(np.log(a[0] / b[0])) if test == "eigenvalue" else degrees(1 - (u[:, 0] @ v[:, 0]) ** 2))


def adjusted_rate(values: Array, null: Array, rng: np.random.Generator) -> Row:
    """The rate beyond the null sample's 95% point. Resampling both samples gives an error that counts both."""
    ours = rate(values > np.quantile(null, 1 - LEVEL))
    # The quantile of a resample is the null sample's own, at a level that has an order statistic's beta law.
    levels = rng.beta((len(null) + 1) * (1 - LEVEL), (len(null) + 1) * LEVEL, _RESAMPLES)
    chances = 1 - np.searchsorted(np.sort(values), np.quantile(null, levels), side="right") / len(values)
    resampled = rng.binomial(len(values), chances) / len(values)
    low, high = np.quantile(resampled, [0.025, 0.975])
    return ours | {"error": resampled.std(), "low": min(low, ours["low"]), "high": max(high, ours["high"])}


class Power(Study):
    name = "power"
    title = "Power of PC1's tests"

    def plan(self) -> dict[Experiment, int]:
        pairs = [self._experiments(tails) for tails in TAILS]
        nulls = {null: NULLS_PER_REPLICATION * self.replications for _, null in pairs}
        return {changed: self.replications for changed, _ in pairs} | nulls

    def summarise(self, measurements: Measurements) -> StudyResult:
        rng, d = np.random.default_rng(self.seed), self.n_assets or N_ASSETS
        rows = []
        for tails in TAILS:
            changed, null = self._experiments(tails)
            figures = printed.POWER_NULL.get(tails) if d == N_ASSETS else None
            for test, method in printed.COLUMNS:
                ours = rate(column(measurements[null], method, test) <= LEVEL)
                found = [("nominal", NO_CHANGE, beside_paper(ours, figures, test, method, printed.POWER_REPLICATIONS))]
                null_values = _evidence(measurements[null], method, test, 0)
                for change in GRIDS[test]:
                    i, measured = CHANGES.index(change), measurements[changed]
                    found.append(("nominal", change, rate(column(measured, method, test, change=i) <= LEVEL)))
                    values = _evidence(measured, method, test, i)
                    found.append(("adjusted", change, adjusted_rate(values, null_values, rng)))
                cell = {"tails": tails, "test": test, "method": method}
                rows += [{"level": level, **cell, "h": h, "theta": theta, **row} for level, (h, theta), row in found]
        table = pd.DataFrame(rows).sort_values("level", kind="stable", ignore_index=True)
        model = self._experiments(TAILS[0])[0].model(self.seed)
        effects = {change: effect(model, change, test) for test, grid in GRIDS.items() for change in grid}
        sizes = [effects.get(change, 0.0) for change in zip(table["h"], table["theta"], strict=True)]
        table.insert(table.columns.get_loc("replications"), "effect", sizes)
        design = (
            f"{d} assets and {d} days a side. PC1's factor is h times as strong, or turns by θ. Adjusted power takes "
            f"each test's critical value from {NULLS_PER_REPLICATION * self.replications:,} draws of no change."
        )
        return self._result(design, table, _findings(table) + agreement(table))

    def _experiments(self, tails: str) -> tuple[Experiment, Experiment]:
        d = self.n_assets or N_ASSETS
        null = Experiment(n_assets=d, n_before=d, n_after=d, tails=tails, stream=1)
        return replace(null, changes=CHANGES, stream=0), null


def _evidence(measured: Array, method: str, test: str, change: int) -> Array:
    """|Z| or T: large values speak for a change."""
    values = column(measured, method, test, change=change, of=STATISTIC)
    return np.abs(values) if test == "eigenvalue" else values


def _findings(table: pd.DataFrame) -> list[str]:
    means = table[table["level"] == "adjusted"].groupby(["tails", "test", "method"])["rate"].mean()
    return [
        f"{TAIL_NAMES[tails]}, {test}: adjusted power averages {means[tails, test, 'asymptotic']:.0%} over the grid "
        f"for the paper's test, and {means[tails, test, 'covariance']:.0%} for the covariance test."
        for tails in TAILS
        for test in GRIDS
    ]
