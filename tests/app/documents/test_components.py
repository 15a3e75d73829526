import numpy as np
import pandas as pd
import pytest

import core
from app.documents import Context
from app.documents.components import components_table, matching_text

PATTERNS = np.array([np.ones(40), np.repeat([1, -1], 20), np.tile([1, -1], 20), np.tile([1, 1, -1, -1], 10)])
DAYS = pd.bdate_range("2020-01-06", periods=500)
SETTINGS = core.Settings(window=250, n_factors=3, splits=1, draws=399)


def returns(before, after):
    """Each window has the four patterns at these strengths."""
    rng = np.random.default_rng(0)
    factors = rng.standard_normal((500, 4)) * np.repeat([before, after], 250, axis=0)
    return pd.DataFrame(factors @ PATTERNS + rng.standard_normal((500, 40)), DAYS) / 100


@pytest.mark.parametrize(
    ("after", "text"),
    [
        ([1, 0.7, 0.4, 0], "Each tested component kept its place."),
        ([1, 0.4, 0.7, 0], "PC2 and PC3 swapped places."),
        ([1, 0, 0.7, 0.4], "PC2 vanished and PC3 became PC2."),
    ],
)
def test_only_components_that_swapped_are_said_to_have(after, text):
    x = returns([1, 0.7, 0.4, 0], after)
    assert matching_text(core.compare(x[:250], x[250:], SETTINGS)).endswith(f"unrelated. {text}")


def test_a_share_that_fell_only_because_the_markets_rose_is_no_change_of_its_own():
    diagnosis = core.diagnose(returns([1, 0.7, 0.4, 0], [2.5, 0.7, 0.4, 0]), DAYS[249], SETTINGS)
    rows = components_table(diagnosis, diagnosis.results[0], Context()).cells()
    assert rows[0][1].text == "the market"
    assert [(row[2].below, row[2].mark) for row in rows] == [
        ("changed", "eigenvalue"),
        *[("follows an earlier PC", "")] * 2,
    ]
