"""The search for break dates."""

from core.scanning.result import FLATTERED, brief_events
from core.timeline import INTERVAL_COVERAGE

__all__ = ["FLATTERED", "INTERVAL_COVERAGE", "brief_events"]
