"""Small analyses in which every name that a user can choose is one that some format could take for code."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

import core
import data
from app.analysis import Analysis, Recipe

HOSTILE = ("=1+1", "</script>", "<img src=x>", "$a$", "A&B_1%")
TITLE = " ".join(HOSTILE)
SETTINGS = core.Settings(window=120, n_factors=2, splits=1, draws=199, scan_draws=99)
BREAK, CALM, OUTSIDE = "2020-12-04", "2021-06-04", "2031-01-01"
DATES = {BREAK: "=1+1 </script> $a$", CALM: "<img src=x> A&B_1%", OUTSIDE: ""}


def returns(turn=1.0):
    """Two factors. After BREAK the five assets with hostile names load on the first by `turn` less."""
    rng, days = np.random.default_rng(1), pd.bdate_range("2020-01-06", periods=500)
    loadings = np.tile([np.ones(24), 0.5 * (-1) ** np.arange(24)], (len(days), 1, 1))
    loadings[days > BREAK, 0, : len(HOSTILE)] -= 1.5 * turn
    x = np.einsum("tk,tkd->td", rng.standard_normal((len(days), 2)), loadings) + 0.5 * rng.standard_normal((500, 24))
    return pd.DataFrame(0.01 * x, days, [*HOSTILE, *(f"S{i:02}" for i in range(19))])


@cache
def panel():
    frame = returns()
    groups = {asset: asset if asset in HOSTILE else "Others" for asset in frame.columns}
    notes = tuple(data.Note("warning", name) for name in (*HOSTILE, "<r>x</r>", "http://example.invalid/"))
    return data.Panel(frame, notes, TITLE, groups=groups, labels={"S00": "@SUM(A1)"})


@cache
def diagnosed(**changes):
    settings = replace(SETTINGS, **changes)
    diagnosis = core.diagnose(panel().returns, list(DATES), settings)
    return Analysis(
        panel=panel(),
        settings=settings,
        dates=DATES,
        found={BREAK: 0.01},
        diagnosis=diagnosis,
        ranks=core.rank_changes(panel().returns, diagnosis),
        recipe=Recipe(files=(f"{TITLE}.csv",)),
    )


@cache
def untestable():
    diagnosis = core.diagnose(panel().returns, [OUTSIDE], SETTINGS)
    return Analysis(panel=panel(), settings=SETTINGS, dates={OUTSIDE: ""}, diagnosis=diagnosis)


@cache
def scanned(turn=1.0):
    own = replace(panel(), returns=returns(turn))
    return Analysis(panel=own, settings=SETTINGS, scan=core.scan(own.returns, SETTINGS))
