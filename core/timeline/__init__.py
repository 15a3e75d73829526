"""Change through time: the scores, sums, contrasts and dating under the verdict, the scan and the monitor."""

from core.timeline.changes import gauge_rows
from core.timeline.constants import INTERVAL_COVERAGE
from core.timeline.detection import find_peaks
from core.timeline.gauges import trailing_gauges
from core.timeline.merging import is_part
from core.timeline.nearby import part_explained
from core.timeline.peak import Peak, largest_day
from core.timeline.persistence import back_by, usual_range
from core.timeline.shocks import day_parts, day_sizes
from core.timeline.timeline import KINDS, Timeline, rank_days, rows_needed

__all__ = [
    "INTERVAL_COVERAGE",
    "KINDS",
    "Peak",
    "Timeline",
    "back_by",
    "day_parts",
    "day_sizes",
    "find_peaks",
    "gauge_rows",
    "is_part",
    "largest_day",
    "part_explained",
    "rank_days",
    "rows_needed",
    "trailing_gauges",
    "usual_range",
]
