"""A study's table as text, for a terminal or a page."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from core.studies import METHOD_NAMES, TAIL_NAMES

_PARTS: dict[str, Callable[[Any], str]] = {
    "scenario": str.capitalize,
    "level": str.capitalize,
    "measure": str.capitalize,
    "tails": TAIL_NAMES.__getitem__,
    "n_assets": "{} assets".format,
    "fitted": "{} factors".format,
    "component": "PC{}".format,
    "h": lambda h: f"h = {h:g}" if h != 1 else "",
    "theta": lambda theta: f"θ = {theta:g}°" if theta else "",
}
LEGEND = (
    "Rates are given ± their Monte Carlo standard error. Printed is the figure in the paper of Xu, Wen and Feng, and "
    "Gap the difference in standard errors, both studies' counted. The covariance tests are a reconstruction in the "
    "style of Fan et al."
)


def case_names(table: pd.DataFrame) -> list[str]:
    """What each row simulated, such as "t₃, 2 factors, PC1"."""
    parts = [table[name].map(text) for name, text in _PARTS.items() if name in table]
    return [", ".join(filter(None, texts)) for texts in zip(*parts, strict=True)]


def text_table(table: pd.DataFrame) -> pd.DataFrame:
    """The first three columns are words, and the rest figures."""
    columns = {
        "Case": case_names(table),
        "Test": table["test"],
        "Method": table["method"].map(METHOD_NAMES),
        "Rate": _with_error(table["rate"], table["error"]),
    }
    if "paper" in table and table["paper"].notna().any():
        columns["Printed"] = _with_error(table["paper"], table["paper_error"])
        columns["Gap"] = ["" if pd.isna(gap) else f"{gap:+.1f}" for gap in table["gap"]]
    if "slope" in table:
        columns["Q-Q slope"] = _with_error(table["slope"], table["slope_error"])
        if table["paper_slope"].notna().any():
            columns["Printed slope"] = ["" if pd.isna(slope) else f"{slope:.3f}" for slope in table["paper_slope"]]
    return pd.DataFrame(columns)


def _with_error(values: pd.Series, errors: pd.Series) -> list[str]:
    return ["" if pd.isna(value) else f"{value:.3f} ± {error:.3f}" for value, error in zip(values, errors, strict=True)]
