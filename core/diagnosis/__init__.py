"""Tests at given dates, and each date's verdict."""

from core.diagnosis.dates import (
    DateResult,
    require_same_panel,
    results_at,
    samples_of,
    small_print,
    table_at,
    why_left_out,
)
from core.diagnosis.diagnosis import Diagnosis, diagnose, is_cut
from core.diagnosis.events import EVENT_NAMES, timeline_events
from core.diagnosis.ranks import rank_changes
from core.diagnosis.verdicts import NAMES as VERDICT_NAMES
from core.diagnosis.verdicts import Verdict, dating
from core.inference.findings import own_changes

__all__ = [
    "EVENT_NAMES",
    "VERDICT_NAMES",
    "DateResult",
    "Diagnosis",
    "Verdict",
    "dating",
    "diagnose",
    "is_cut",
    "own_changes",
    "rank_changes",
    "require_same_panel",
    "results_at",
    "samples_of",
    "small_print",
    "table_at",
    "timeline_events",
    "why_left_out",
]
