"""Following a piece of advice ends what gave rise to it."""

import io
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import core
import data
from core.preparation import as_dates, cover, place, prepare, suited
from core.settings import DEFAULTS
from tests.core.preparation.made_up import QUICK, returns, thinned

DATE = "2019-12-31"
FRAME = returns()


def followed(remedy, panel, settings):
    changes = dict(remedy.changes)
    panel = panel if isinstance(panel, data.Panel) else data.Panel(panel)
    panel = panel.select(start=changes.pop("start", None), end=changes.pop("end", None))
    panel = panel.resample(changes.pop("resample")) if "resample" in changes else panel
    return panel, replace(settings, **changes)


def blanked(frame, rows, columns):
    frame = frame.copy()
    frame.iloc[rows, columns] = np.nan
    return frame


def thin_with_blanks():
    prices = thinned(100 * np.exp(FRAME.cumsum()), 0.65).rename_axis("Date")
    return data.read_panel(io.BytesIO(prices.to_csv().encode()))


REFUSED = {
    "short window": (lambda: FRAME, [DATE], {"window": "2w"}),
    "long window": (lambda: FRAME, [DATE], {"window": 600}),
    "neighbour": (lambda: FRAME, [DATE, "2020-01-10"], {}),
    "neighbour and short window": (lambda: FRAME, [DATE, "2020-01-10"], {"window": 10}),
    "too many factors": (lambda: FRAME, [DATE], {"n_factors": 20}),
    "no factor": (
        lambda: FRAME * 0 + np.random.default_rng(0).standard_normal(FRAME.shape),
        [DATE],
        {"n_factors": "signs"},
    ),
    "young assets": (lambda: blanked(FRAME, slice(150), slice(1, None)), [DATE], {}),
    "all pegged": (lambda: np.sign(FRAME), [DATE], {"scale": "correlation"}),
    "thin, with blanks": (thin_with_blanks, [DATE], {}),
    "thin, with a count of rows": (thin_with_blanks, [DATE], {"window": 250}),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_refused_date_is_tested_after_its_remedy(case):
    make, dates, changes = REFUSED[case]
    panel, settings = make(), replace(QUICK, **changes)
    refused = core.diagnose(panel, dates, settings)[DATE]
    assert not refused.tested
    panel, settings = followed(refused.remedy, panel, settings)
    assert core.diagnose(panel, dates, settings)[DATE].tested


@pytest.mark.parametrize("date", ["2019-01-10", "2020-12-18"])
def test_a_date_near_an_end_is_told_the_first_and_last_that_can_be_tested(date):
    (refused,) = place(FRAME.index, as_dates(date), replace(QUICK, window=10))
    advised = re.search(r"Choose a date from (\S+) to (\S+)\.", refused.reason).groups()
    assert [windows.reason for windows in place(FRAME.index, as_dates(advised), QUICK)] == ["", ""]


def test_a_date_that_loses_most_assets_says_so_and_its_remedy_keeps_them():
    frame = blanked(FRAME, slice(150), slice(4, None))
    (caution,) = [c for c in core.diagnose(frame, DATE, QUICK)[DATE].warnings if "Only 4 assets of 16" in c.text]
    panel, settings = followed(caution.remedy, frame, QUICK)
    assert len(core.diagnose(panel, DATE, settings)[DATE].comparison.assets) == 16


@pytest.mark.parametrize("old", [1, 5])
@pytest.mark.parametrize("absent", [slice(600), slice(900, None), slice(1150)], ids=["young", "dead", "very young"])
def test_a_period_that_loses_most_assets_is_offered_one_that_can_be_scanned(old, absent):
    frame = blanked(returns(1500, 30), absent, slice(old, None))
    try:
        (remedy,) = [c.remedy for c in cover(prepare(frame), QUICK).warnings if f"Only {old} assets of 30" in c.text]
    except core.InputError as error:
        remedy = error.remedy
    found = core.scan(*followed(remedy, frame, QUICK))
    assert len(found.assets) == 30


@pytest.mark.parametrize("case", ["all pegged", "thin, with blanks", "thin, with a count of rows"])
def test_a_refused_period_is_scanned_after_its_remedy(case):
    make, _, changes = REFUSED[case]
    panel, settings = make(), replace(QUICK, **{"window": "9m", **changes})
    with pytest.raises(core.InputError) as refusal:
        cover(prepare(panel), settings)
    assert len(core.scan(*followed(refusal.value.remedy, panel, settings)).assets) > 8


def test_weeks_are_not_offered_where_the_windows_would_hold_too_few():
    frame = thinned(FRAME.cumsum()).ffill().diff()[1:]
    warnings = core.diagnose(frame, DATE, replace(QUICK, window="3m"))[DATE].warnings
    assert [c.remedy for c in warnings if "Thin trading" in c.text] == [None]


def test_long_spells_of_strength_are_offered_longer_runs_once():
    frame = FRAME + np.outer(np.linspace(0, 0.03, 520) * np.random.default_rng(0).standard_normal(520), np.ones(16))
    settings = QUICK
    for expected in ({"runs": 4}, None):
        warnings = core.compare(frame[:260], frame[260:], settings).warnings
        offered = [c.remedy.changes for c in warnings if "long spells" in c.text and c.remedy]
        assert offered == ([expected] if expected else [])
        settings = replace(settings, runs=4)


@pytest.mark.parametrize(
    ("freq", "n", "window"), [("ME", 200, 36), ("ME", 60, 30), ("QE", 100, 36), ("W-FRI", 200, "1y"), ("B", 60, "1y")]
)
def test_only_a_default_year_with_too_few_rows_is_lengthened(freq, n, window):
    prepared = prepare(returns(n, freq=freq))
    assert suited(QUICK, prepared).window == window
    assert suited(replace(QUICK, window="6m"), prepared).window == "6m"


@pytest.mark.parametrize("freq", ["ME", "MS", "BME"])
@pytest.mark.parametrize("month", ["Oct 1929", "1929-10", "October, 1929", pd.Period("1929-10")])
def test_monthly_data_is_tested_at_a_month_with_no_options(freq, month):
    diagnosis = core.diagnose(returns(100, 5, freq=freq, start="1926-07-01"), month, QUICK)
    result = diagnosis[month]
    assert (result.date.year, result.date.month, len(result.days_before), diagnosis.settings.window) == (
        1929,
        10,
        36,
        36,
    )
    assert "trading day" not in " ".join(result.notes)


def test_a_month_is_no_date_on_daily_data():
    with pytest.raises(core.InputError, match="could mean more than one"):
        core.diagnose(FRAME, "Dec 2019", QUICK)


@pytest.mark.parametrize("maturities", [4, 5, 12])
def test_a_yield_curve_has_its_level_slope_and_curvature_tested(maturities):
    rng, position = np.random.default_rng(0), np.linspace(-1, 1, maturities)
    x = rng.standard_normal((400, 3)) * [5, 2, 1] @ np.vander(position, 3, True).T + 0.2 * rng.standard_normal(
        (400, maturities)
    )
    assert core.compare(x[:200], x[200:], DEFAULTS).to_frame()["p_permutation"].notna().sum() == 6


def test_a_large_panel_keeps_the_count_on_signs():
    x = returns(200, 40).to_numpy() + np.outer(*(np.random.default_rng(0).normal(0, 0.1, n) for n in (200, 40)))
    assert (
        core.compare(x[:100], x[100:], replace(QUICK, n_factors="auto")).before.n_factors
        == core.count_factors(x[:100])
        > 3
    )
