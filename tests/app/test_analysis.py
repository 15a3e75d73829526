import numpy as np
import pandas as pd
import pytest

import core
import data
from app.analysis import Analysis, Recipe
from tests.app import samples


def test_labels_and_scan_p_values_follow_a_date_to_the_trading_day_that_is_tested():
    dates = {"2020-12-05": "Saturday", "2020-12-06": "Sunday", "2021-06-04": ""}
    diagnosis = core.diagnose(samples.panel().returns, list(dates), samples.SETTINGS)
    analysis = Analysis(
        panel=samples.panel(), settings=samples.SETTINGS, dates=dates, found={"2020-12-06": 0.02}, diagnosis=diagnosis
    )
    assert analysis.labels == {pd.Timestamp("2020-12-04"): "Saturday; Sunday"}
    assert analysis.scan_p_values == {pd.Timestamp("2020-12-04"): 0.02}


def test_an_analysis_needs_a_result():
    with pytest.raises(TypeError, match="either a diagnosis or a scan"):
        Analysis(panel=samples.panel(), settings=samples.SETTINGS)


def test_a_recipe_takes_out_the_index_keeps_what_was_chosen_and_blanks_suspects():
    returns = samples.returns()
    suspects = pd.DataFrame({"asset": ["S02"], "date": [pd.Timestamp("2020-03-04")], "return": 1.0, "reason": "Split"})
    recipe = Recipe(
        index_column="S00", assets=("S02", "S00", "S01"), start="2020-03-02", end="2020-03-06", drop_suspects=True
    )
    panel = recipe.apply(data.Panel(returns, suspects=suspects))
    expected = returns.loc["2020-03-02":"2020-03-06", ["S02", "S01"]].copy()
    expected.loc["2020-03-04", "S02"] = np.nan
    pd.testing.assert_frame_equal(panel.returns, expected)
    assert panel.index.name == "S00"
