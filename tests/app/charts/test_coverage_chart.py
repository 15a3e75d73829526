import numpy as np

from app.charts.coverage import MOST_ASSETS, coverage_chart
from tests.app.dashboard.panels import returns


def test_a_late_listing_shows_as_a_step_and_as_a_strip():
    panel = returns(names=["<b>"])
    panel.loc[:"2019", "<b>"] = np.nan
    figure = coverage_chart(panel)
    counts, strips = figure.data
    assert list(zip(counts.x, counts.y, strict=True)) == [("2019-01-01", 15), ("2020-01-01", 16), ("2021-12-31", 16)]
    assert figure.layout.yaxis2.ticktext == ("&lt;b&gt;",)
    assert (strips.z[0][0], strips.z[0][-1]) == (0, 1)


def test_only_the_assets_that_lack_the_most_get_strips():
    panel = returns(n_assets=50)
    panel = panel.mask(np.arange(len(panel))[:, None] < np.arange(50))
    assert list(coverage_chart(panel).layout.yaxis2.ticktext) == list(panel.columns[::-1][:MOST_ASSETS])
