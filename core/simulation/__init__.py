"""Data with a known truth, and the studies that are run on it."""

from core.simulation.models import FactorModel

__all__ = ["FactorModel"]
