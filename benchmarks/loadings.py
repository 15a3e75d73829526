"""How far the stress study's direction power at 300 assets depends on its one draw of the loadings.

python -m benchmarks.loadings
"""

import numpy as np
import pandas as pd

from benchmarks.replicate import arguments, print_table, replicate
from core.studies.experiment import MIXED_T5, Experiment
from core.studies.paper import printed
from core.studies.paper.stress import AR, THETA
from core.studies.rates import LEVEL, METHOD_NAMES, column
from core.studies.runner import run_experiments

N_ASSETS, REPLICATIONS, STUDY_REPLICATIONS = 300, 100, 500
METHODS = ("asymptotic", "covariance")
TURNED = Experiment(
    n_assets=N_ASSETS, n_before=N_ASSETS, n_after=3 * N_ASSETS // 2, tails=MIXED_T5, ar=AR, changes=((1.0, THETA),)
)


def power(seed: int, replications: int) -> dict[str, float]:
    """Each method's power on one seed's loadings, and the ratio of their first two eigenvalues."""
    measured = run_experiments({TURNED: replications}, seed)[TURNED]
    first, second, _ = np.linalg.svd(TURNED.model(seed).loadings, compute_uv=False) ** 2
    rates = {m: float(np.mean(column(measured, m, "direction") <= LEVEL)) for m in METHODS}
    return {"ratio": first / second, **rates}


def row(method: str, draws: pd.DataFrame, own: pd.Series) -> list[str]:
    rates, n = draws[method], len(draws)
    # What is left of the variance between draws once each one's Monte Carlo variance is taken out.
    spread = np.sqrt(max(rates.var() - (rates * (1 - rates)).mean() / (REPLICATIONS - 1), 0))
    line, covariance = np.polyfit(draws["ratio"], rates, 1, cov=True)
    at = np.array([own["ratio"], 1])
    return [
        METHOD_NAMES[method],
        f"{100 * rates.mean():.1f} ± {100 * rates.std() / np.sqrt(n):.1f}",
        f"{100 * spread:.1f}",
        f"{100 * at @ line:.1f} ± {100 * np.sqrt(at @ covariance @ at):.1f}",
        f"{100 * own[method]:.1f} ± {100 * np.sqrt(own[method] * (1 - own[method]) / STUDY_REPLICATIONS):.1f}",
        f"{100 * printed.STRESS_POWER[N_ASSETS][printed.COLUMNS.index(('direction', method))]:.1f}",
    ]


def main() -> None:
    options = arguments(__doc__, draws=40)
    draws = replicate("loadings", lambda rng: power(int(rng.integers(1, 2**62)), REPLICATIONS), options.draws, options)
    own = replicate("loadings of seed 0", lambda _: power(0, STUDY_REPLICATIONS), 1, options).iloc[0]
    title = (
        f"Direction power in percent, over {len(draws)} draws of the loadings with {REPLICATIONS} replications each. "
        f"The ratio of the first two eigenvalues averages {draws['ratio'].mean():.2f}, and is {own['ratio']:.2f} "
        f"for seed 0, which {(draws['ratio'] > own['ratio']).sum()} draws exceed."
    )
    header = ["method", "mean", "standard deviation between draws", "fitted at seed 0's ratio", "seed 0", "the paper"]
    print_table(title, header, [row(method, draws, own) for method in METHODS])


if __name__ == "__main__":
    main()
