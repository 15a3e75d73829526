import numpy as np
import pytest

from core.timeline.gauges import trailing_gauges
from tests.core.monitoring.planted import MARKET, panel


@pytest.mark.parametrize("last", [20, 45, 79])
def test_the_gauges_are_those_of_pandas_on_the_assets_that_cover_the_span(last):
    returns = panel((80, MARKET)).assign(flat=0.001)
    returns.iloc[:40, 0] = returns.iloc[70, 1] = np.nan
    volatility, correlation = trailing_gauges(returns.to_numpy(), 21)
    span = returns.iloc[last - 20 : last + 1, :-1].dropna(axis=1, thresh=16)
    pairs = span.fillna(span.mean()).corr().to_numpy()[np.triu_indices(span.shape[1], 1)]
    assert (volatility[last], correlation[last]) == pytest.approx((span.std().median(), pairs.mean()))
    assert np.isnan(volatility[:20]).all()
