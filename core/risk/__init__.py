"""From a change in the components to a portfolio's risk."""

from core.risk.book import match_holdings
from core.risk.descriptions import describe_components
from core.risk.result import RiskBridge
from core.risk.weights import UNITS, Weights, is_cash, weigh
from core.risk.words import decimals

__all__ = [
    "UNITS",
    "RiskBridge",
    "Weights",
    "decimals",
    "describe_components",
    "is_cash",
    "match_holdings",
    "weigh",
]
