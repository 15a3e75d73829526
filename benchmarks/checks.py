"""How often Checks calls an event firm: at known dates, at a planted break, and where only chance gave it."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import core
import data
from benchmarks.replicate import arguments, print_table, rate, replicate
from core.checks.verdicts import grade_verdicts, verdict_reruns
from core.diagnosis import timeline_events
from core.preparation import Prepared, prepare
from core.settings import DEFAULTS
from core.simulation.models import FactorModel

ASSETS, DAYS = 40, 1500
SETTINGS = replace(DEFAULTS, splits=1, draws=399, stop_at_neighbours=False)


def firm(panel: Prepared, dates: list[object], cache: dict[str, object]) -> pd.Series:
    """For each of the dates that has an event."""
    diagnosis = core.diagnose(panel, dates, SETTINGS, cache=cache)
    if not (events := [date for date in diagnosis if diagnosis.verdict(date).event]):
        return pd.Series(dtype=bool)
    diagnosis = core.diagnose(panel, events, SETTINGS, cache=cache)
    return grade_verdicts(diagnosis, verdict_reruns(panel, diagnosis, cache=cache))["grade"] == "firm"


def simulated(h: float, rng: np.random.Generator) -> dict[str, float]:
    """With no change, one of the days that rank as an event all the same. NaN where there is no event."""
    model, days, cache = FactorModel.random(ASSETS, rng), pd.bdate_range("2000-01-03", periods=DAYS), {}
    x = np.vstack([model.sample(DAYS // 2, rng), model.changed(h=h).sample(DAYS // 2, rng)])
    panel, dates = prepare(pd.DataFrame(x, days)), [days[DAYS // 2 - 1]]
    if h == 1:
        events = timeline_events(panel, SETTINGS, cache=cache)
        dates = list(events.loc[events["kind"] != "shock", "date"].sample(frac=1, random_state=rng)[:1])
    return {"firm": firm(panel, dates, cache).mean() if dates else np.nan}


def known(folder: Path) -> pd.Series:
    listed = pd.read_csv(folder / "events.csv").groupby("file")["date"]
    return pd.concat([firm(prepare(data.read_panel(folder / name)), list(dates), {}) for name, dates in listed])


def main() -> None:
    options = arguments(__doc__, 100)
    cases = {"No change: an event other than a shock": 1, "A break of h = 2.5": 2.5}
    found = {
        name: replicate(f"checks {name}", partial(simulated, h), options.draws, options)["firm"].dropna()
        for name, h in cases.items()
    }
    if (folder := Path(os.environ.get("EIGENBREAK_DATA", ""))).joinpath("events.csv").is_file():
        found["Known dates"] = known(folder)
    rows = [(name, len(hits), rate(hits.astype(float))) for name, hits in found.items()]
    print_table("Events that are graded firm", ["case", "events", "firm, %"], rows)


if __name__ == "__main__":
    main()
