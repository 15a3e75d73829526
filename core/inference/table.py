"""The table of results: one row for each component and test, with the verdicts."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from core.inference.asymptotic import TESTS
from core.inputs import Array
from core.settings import Settings

COUNTS = ("n_before", "n_after", "n_assets", "factors_before", "factors_after")
FIGURES = ("statistic", "p_asymptotic", "p_permutation", "p_adjusted")
EFFECTS = (
    *("share_before", "share_after", "angle", "noise_angle"),
    *("share_before_low", "share_before_high", "share_after_low", "share_after_high", "p_floor"),
)
COLUMNS = ("component", "test", *COUNTS, *FIGURES, "rejected", *EFFECTS, "note")

Row = dict[str, Any]


def blank_rows(settings: Settings, note: str, **known: Any) -> list[Row]:
    components = range(1, settings.n_components + 1)
    return [{"component": j, "test": test, "note": note, **known} for j in components for test in TESTS]


def to_table(rows: Sequence[Row], settings: Settings, leading: tuple[str, ...] = ()) -> pd.DataFrame:
    """Add Holm's correction and the verdicts, which are all that depends on the level or on the other rows."""
    table = pd.DataFrame(list(rows), columns=[*leading, *COLUMNS])
    table = table.astype(dict.fromkeys(COUNTS, "Int64") | dict.fromkeys(FIGURES + EFFECTS, float))
    chosen = table[f"p_{settings.inference}"].to_numpy()
    table["p_adjusted"] = holm(chosen)
    table["rejected"] = deciding(table, settings) <= settings.alpha
    if settings.inference == "permutation":
        n_tests = int(np.isfinite(chosen).sum())
        floors = table["p_floor"].where(np.isfinite(chosen))
        warnings = [_floor_warning(floor, n_tests, settings) for floor in floors]
        table["note"] = [sentences(*pair) for pair in zip(table["note"], warnings, strict=True)]
    return table


def deciding(table: pd.DataFrame, settings: Settings) -> pd.Series:
    """The p-values that are held against the level."""
    return table["p_adjusted" if settings.holm else f"p_{settings.inference}"]


def holm(pvalues: Array) -> Array:
    """Holm's step-down correction. NaN is no test, and is not counted."""
    order = np.argsort(pvalues, kind="stable")[: np.isfinite(pvalues).sum()]
    adjusted = np.full(len(pvalues), np.nan)
    adjusted[order] = np.minimum(np.maximum.accumulate(pvalues[order] * np.arange(len(order), 0, -1)), 1)
    return adjusted


def sentences(*texts: str) -> str:
    return " ".join(dict.fromkeys(text for text in texts if text))


def _floor_warning(floor: float, n_tests: int, settings: Settings) -> str:
    if not floor * n_tests > settings.alpha:
        return ""
    cause, remedy = ("draws", " Ask for more draws.")
    if floor > 1 / (settings.draws + 1):
        cause = "ways to reassign the runs"
        # Whoever chose few runs for a stricter test is not sent back to more, unless nothing can reject.
        remedy = " Use more runs." if floor > settings.alpha else "" if settings.runs else " Use longer windows."
    goal = "the test" if floor > settings.alpha else f"Holm's correction over {n_tests} tests"
    return f"There are too few {cause} for {goal} to reject on this date's evidence alone.{remedy}"
