"""Watch a panel day by day, on past days only, and ring when its shape changes."""

from core.monitoring.result import Monitor
from core.monitoring.watch import ALARMS_PER_YEAR, BUDGET_RANGE, monitor

__all__ = ["ALARMS_PER_YEAR", "BUDGET_RANGE", "Monitor", "monitor"]
