"""Every option of an analysis, and the checks on them."""

from core.settings.options import (
    FACTOR_RULES,
    FEW_ASSETS,
    INFERENCES,
    MAX_COMPONENTS,
    MIN_ROWS,
    SPAN_UNITS,
    THRESHOLDS,
    Settings,
    Window,
    one_of,
    resolve,
    whole,
)

__all__ = [
    "FACTOR_RULES",
    "FEW_ASSETS",
    "INFERENCES",
    "MAX_COMPONENTS",
    "MIN_ROWS",
    "SPAN_UNITS",
    "THRESHOLDS",
    "Settings",
    "Window",
    "one_of",
    "resolve",
    "whole",
]
