from dataclasses import fields, replace

import pandas as pd
import pytest

import core
from core.caching import DECIDING, fingerprint
from tests.core.preparation.made_up import QUICK, returns

FRAME = returns(300)
OTHER_VALUES = {
    "window": 100,
    "n_factors": 2,
    "n_components": 2,
    "alpha": 0.5,
    "seed": 1,
    "inference": "asymptotic",
    "holm": True,
    "stop_at_neighbours": False,
    "folds": 4,
    "splits": 2,
    "threshold": "soft",
    "draws": 49,
    "scan_draws": 39,
    "runs": 5,
    "scale": "correlation",
}
ANALYSES = {
    "diagnose": lambda settings, cache: core.diagnose(
        FRAME, "2019-06-28, 2019-09-30", settings, cache=cache
    ).to_frame(),
    "scan": lambda settings, cache: core.scan(FRAME, settings, cache=cache).profile,
}


@pytest.mark.parametrize("name", [field.name for field in fields(core.Settings)])
def test_no_setting_is_answered_from_a_cache_filled_under_another_value(name, filled_cache):
    settings, cache = filled_cache
    changed = replace(settings, **{name: OTHER_VALUES[name]})
    assert (fingerprint("", [], changed) == fingerprint("", [], settings)) == (name in DECIDING)
    for analysis in ANALYSES.values():
        pd.testing.assert_frame_equal(analysis(changed, dict(cache)), analysis(changed, None))


@pytest.fixture(scope="module")
def filled_cache():
    settings, cache = replace(QUICK, window=90), {}
    for analysis in ANALYSES.values():
        analysis(settings, cache)
    return settings, cache
