"""Tests for a change in the principal components of heavy-tailed returns. See docs/library.md."""

from core.checks import Checks, check
from core.diagnosis import DateResult, Diagnosis, Verdict, diagnose, rank_changes
from core.errors import Caution, EigenbreakError, InputError, Remedy
from core.estimation.factors import count_factors
from core.estimation.shape import Shape, estimate_shape
from core.inference.asymptotic import TestResult, direction_test, eigenvalue_test
from core.inference.comparison import Comparison
from core.inference.two_sample import compare
from core.monitoring import Monitor, monitor
from core.risk import Hedge, RiskBridge, Weights, attribute_risk, describe_components
from core.scanning.scan import Scan, scan
from core.settings import Settings

__all__ = [
    "Caution",
    "Checks",
    "Comparison",
    "DateResult",
    "Diagnosis",
    "EigenbreakError",
    "Hedge",
    "InputError",
    "Monitor",
    "Remedy",
    "RiskBridge",
    "Scan",
    "Settings",
    "Shape",
    "TestResult",
    "Verdict",
    "Weights",
    "attribute_risk",
    "check",
    "compare",
    "count_factors",
    "describe_components",
    "diagnose",
    "direction_test",
    "eigenvalue_test",
    "estimate_shape",
    "monitor",
    "rank_changes",
    "scan",
]
