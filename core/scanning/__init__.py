"""The search for break dates, and each date's rank among all dates."""

from core.scanning.refine import INTERVAL_LEVEL

__all__ = ["INTERVAL_LEVEL"]
