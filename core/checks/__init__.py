"""Whether the data suit the method, and whether a verdict survives other choices."""

from core.checks.dependence import Dependence, check_dependence
from core.checks.robustness import robustness_grid
from core.checks.summary import BORDERLINE, FIRM, FRAGILE, NO_EVIDENCE, NOT_TESTED
from core.checks.tails import Tails, check_tails
from core.checks.windows import WindowChecks, check_windows

__all__ = [
    "BORDERLINE",
    "FIRM",
    "FRAGILE",
    "NOT_TESTED",
    "NO_EVIDENCE",
    "Dependence",
    "Tails",
    "WindowChecks",
    "check_dependence",
    "check_tails",
    "check_windows",
    "robustness_grid",
]
