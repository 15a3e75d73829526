import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from core import InputError, Settings
from core.studies.lab import LabDesign, design_like, run_lab

SMALL = LabDesign(n_assets=20, n_before=120, n_after=120, replications=60)


def test_autocorrelation_fools_the_papers_test_and_not_the_permutation_test():
    result = run_lab(replace(SMALL, tails="gaussian", ar=0.8, h=1, theta=0))
    rows = result.table.set_index(["method", "test"])
    assert set(rows["scenario"]) == {"no change"}
    assert (rows.loc["asymptotic", "low"] > 0.05).all()
    assert all(stats.binomtest(round(60 * rate), 60, 0.05).pvalue > 0.001 for rate in rows.loc["permutation", "rate"])
    assert result.sentences()[0].startswith("Paper's test: too many false alarms for strength")


def test_a_planted_change_is_found_and_only_what_was_planted_is_called_power():
    result = run_lab(replace(SMALL, h=4, theta=0, replications=20))
    planted = result.table.query("scenario == 'planted change' and test == 'eigenvalue' and method != 'covariance'")
    assert (planted["low"] > 0.5).all()
    assert all("change of strength" in text and "change of direction" not in text for text in result.sentences())
    assert set(result.to_frame()["h"]) == {4}


@pytest.mark.parametrize(("freedom", "tails"), [(10**6, "gaussian"), (14, "t8"), (4, "t3")])
def test_a_design_copies_a_panels_size_and_tails(freedom, tails):
    values = np.random.default_rng(0).standard_t(freedom, (780, 40))
    returns = pd.DataFrame(values, pd.bdate_range("2015-01-01", periods=780))
    like = design_like(returns, Settings(window=(200, 100)), SMALL)
    assert like == replace(SMALL, n_assets=40, n_before=200, n_after=100, tails=tails)


def test_a_panel_too_large_for_the_lab_gives_the_largest_design_that_runs():
    returns = pd.DataFrame(np.random.default_rng(0).normal(size=(100, 400)), pd.bdate_range("2015-01-01", periods=100))
    like = design_like(returns, Settings(window="5y"), replace(SMALL, replications=1000))
    assert (like.n_assets, like.n_before, like.replications) == (300, 750, like.most_replications)


def test_too_much_work_is_refused_with_a_number_that_is_allowed():
    large = {"n_assets": 300, "n_before": 750, "n_after": 750}
    with pytest.raises(InputError, match="more than the Lab runs at once") as refusal:
        LabDesign(**large, replications=1000)
    allowed = int(re.search(r"at most (\d+)", str(refusal.value))[1])
    assert LabDesign(**large, replications=allowed).replications < 1000


@pytest.mark.parametrize(
    "bad", [{"n_assets": 10**6}, {"replications": 10**6}, {"ar": 1}, {"h": float("nan")}, {"tails": "t1"}, {"seed": -1}]
)
def test_a_value_out_of_range_is_named(bad):
    with pytest.raises(InputError, match=f"^{next(iter(bad))} must be"):
        LabDesign(**bad)
