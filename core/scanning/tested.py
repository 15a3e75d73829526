"""Each date that the search found, tested as if it had been asked about alone."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from core.caching import Cache
from core.diagnosis import Diagnosis, diagnose, own_changes
from core.inference.table import deciding
from core.inputs import Progress
from core.preparation import Prepared
from core.scanning.refine import INTERVAL_LEVEL
from core.settings import Settings
from core.threads import thread_map
from core.wording import FEATURES, iso, p_text

_TESTED = {"share_before": float, "share_after": float, "angle": float, "verdict": "str", "p_timing": float}


def with_tests(
    found: pd.DataFrame, prepared: Prepared, settings: Settings, cache: Cache, progress: Progress
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """The search's dates with the figures and verdict of a test at each, and a sentence for each."""
    rows, sentences = [], []
    for row, diagnosis in zip(found.itertuples(), _alone(list(found["date"]), prepared, settings, cache), strict=True):
        rows.append({"component": row.component, "test": row.test, "changes": ""} | _figures(diagnosis))
        sentences.append(_sentence(row, diagnosis, 1 / (settings.scan_draws + 1)))
        progress(len(rows) / len(found), f"Tested {iso(row.date)}")
    types = {"component": int, "test": "str", **_TESTED, "break_date": found["date"].dtype, "changes": "str"}
    return found.assign(**pd.DataFrame(rows, columns=list(types)).astype(types)), tuple(sentences)


def _alone(dates: list[pd.Timestamp], prepared: Prepared, settings: Settings, cache: Cache) -> Iterator[Diagnosis]:
    """No neighbour cuts a window, or enters Holm's correction. The first date puts the timing pass in the cache."""

    def test(date: pd.Timestamp) -> Diagnosis:
        return diagnose(prepared, [date], settings, cache=cache)

    yield from map(test, dates[:1])
    yield from thread_map(test, dates[1:])


def _figures(diagnosis: Diagnosis) -> dict[str, Any]:
    """The verdict's feature, or where it names none, the one that came nearest to rejecting."""
    verdict, table = diagnosis.verdict(diagnosis.results[0].date), diagnosis.to_frame()
    figures = {"verdict": verdict.verdict, "p_timing": verdict.p_timing, "break_date": verdict.break_date}
    pvalues = deciding(table, diagnosis.settings)
    if pvalues.isna().all():
        return figures
    named = (table["component"] == verdict.component) & (table["test"] == verdict.test)
    row = table.loc[named.idxmax() if named.any() else pvalues.idxmin()]
    own = table[table["component"] == row["component"]]
    sizes = {name: own[name].max() for name in ("share_before", "share_after", "angle")}
    return figures | sizes | {"component": row["component"], "test": row["test"], "changes": _changes(table)}


def _changes(table: pd.DataFrame) -> str:
    """Such as "PC1's strength and direction; PC2's direction"."""
    flagged = table[own_changes(table)].groupby("component")["test"]
    return "; ".join(f"PC{j}'s {' and '.join(tests.map(FEATURES))}" for j, tests in flagged)


def _sentence(row: Any, diagnosis: Diagnosis, p_floor: float) -> str:
    """What `diagnose` says of the date, after the search's own interval and p-value."""
    said = diagnosis.sentences()[row.date].removeprefix(f"{iso(row.date)}: ")
    verdict = diagnosis.verdict(row.date)
    if verdict.verdict == "none":
        said = f"The search, which looks twice as far, sees a change that a test at this date does not confirm. {said}"
    elif verdict.verdict == "elsewhere" and row.earliest <= verdict.break_date <= row.latest:
        said = said.replace(verdict.headline, f"A break, which the timing test dates to {iso(verdict.break_date)}.")
    return (
        f"Around {iso(row.date)} ({INTERVAL_LEVEL:.0%} interval: {iso(row.earliest)} to {iso(row.latest)}; "
        f"p = {p_text(row.p_value, p_floor)}, allowing for the search). {said}"
    )
