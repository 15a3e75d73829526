"""The work's results, computed with a progress bar and kept in its cache."""

from dataclasses import replace

import pandas as pd

import core
from app.dashboard import state
from app.dashboard.widgets.progress import progress_bar
from app.dashboard.work import EXAMPLE_RESULTS, Work
from core.diagnosis import timeline_events

_SAME_CRISIS = pd.Timedelta(days=91)


def diagnosis() -> core.Diagnosis:
    """The tests and verdicts at the work's dates, of which there must be at least one."""
    work = state.work()
    with progress_bar("Testing your dates") as progress:
        return core.diagnose(work.source.prepared, list(work.dates), work.settings, progress=progress, cache=work.cache)


def work_out_the_example() -> None:
    """All that the first page shows, which every visitor's cache then starts with."""
    work = replace(Work.on_example(), cache=EXAMPLE_RESULTS)
    core.diagnose(work.source.prepared, list(work.dates), work.settings, cache=work.cache)
    _find_events(work)


def known_events() -> pd.DataFrame | None:
    """What `events` last gave for this data and these settings, if it is still kept."""
    work = state.work()
    return work.cache.get(_events_key(work))


def events() -> pd.DataFrame:
    """The timeline's events that the Scan page counts, and any that ranks among them."""
    with progress_bar("Looking for events"):
        return _find_events(state.work())


def largest(events: pd.DataFrame, most: int) -> list[pd.Timestamp]:
    """A crisis has several shocks. They give way to the lasting event beside them, or else to the largest."""
    dates = list(events.loc[events["kind"] != "shock", "date"])
    for shock in events[events["kind"] == "shock"].sort_values("rank")["date"]:
        dates += [shock] * all(abs(shock - date) > _SAME_CRISIS for date in dates)
    return list(events[events["date"].isin(dates)].nsmallest(most, "rank")["date"])


def _find_events(work: Work) -> pd.DataFrame:
    found = timeline_events(work.source.prepared, work.settings, cache=work.cache)
    work.cache[_events_key(work)] = counted = found[found["rank"] <= found["rank"][found["counted"]].max()]
    return counted


def _events_key(work: Work) -> str:
    return f"events {work.source.digest} {work.settings}"
