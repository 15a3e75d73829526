"""Rates of rejection with their Monte Carlo error, and their distance from a printed figure."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import betaincinv

from core.inference.asymptotic import TESTS
from core.inputs import Array
from core.studies.experiment import METHODS, PVALUE
from core.studies.paper.printed import COLUMNS

LEVEL = 0.05
AGREEMENT = 3
METHOD_NAMES = {"asymptotic": "Paper's test", "permutation": "Permutation test", "covariance": "Covariance test"}
TAIL_NAMES = {"gaussian": "Gaussian", "t8": "t₈", "t3": "t₃", "independent-t5": "independent t₅"}

Row = dict[str, Any]


def column(measured: Array, method: str, test: str, *, change: int = 0, component: int = 1, of: int = PVALUE) -> Array:
    """One test's p-value, or its statistic, in each replication."""
    return measured[:, change, METHODS.index(method), component - 1, TESTS.index(test), of]


def rate(rejected: np.ndarray) -> Row:
    """The rate, its standard error, and Clopper and Pearson's 95% interval, which holds at 0 and 1 too."""
    n, k = len(rejected), int(rejected.sum())
    return {
        "replications": n,
        "rate": k / n,
        "error": np.sqrt(k / n * (1 - k / n) / n),
        "low": betaincinv(k, n - k + 1, 0.025) if k else 0.0,
        "high": betaincinv(k + 1, n - k, 0.975) if k < n else 1.0,
    }


def beside_paper(ours: Row, figures: Sequence[float] | None, test: str, method: str, replications: int) -> Row:
    """Add the paper's figure, its error, and the `gap`: ours less theirs, in standard errors of the difference."""
    if figures is None or (test, method) not in COLUMNS:
        return {**ours, "paper": np.nan, "paper_error": np.nan, "gap": np.nan}
    paper, n = figures[COLUMNS.index((test, method))], ours["replications"]
    pooled = (n * ours["rate"] + replications * paper) / (n + replications)
    gap = (ours["rate"] - paper) / np.sqrt(pooled * (1 - pooled) * (1 / n + 1 / replications))
    return {**ours, "paper": paper, "paper_error": np.sqrt(paper * (1 - paper) / replications), "gap": gap}


def agreement(table: pd.DataFrame) -> list[str]:
    """For each method, how many of its rates agree with the printed ones."""
    texts = []
    for method, rows in table.dropna(subset="gap").groupby("method"):
        gaps = rows["gap"].abs()
        texts.append(
            f"{METHOD_NAMES[str(method)]}: {(gaps <= AGREEMENT).sum()} of {len(gaps)} rates lie within {AGREEMENT} "
            f"standard errors of the printed ones; the largest gap is {gaps.max():.1f}."
        )
    return texts


def percent(rate: float) -> str:
    """Rounded as the tables round it, which matters for a rate such as 0.0075."""
    return f"{float(f'{rate:.3f}'):.1%}"


def span(rates: pd.Series) -> str:
    low, high = percent(rates.min()), percent(rates.max())
    return low if low == high else f"{low} to {high}"
