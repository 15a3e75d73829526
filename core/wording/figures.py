"""Figures and features as every page and export prints them."""

from decimal import ROUND_CEILING, Decimal

import pandas as pd

FEATURES = {"eigenvalue": "strength", "direction": "direction"}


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


def feature_text(component: int, test: str) -> str:
    return f"PC{component}'s {FEATURES[test]}"


def angle_text(degrees: float) -> str:
    return "NA" if pd.isna(degrees) else f"{degrees:.0f}°"


def level_text(alpha: float) -> str:
    return f"{100 * alpha:.6g}%"
