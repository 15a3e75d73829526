"""Is a date special? The step at it is ranked among the steps at all other days of the panel."""

from core.timing.evidence import Timing, rows_needed, time_panel
from core.timing.nearby import part_explained

__all__ = ["Timing", "part_explained", "rows_needed", "time_panel"]
