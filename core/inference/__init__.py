"""Two windows compared: the tests, their p-values and the explanation of a change."""

from core.inference.asymptotic import TESTS
from core.inference.pairs import FEW_FOR_COMPONENTS
from core.inference.table import deciding

__all__ = ["FEW_FOR_COMPONENTS", "TESTS", "deciding"]
