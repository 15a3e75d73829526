"""The phrases and figures that sentences are built from."""

from core.wording.figures import (
    BASIS_POINTS,
    FEATURES,
    angle_text,
    feature_text,
    level_text,
    p_text,
    row_volatility_text,
    share_text,
)
from core.wording.phrases import counted, iso, joined, listed, shortened

__all__ = [
    "BASIS_POINTS",
    "FEATURES",
    "angle_text",
    "counted",
    "feature_text",
    "iso",
    "joined",
    "level_text",
    "listed",
    "p_text",
    "row_volatility_text",
    "share_text",
    "shortened",
]
