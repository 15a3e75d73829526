"""Watch a panel day by day, on past days only, for shocks and for lasting changes of structure."""

from core.monitoring.result import Monitor
from core.monitoring.run import ALARMS_PER_YEAR, BUDGET_RANGE, monitor

__all__ = ["ALARMS_PER_YEAR", "BUDGET_RANGE", "Monitor", "monitor"]
