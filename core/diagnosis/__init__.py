"""Tests at given dates, and each date's verdict."""

from core.diagnosis.diagnosis import DateResult, Diagnosis, diagnose
from core.diagnosis.ranks import rank_changes

__all__ = ["DateResult", "Diagnosis", "diagnose", "rank_changes"]
