import numpy as np
import pandas as pd
import pytest

import core
from core.simulation.models import FactorModel

SETTINGS = core.Settings(window=150, splits=1, draws=19, scan_draws=19)


def returns(**dependence):
    x = 0.005 * FactorModel.random(30, 0).sample(400, 1, **dependence)
    return pd.DataFrame(x, index=pd.bdate_range("2020-01-01", periods=400)).add_prefix("A")


def diagnosed(frame):
    return core.diagnose(frame, [frame.index[200]], SETTINGS).to_frame()["note"][0]


def scanned(frame):
    return " ".join(core.scan(frame, SETTINGS).notes)


@pytest.mark.parametrize("notes", [diagnosed, scanned])
class TestNumbersThatAreNotReturnsInOneUnit:
    def test_prices_and_their_logarithms_are_warned_of(self, notes):
        for frame in (50 * np.exp(returns().cumsum()), returns().cumsum()):
            with pytest.warns(UserWarning, match="move like prices"):
                assert "move like prices" in notes(frame)

    def test_an_asset_in_percent_among_decimals_is_named(self, notes):
        frame = returns()
        frame["A7"] *= 100
        assert "10 times the usual size: A7." in notes(frame)

    def test_returns_that_echo_or_are_gross_get_neither_warning(self, notes):
        for frame in (returns(ar=0.6), 1 + returns()):
            assert "move like prices" not in notes(frame)
            assert "usual size" not in notes(frame)
