"""Two windows compared: the tests, their p-values and the explanation of a change."""

from core.inference.asymptotic import TESTS
from core.inference.table import deciding

__all__ = ["TESTS", "deciding"]
