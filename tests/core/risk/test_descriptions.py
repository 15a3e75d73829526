from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import core
import data
from core.risk import describe_components
from core.risk.descriptions import describe

ASSETS = [f"S{i:02}" for i in range(40)]
SECTORS = np.repeat(["Energy", "Utilities", "Banks", "Retail"], 10)
STOCKS = SimpleNamespace(groups=dict(zip(ASSETS, SECTORS, strict=True)), kind="returns")
NOISE = np.random.default_rng(0).standard_normal(40)


def said(loadings, assets=ASSETS, panel=STOCKS):
    return describe((loadings / np.linalg.norm(loadings))[:, None], assets, panel)[0]


@pytest.mark.parametrize(
    ("loadings", "text"),
    [
        (np.ones(40), "the market"),
        (np.repeat([1, -1, 0, 0], 10), "Energy against Utilities"),
        (np.repeat([-1, 1, 0, 0], 10), "Utilities against Energy"),
        (np.repeat([1, 0, 0, 0], 10), "led by Energy"),
        (10 * np.eye(40)[7], "mostly S07"),
        (10 * (np.eye(40)[7] - np.eye(40)[20]), "S07 against S20"),
        (NOISE, "no simple pattern"),
    ],
)
def test_a_planted_pattern_is_named(loadings, text):
    assert said(loadings + 0.05 * NOISE) == text


def test_exchange_rates_have_no_market():
    assert said(np.ones(4), ["CHF", "EUR/USD", "GBPJPY=X", "XDR"], None) == "all currencies together"
    assert said(np.ones(4), ["AAPL", "PEN", "XOM", "USD"], None) == "the market"


def test_without_groups_no_sector_is_named():
    assert said(np.repeat([1.0, -1, 0, 0], 10), panel=None) == "no simple pattern"


def test_a_curve_reads_level_slope_and_curvature_in_any_order_of_columns():
    rng, names = np.random.default_rng(1), ["3 Mo", "6 Mo", "1 Yr", "2 Yr", "5 Yr", "7 Yr", "10 Yr", "30 Yr"]
    shapes = np.cos(np.pi * np.outer([0, 1, 2], np.arange(0.5, 8) / 8)) * [[5], [3], [1.5]]
    changes = rng.standard_normal((400, 3)) @ shapes + 0.2 * rng.standard_normal((400, 8))
    frame = pd.DataFrame(changes, pd.bdate_range("2020-01-06", periods=400), names).sort_index(axis=1)
    comparison = core.compare(frame[:200], frame[200:], core.Settings(n_factors=3, splits=1, draws=19))
    for panel, side in ((data.Panel(frame, kind="levels"), "before"), (frame, "after")):
        assert describe_components(comparison, panel, side) == {1: "level", 2: "slope", 3: "curvature"}
