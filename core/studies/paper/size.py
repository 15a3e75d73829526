"""False alarms when nothing changes: with the true number of factors, and with a wrong one."""

import pandas as pd

from core.studies.experiment import Experiment
from core.studies.paper import printed
from core.studies.rates import LEVEL, TAIL_NAMES, agreement, beside_paper, column, rate, span
from core.studies.runner import Measurements
from core.studies.study import Study, StudyResult

N_ASSETS, TRUE_FACTORS = 500, 3
TAILS = ("gaussian", "t8", "t3")


def null_experiment(tails: str, n_assets: int | None, fitted: int = TRUE_FACTORS) -> Experiment:
    """Studies that ask for the same one share its stored replications."""
    d = n_assets or N_ASSETS
    return Experiment(
        n_assets=d, n_before=d, n_after=d, tails=tails, fitted=fitted, n_components=min(fitted, TRUE_FACTORS)
    )


class Size(Study):
    name = "size"
    title = "False alarms at the 5% level"
    usual_replications = 2000

    def plan(self) -> dict[Experiment, int]:
        return {null_experiment(tails, self.n_assets): self.replications for tails in TAILS}

    def summarise(self, measurements: Measurements) -> StudyResult:
        table = _false_alarms(measurements).drop(columns="fitted")
        findings = [
            f"{TAIL_NAMES[str(tails)]}: the paper's tests reject {_span(rows, 'asymptotic')} of the time, "
            f"and the covariance tests {_span(rows, 'covariance')}."
            for tails, rows in table.groupby("tails", sort=False)
        ]
        d = self.n_assets or N_ASSETS
        return self._result(f"No change; {d} assets and {d} days a side.", table, findings + agreement(table))


class Factors(Study):
    name = "factors"
    title = "False alarms with a wrong number of factors"

    def plan(self) -> dict[Experiment, int]:
        return {null_experiment(tails, self.n_assets, m): self.replications for tails in TAILS for m in (2, 3, 4)}

    def summarise(self, measurements: Measurements) -> StudyResult:
        table = _false_alarms(measurements)
        findings = [
            f"With {words} the paper's tests reject {_span(table[table['fitted'] == m], 'asymptotic')} of the time."
            for m, words in {2: "a factor too few", 3: "the true number", 4: "one too many"}.items()
        ]
        d = self.n_assets or N_ASSETS
        design = f"No change; {d} assets and {d} days a side. The same samples of 3 factors are fitted with 2, 3 and 4."
        return self._result(design, table, findings + agreement(table))


def _false_alarms(measurements: Measurements) -> pd.DataFrame:
    rows = []
    for experiment, measured in measurements.items():
        tails, fitted = experiment.tails, experiment.fitted
        for j in range(1, experiment.n_components + 1):
            figures = printed.SIZE[tails, fitted, j] if experiment.n_assets == N_ASSETS else None
            for test, method in printed.COLUMNS:
                ours = rate(column(measured, method, test, component=j) <= LEVEL)
                cell = {"tails": tails, "fitted": fitted, "component": j, "test": test, "method": method}
                rows.append(cell | beside_paper(ours, figures, test, method, printed.SIZE_REPLICATIONS))
    return pd.DataFrame(rows)


def _span(rows: pd.DataFrame, method: str) -> str:
    return span(rows.loc[rows["method"] == method, "rate"])
