"""The simulation studies of Xu, Wen and Feng, run on this estimator, and the Lab."""

from core.studies.catalogue import find_study, run_study
from core.studies.lab import (
    NO_CHANGE_NAME,
    PLANTED_NAME,
    REAL_RANGES,
    WHOLE_RANGES,
    LabDesign,
    LabResult,
    design_like,
    run_lab,
)
from core.studies.rates import LEVEL, METHOD_NAMES, TAIL_NAMES, percent
from core.studies.runner import Spread
from core.studies.study import StudyResult

__all__ = [
    "LEVEL",
    "METHOD_NAMES",
    "NO_CHANGE_NAME",
    "PLANTED_NAME",
    "REAL_RANGES",
    "TAIL_NAMES",
    "WHOLE_RANGES",
    "LabDesign",
    "LabResult",
    "Spread",
    "StudyResult",
    "design_like",
    "find_study",
    "percent",
    "run_lab",
    "run_study",
]
