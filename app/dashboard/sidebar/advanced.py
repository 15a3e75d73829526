"""The settings that few analysts need."""

from typing import Any

import streamlit as st

from app.dashboard.address import setting_value
from app.dashboard.sidebar.controls import open_choice, setter, setting
from app.dashboard.widgets.mirror import mirror
from core import Settings
from core.settings import MAX_COMPONENTS, THRESHOLDS

_AUTOMATIC = "Automatic"
_FACTOR_RULES = {"auto": _AUTOMATIC, "signs": "Robust count", "bai-ng": "Bai and Ng's count"}
_INFERENCES = {"permutation": "Permutation test", "asymptotic": "The paper's formula"}
_COUNTS = {
    "draws": ("Permutations for a date", "More permutations can show smaller p-values, and take longer."),
    "scan_draws": ("Permutations for a scan", "More permutations can show smaller p-values, and take longer."),
    "splits": ("Random splits", "The estimate splits the days at random. Averaging several splits steadies it."),
    "folds": ("Folds in a split", "How many parts each random split has."),
    "seed": ("Seed", "Fixes the random splits and permutations. A sound result does not depend on it."),
}


def advanced_controls(settings: Settings) -> None:
    st.selectbox(
        "P-value that decides",
        list(_INFERENCES),
        format_func=_INFERENCES.__getitem__,
        help="The permutation test reshuffles runs of days between the two windows. The paper's formula takes days "
        "to be independent. Both are always computed.",
        **setting("inference"),
    )
    rules = {text: rule for rule, text in _FACTOR_RULES.items()}
    open_choice(
        "Factors",
        "n_factors",
        _FACTOR_RULES.get(str(settings.n_factors), str(settings.n_factors)),
        (*rules, *map(str, range(1, MAX_COMPONENTS + 1))),
        lambda text: rules.get(text, text),
        "How many common factors to fit in each window. Only that many components can be tested. Automatic is the "
        "count that is robust to outliers, except that a panel of under 40 assets gets at least four.",
        place="advanced",
    )
    st.toggle(
        "Stop at neighbouring dates",
        help="End a window at the next date in your list, so that one break does not leak into another's test.",
        **setting("stop_at_neighbours"),
    )
    for name, (label, about) in _COUNTS.items():
        keywords = mirror(name, str(getattr(settings, name)), setter(name, _count), "advanced")
        st.text_input(label, help=about, **keywords)
    open_choice(
        "Runs of days",
        "runs",
        str(settings.runs or _AUTOMATIC),
        (_AUTOMATIC, "6", "8", "12", "24"),
        lambda text: None if text == _AUTOMATIC else _count(text),
        "How many runs of consecutive days the shorter window is cut into for the permutation test. Fewer, longer "
        "runs allow for more persistent volatility.",
        place="advanced",
    )
    st.selectbox(
        "Thresholding",
        THRESHOLDS,
        format_func=str.capitalize,
        help="How small covariances are set to zero once the factors are removed. It seldom changes a verdict.",
        **setting("threshold"),
    )


def _count(text: str) -> Any:
    return setting_value(text.replace(",", ""))
