"""Days that depend on each other, and returns that are not elliptical."""

import pandas as pd

from core.inference.asymptotic import TESTS
from core.studies.experiment import MIXED_T5, NO_CHANGE, Experiment
from core.studies.paper import printed
from core.studies.rates import LEVEL, METHOD_NAMES, agreement, beside_paper, column, rate, span
from core.studies.runner import Measurements
from core.studies.study import Study, StudyResult

SIZES = (100, 300, 500)
AR, H, THETA = 0.1, 1.2, 9.0
CHANGES = (NO_CHANGE, (H, 0.0), (1.0, THETA))
# With 199 draws a p-value can be exactly 5%, so the level loses nothing to rounding.
DRAWS = 199


class Stress(Study):
    name = "stress"
    title = "The AR(1)-t₅ stress test"

    def plan(self) -> dict[Experiment, int]:
        return {
            Experiment(
                n_assets=d, n_before=d, n_after=3 * d // 2, tails=MIXED_T5, ar=AR, changes=CHANGES, draws=DRAWS
            ): self.replications
            for d in ((self.n_assets,) if self.n_assets else SIZES)
        }

    def summarise(self, measurements: Measurements) -> StudyResult:
        rows = []
        for measure, figures in {"false alarms": printed.STRESS_NULL, "power": printed.STRESS_POWER}.items():
            for experiment, measured in measurements.items():
                d = experiment.n_assets
                for i, test in enumerate(TESTS, start=1):
                    for method in METHOD_NAMES:
                        ours = rate(column(measured, method, test, change=i if measure == "power" else 0) <= LEVEL)
                        cell = {"measure": measure, "n_assets": d, "test": test, "method": method}
                        rows.append(
                            cell | beside_paper(ours, figures.get(d), test, method, printed.STRESS_REPLICATIONS)
                        )
        table = pd.DataFrame(rows)
        rates = table.groupby(["method", "measure"])["rate"].agg(span)
        findings = [
            f"{name}: false alarms of {rates[method, 'false alarms']}, and power of {rates[method, 'power']}."
            for method, name in METHOD_NAMES.items()
        ]
        design = (
            f"PC1, with as many days before as assets, and 1.5 times as many after. The autocorrelation is {AR}. "
            f"Power is against {H} times the variance (h) for the eigenvalue test, and a turn (θ) of {THETA:.0f}° for "
            "the direction test."
        )
        return self._result(design, table, findings + agreement(table))
