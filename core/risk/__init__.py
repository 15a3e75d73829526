"""What a date did to a portfolio's risk, and to its hedge."""

from core.risk.attribution import attribute_risk, risk_bridge
from core.risk.book import match_holdings
from core.risk.correlations import CorrelationChange, PairHistory, correlation_change, pair_history
from core.risk.descriptions import NO_PATTERN, describe_components
from core.risk.hedging import Hedge
from core.risk.result import RiskBridge, UnknownInstrumentError, shown_components
from core.risk.weights import UNITS, Line, Weights, assets_held, is_cash, weigh
from core.risk.words import decimals, needs_exponent

__all__ = [
    "NO_PATTERN",
    "UNITS",
    "CorrelationChange",
    "Hedge",
    "Line",
    "PairHistory",
    "RiskBridge",
    "UnknownInstrumentError",
    "Weights",
    "assets_held",
    "attribute_risk",
    "correlation_change",
    "decimals",
    "describe_components",
    "is_cash",
    "match_holdings",
    "needs_exponent",
    "pair_history",
    "risk_bridge",
    "shown_components",
    "weigh",
]
