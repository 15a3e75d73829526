import numpy as np
import pytest

from core.timeline.shocks import day_parts, day_sizes
from tests.core.monitoring.planted import MARKET, panel


def normal(rows, assets):
    rng = np.random.default_rng(0)
    return rng.normal(size=(rows, 1)) + rng.normal(size=(rows, assets))


@pytest.mark.parametrize("assets", [2, 30, 400])
def test_an_ordinary_day_has_a_size_near_one_and_a_day_four_times_as_large_stands_out(assets):
    x = normal(400, assets)
    x[300] = 4 * np.sqrt(2) * x[300] / np.sqrt(np.mean(x[300] ** 2))
    sizes = day_sizes(x, 126)
    assert np.isnan(sizes[:62]).all()
    # Three of the four axes are noise, and among many assets new days have almost no score on them: (1/4 + 1) / 2.
    assert 5 / 8 < np.mean(sizes[126:300]) < 1.25
    assert np.nanargmax(sizes) == 300


def test_sizes_ignore_later_days_units_and_the_order_of_assets():
    x = panel((200, MARKET)).to_numpy(copy=True)
    x[:90, 0] = x[150:, 1] = x[120, 2:5] = np.nan
    whole = day_sizes(x, 36)
    for cut in (95, 121, 153):
        np.testing.assert_allclose(day_sizes(x[:cut], 36), whole[:cut])
    np.testing.assert_allclose(day_sizes((x * np.geomspace(1e-6, 1e6, 20))[:, ::-1], 36), whole)


def test_the_asset_that_moved_against_the_others_leads_and_a_missing_one_has_no_part():
    x = normal(200, 12)
    x[170], x[170, 3], x[170, 5] = 5, -5, np.nan
    parts = day_parts(x, 170, 126)
    assert (parts.sum(), parts.argmax(), parts[5]) == (pytest.approx(1), 3, 0)
    assert not day_parts(x, 10, 126).any()


def test_one_bad_price_is_no_shock_to_a_wide_panel():
    x = normal(300, 400)
    x[250, 7] = 25
    assert day_sizes(x, 126)[250] < 3
