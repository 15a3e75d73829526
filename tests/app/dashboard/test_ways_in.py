"""One yield curve, through the dashboard, the command and the library."""

import re

import numpy as np
import pandas as pd

import eigenbreak as eb
from core.wording import p_text
from tests.app.cli.commands import succeed

DATES = ("2020-06-30", "2020-10-30")
MATURITIES = {"3M": 0.25, "6M": 0.5, "1Y": 1, "2Y": 2, "3Y": 3, "5Y": 5, "7Y": 7, "10Y": 10, "20Y": 20, "30Y": 30}


def write_curve(path):
    """Yields in percent, from Nelson and Siegel's three factors. The slope moves three times as much after a date."""
    rng, days = np.random.default_rng(0), pd.bdate_range("2019-01-01", "2021-12-31", name="Date")
    x = np.array(list(MATURITIES.values())) / 2
    slope = (1 - np.exp(-x)) / x
    factors = rng.standard_t(5, (len(days), 3)) * [0.03, 0.02, 0.02]
    factors[days > DATES[0], 1] *= 3
    changes = factors @ [np.ones_like(x), slope, slope - np.exp(-x)] + 0.004 * rng.standard_normal((len(days), len(x)))
    pd.DataFrame(6 - 2 * slope + changes.cumsum(axis=0), days, list(MATURITIES)).round(3).to_csv(path)
    return path


def test_they_agree_on_a_yield_curve_or_name_the_setting_that_parts_them(visit, tmp_path):
    curve, out = write_curve(tmp_path / "curve.csv"), tmp_path / "table.csv"
    panel = eb.read_panel(curve)

    def command(*flags):
        said = succeed("test", curve, "--date", DATES[0], "--date", DATES[1], "--no-ranks", "--out", out, *flags)
        return pd.read_csv(out)["statistic"], said.err

    def same(statistics, diagnosis):
        return np.allclose(statistics, diagnosis.to_frame()["statistic"], equal_nan=True)

    session = visit(curve).apply(lambda work: work.with_dates(dict.fromkeys(DATES, ""))).run()
    assert (panel.kind, session.work.panel.digest()) == ("levels", panel.digest())

    # With the settings that the printed result names, all three are the same.
    alike = eb.diagnose(panel, DATES, eb.Settings(n_factors="auto", stop_at_neighbours=False))
    assert session.work.settings == alike.settings
    shown = re.findall(r"\b[01]\.\d{3,4}\b", session.html())
    assert {p_text(row.p_permutation, row.p_floor).lstrip("<≤ ") for row in alike.to_frame().itertuples()} <= set(shown)
    statistics, warnings = command("--pass-neighbours")
    assert same(statistics, alike)
    assert "--pass-neighbours" not in warnings
    assert "dashboard" not in alike.summary()

    statistics, warnings = command()
    assert not same(statistics, alike)
    assert "Use whole windows: --pass-neighbours" in warnings

    default = eb.diagnose(panel, DATES)
    assert not same(statistics, default)
    assert 'n_factors="auto"' in default.summary()
    assert "stop_at_neighbours=True" in default.summary()
    assert list(default.verdicts()["event"].fillna("")) == list(alike.verdicts()["event"].fillna(""))
