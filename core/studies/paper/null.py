"""PC1's statistics against the laws that they should follow when nothing changes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import betaincinv, ndtr

from core.estimation.spectra import top_eigenpairs
from core.inference.chisquare import weighted_chisquare_tail
from core.inputs import Array
from core.studies.experiment import STATISTIC, Experiment
from core.studies.paper import printed
from core.studies.paper.size import N_ASSETS, TRUE_FACTORS, null_experiment
from core.studies.rates import LEVEL, METHOD_NAMES, TAIL_NAMES, agreement, beside_paper, column, rate
from core.studies.runner import Measurements
from core.studies.study import Study, StudyResult

_RESAMPLES, _BINS, _MOST_POINTS = 300, 36, 400


@dataclass(frozen=True)
class Law:
    """A distribution function on a fine grid, and the values beyond which its test rejects."""

    grid: Array
    cdf: Array
    two_sided: bool

    @classmethod
    def normal(cls) -> "Law":
        grid = np.linspace(-6, 6, 4801)
        return cls(grid, ndtr(grid), two_sided=True)

    @classmethod
    def weighted_chisquare(cls, weights: Array) -> "Law":
        grid = np.linspace(0, np.sqrt(30 * weights.sum()), 400) ** 2
        return cls(grid, np.array([1 - weighted_chisquare_tail(t, weights) for t in grid]), two_sided=False)

    def quantile(self, levels: Array | float) -> Array:
        return np.asarray(np.interp(levels, self.cdf, self.grid))

    @property
    def critical(self) -> float:
        return float(self.quantile(1 - LEVEL / 2 if self.two_sided else 1 - LEVEL))


def reference_law(experiment: Experiment, seed: int, test: str, method: str) -> Law:
    """The law at the true parameters. Both sides then have the same eigenvectors, so the weights are the vk."""
    if test == "eigenvalue":
        return Law.normal()
    d = experiment.n_assets
    first, *others = top_eigenpairs(experiment.model(seed).shape_matrix(), TRUE_FACTORS)[0]
    weights = first * np.array(others) / (first - np.array(others)) ** 2
    return Law.weighted_chisquare(weights * ((d + 2) / d if method == "asymptotic" else 1))


def qq_points(values: Array, law: Law) -> pd.DataFrame:
    """Order statistics against the law, in a pointwise 95% envelope: the i-th of n levels is Beta(i, n + 1 − i)."""
    n = len(values)
    # Thinning evenly on the probit scale keeps every point in the tails.
    i = np.unique(np.ceil(n * ndtr(np.linspace(-4.5, 4.5, _MOST_POINTS)))) if n > _MOST_POINTS else np.arange(1, n + 1)
    low, high = (law.quantile(betaincinv(i, n + 1 - i, level)) for level in (0.025, 0.975))
    observed = np.sort(values)[i.astype(int) - 1]
    return pd.DataFrame({"expected": law.quantile((i - 0.5) / n), "observed": observed, "low": low, "high": high})


def qq_slope(values: Array, law: Law) -> float:
    """Least squares, over the quantiles from 5% to 95%."""
    levels = (np.arange(len(values)) + 0.5) / len(values)
    middle = (levels >= 0.05) & (levels <= 0.95)
    return float(np.polyfit(law.quantile(levels[middle]), np.sort(values)[middle], 1)[0])


def histogram(values: Array, law: Law) -> pd.DataFrame:
    """Each bin's density, observed and under the law. Values beyond the bins still count in the total."""
    low = -4.0 if law.two_sided else min(float(np.quantile(values, 0.01)), 0)
    high = 4.0 if law.two_sided else max(float(law.quantile(0.995)), float(np.quantile(values, 0.75)))
    edges, width = np.linspace(low, high, _BINS + 1, retstep=True)
    return pd.DataFrame(
        {
            "centre": edges[:-1] + width / 2,
            "observed": np.histogram(values, edges)[0] / len(values) / width,
            "expected": np.diff(np.interp(edges, law.grid, law.cdf)) / width,
        }
    )


class Null(Study):
    name = "null"
    title = "PC1's statistics when nothing changes"
    usual_replications = 2000

    def plan(self) -> dict[Experiment, int]:
        return {null_experiment(tails, self.n_assets): self.replications for tails in ("gaussian", "t3")}

    def summarise(self, measurements: Measurements) -> StudyResult:
        rng, d = np.random.default_rng(self.seed), self.n_assets or N_ASSETS
        rows, points, bins = [], [], []
        for experiment, measured in measurements.items():
            tails = experiment.tails
            for test, method in printed.COLUMNS:
                values = column(measured, method, test, of=STATISTIC)
                law = reference_law(experiment, self.seed, test, method)
                ours = rate((np.abs(values) if law.two_sided else values) > law.critical)
                figures = printed.NULL_RATES.get(tails) if d == N_ASSETS else None
                resampled = [qq_slope(rng.choice(values, len(values)), law) for _ in range(_RESAMPLES)]
                slopes = {
                    "critical": law.critical,
                    "slope": qq_slope(values, law),
                    "slope_error": np.std(resampled),
                    "paper_slope": printed.NULL_SLOPES.get((tails, test, method), np.nan) if figures else np.nan,
                }
                cell = {"tails": tails, "test": test, "method": method}
                rows.append(cell | beside_paper(ours, figures, test, method, printed.SIZE_REPLICATIONS) | slopes)
                points.append(qq_points(values, law).assign(**cell))
                bins.append(histogram(values, law).assign(**cell))
        table = pd.DataFrame(rows)
        findings = [
            f"{TAIL_NAMES[tails]}, {METHOD_NAMES[method].lower()}: the Q-Q slope is {slopes.iloc[0]:.2f} for the "
            f"eigenvalue and {slopes.iloc[1]:.2f} for the direction, where a perfect fit gives 1."
            for (tails, method), slopes in table.groupby(["tails", "method"])["slope"]
        ]
        design = f"No change; {d} assets and {d} days a side. The reference laws use the model's true parameters."
        return self._result(design, table, findings + agreement(table), qq=pd.concat(points), bins=pd.concat(bins))
