"""From a change in the components to a portfolio's risk."""

from core.risk.attribution import attribute_risk
from core.risk.book import match_holdings
from core.risk.descriptions import NO_PATTERN, describe_components
from core.risk.result import RiskBridge
from core.risk.weights import UNITS, Weights, is_cash, weigh
from core.risk.words import decimals

__all__ = [
    "NO_PATTERN",
    "UNITS",
    "RiskBridge",
    "Weights",
    "attribute_risk",
    "decimals",
    "describe_components",
    "is_cash",
    "match_holdings",
    "weigh",
]
