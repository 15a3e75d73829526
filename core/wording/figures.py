"""Figures and features as every page and export prints them."""

from decimal import ROUND_CEILING, Decimal

import pandas as pd

FEATURES = {"eigenvalue": "strength", "direction": "direction"}
# How many basis points each known unit of changes in levels is.
BASIS_POINTS = {"percentage points": 100, "basis points": 1}


def p_text(p: float, floor: float | None = None) -> str:
    """A p-value to print. Give a Monte Carlo p-value its `floor`: it is then rounded up, and never shown as less."""
    if pd.isna(p):
        return "NA"
    if floor is None or pd.isna(floor):
        return "<0.001" if p < 0.001 else f"{p:.3f}"
    exact = Decimal(f"{max(p, floor):.12f}")
    places = max(3, -exact.adjusted())
    return f"{exact.quantize(Decimal(10) ** -places, ROUND_CEILING):f}"


def share_text(share: float) -> str:
    return f"{share:.0%}" if share >= 0.0995 else f"{share:.1%}"


def row_volatility_text(value: float, unit: str | None, row: str) -> str:
    """Such as "5.3 bp a day", for changes in levels. It is a bare figure where their unit is unknown."""
    size = value * BASIS_POINTS.get(unit or "", 1)
    figure = f"{size:,.0f}" if 9.95 <= size < 1e9 else f"{size:.2g}"
    return f"{figure}{' bp' * (unit in BASIS_POINTS)} a {row}"


def feature_text(component: int, test: str) -> str:
    return f"PC{component}'s {FEATURES[test]}"


def angle_text(degrees: float) -> str:
    return "NA" if pd.isna(degrees) else f"{degrees:.0f}°"


def level_text(alpha: float) -> str:
    return f"{100 * alpha:.6g}%"
