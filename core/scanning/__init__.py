"""The search for break dates."""

from core.scanning.refine import INTERVAL_LEVEL
from core.scanning.result import FLATTERED

__all__ = ["FLATTERED", "INTERVAL_LEVEL"]
