"""Whether the data suit the method, and whether a verdict survives other choices."""

from core.checks.checks import Checks, check, known_grades
from core.checks.dependence import Dependence, check_dependence
from core.checks.findings import CHANGED, KNOCK_ON, NO_EVIDENCE, NOT_TESTED, outcomes
from core.checks.panel import PanelChecks, check_panel
from core.checks.robustness import robustness_grid
from core.checks.summary import BORDERLINE, FIRM, FRAGILE, Grade
from core.checks.tails import Tails, check_tails
from core.checks.windows import WindowChecks, check_windows

__all__ = [
    "BORDERLINE",
    "CHANGED",
    "FIRM",
    "FRAGILE",
    "KNOCK_ON",
    "NOT_TESTED",
    "NO_EVIDENCE",
    "Checks",
    "Dependence",
    "Grade",
    "PanelChecks",
    "Tails",
    "WindowChecks",
    "check",
    "check_dependence",
    "check_panel",
    "check_tails",
    "check_windows",
    "known_grades",
    "outcomes",
    "robustness_grid",
]
