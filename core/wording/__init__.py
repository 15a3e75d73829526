"""The phrases and figures that sentences are built from."""

from core.wording.figures import FEATURES, feature_text, p_text, share_text
from core.wording.phrases import counted, iso, joined, listed, shortened

__all__ = ["FEATURES", "counted", "feature_text", "iso", "joined", "listed", "p_text", "share_text", "shortened"]
