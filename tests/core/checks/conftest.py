import numpy as np
import pandas as pd
import pytest

from core.simulation.models import FactorModel


@pytest.fixture(scope="module")
def returns():
    """30 assets whose first factor has 8 times the variance after 2020-09-30."""
    model, days = FactorModel.random(30, 0), pd.bdate_range("2020-01-01", "2021-12-31")
    n = (days <= "2020-09-30").sum()
    return pd.DataFrame(np.vstack([model.sample(n, 0), model.changed(h=8).sample(len(days) - n, 1)]), days)
