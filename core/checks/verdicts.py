"""Each date's verdict found again, on random halves of the assets and on other windows."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from core.caching import Cache
from core.checks.robustness import other_windows, uncapitalised
from core.checks.summary import FIRM, FRAGILE
from core.diagnosis import Diagnosis, Verdict, diagnose
from core.inputs import Progress
from core.preparation import Prepared
from core.settings import Settings
from core.wording import joined

SPLITS_IN_HALF = 2
# Half of fewer assets is another market, and no second look at this one.
FEWEST_TO_HALVE = 10
# Half of the assets holds less evidence than all, so a verdict that most reruns repeat is firm.
FIRM_PART = 2 / 3


def verdict_reruns(
    prepared: Prepared, diagnosis: Diagnosis, *, progress: Progress | None = None, cache: Cache | None = None
) -> pd.DataFrame:
    """A row for each rerun and tested date: its `verdict` in a page's words, and whether it `agrees`.

    A rerun agrees if it finds the same kind of event, or like the diagnosis finds none. Its `state` is "run";
    "untestable"; or "lacks the asset", for a half without the asset that carried the event.
    """
    own = [verdict for date in diagnosis if (verdict := diagnosis.verdict(date)).verdict != "untested" or verdict.event]
    rows, reruns = [], list(_reruns(prepared, diagnosis.settings)) if own else []
    for done, (kind, name, panel, settings) in enumerate(reruns, start=1):
        again = diagnose(panel, [verdict.date for verdict in own], settings, cache=cache)
        for verdict in own:
            other = again.verdict(verdict.date)
            state = _state(verdict, other, panel)
            rows.append((kind, name, verdict.date, other.name, other.event == verdict.event, state))
        if progress:
            progress(done / len(reruns), f"Verdicts, {uncapitalised(name)}")
    frame = pd.DataFrame(rows, columns=["kind", "variation", "date", "verdict", "agrees", "state"])
    return frame.astype({"agrees": bool})


def grade_verdicts(diagnosis: Diagnosis, reruns: pd.DataFrame) -> pd.DataFrame:
    """For each date: its `verdict`, how many reruns were `tried` and `agreed`, and an event's `grade` and `why`."""
    rows = []
    for date in diagnosis:
        verdict, tried = diagnosis.verdict(date), reruns[(reruns["date"] == date) & (reruns["state"] == "run")]
        agreed, grade = int(tried["agrees"].sum()), None
        if verdict.event and len(tried):
            grade = FIRM if agreed >= FIRM_PART * len(tried) else FRAGILE
        rows.append((date, verdict.name, grade, len(tried), agreed, _otherwise(tried)))
    return pd.DataFrame(rows, columns=["date", "verdict", "grade", "tried", "agreed", "why"]).astype({"grade": "str"})


def _reruns(prepared: Prepared, settings: Settings) -> Iterator[tuple[str, str, Prepared, Settings]]:
    """A verdict rests on whole windows, and on no other date."""
    settings, rng = replace(settings, stop_at_neighbours=False), np.random.default_rng(settings.seed)
    # The splits steady an estimate, and the permutation test behind a verdict has no use for more than one.
    quick = replace(settings, splits=1) if settings.inference == "permutation" else settings
    for split in range(SPLITS_IN_HALF if len(prepared.assets) >= FEWEST_TO_HALVE else 0):
        # By name, so that the order of a file's columns changes nothing.
        dealt = prepared.assets.argsort()[rng.permutation(len(prepared.assets))]
        for number, columns in enumerate(np.array_split(dealt, 2), start=2 * split + 1):
            yield "assets", f"Half {number} of the assets", _half(prepared, np.sort(columns)), quick
    for name, windows in other_windows(settings):
        yield "window", name, prepared, replace(settings, window=windows)


def _half(prepared: Prepared, columns: np.ndarray) -> Prepared:
    """It keeps the whole panel's days."""
    values, padded, quoted = (x.take(columns, axis=1) for x in (prepared.values, prepared.padded, prepared.quoted))
    return replace(prepared, values=values, padded=padded, quoted=quoted, assets=prepared.assets[columns])


def _state(own: Verdict, other: Verdict, panel: Prepared) -> str:
    if own.asset is not None and own.asset not in panel.assets:
        return "lacks the asset"
    # Without a rank, a rerun could not have found an event.
    unranked = np.isnan(other.p_timing) and not np.isnan(own.p_timing)
    return "untestable" if unranked or (other.verdict == "untested" and not other.event) else "run"


def _otherwise(tried: pd.DataFrame) -> str:
    """Such as "It reads “Shock” on 2 of 4 halves of the assets and with a longer window."."""
    texts, n_halves = [], int((tried["kind"] == "assets").sum())
    for word, rows in tried[~tried["agrees"]].groupby("verdict", sort=False):
        halves = int((rows["kind"] == "assets").sum())
        places = [f"on {halves} of {n_halves} halves of the assets"] * bool(halves)
        windows = rows.loc[rows["kind"] == "window", "variation"]
        places += [f"with a {uncapitalised(name.partition(' (')[0])}" for name in windows]
        texts.append(f"“{word}” {joined(places)}")
    return f"It reads {'; '.join(texts)}." if texts else ""
