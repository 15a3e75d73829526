"""What a date did to a portfolio's risk, and to its hedge."""

from core.risk.attribution import attribute_risk
from core.risk.book import match_holdings
from core.risk.descriptions import NO_PATTERN, describe_components
from core.risk.hedging import Hedge
from core.risk.result import RiskBridge
from core.risk.weights import UNITS, Line, Weights, assets_held, is_cash, weigh
from core.risk.words import decimals, needs_exponent

__all__ = [
    "NO_PATTERN",
    "UNITS",
    "Hedge",
    "Line",
    "RiskBridge",
    "Weights",
    "assets_held",
    "attribute_risk",
    "decimals",
    "describe_components",
    "is_cash",
    "match_holdings",
    "needs_exponent",
    "weigh",
]
