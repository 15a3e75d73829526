"""Every option of an analysis, and the checks on them."""

from core.settings.options import (
    DEFAULTS,
    FACTOR_RULES,
    FEW_ASSETS,
    FEW_ROWS,
    INFERENCES,
    MAX_COMPONENTS,
    MIN_ROWS,
    SCALES,
    SPAN_UNITS,
    THRESHOLDS,
    Settings,
    Window,
    one_of,
    resolve,
    whole,
)

__all__ = [
    "DEFAULTS",
    "FACTOR_RULES",
    "FEW_ASSETS",
    "FEW_ROWS",
    "INFERENCES",
    "MAX_COMPONENTS",
    "MIN_ROWS",
    "SCALES",
    "SPAN_UNITS",
    "THRESHOLDS",
    "Settings",
    "Window",
    "one_of",
    "resolve",
    "whole",
]
