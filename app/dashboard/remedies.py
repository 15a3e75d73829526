"""Doing what a message proposes."""

from dataclasses import replace
from typing import Any

from app.dashboard.state import Workspace
from core import Remedy
from core.wording import iso

_OF_THE_PANEL = ("start", "end", "resample")


def apply(remedy: Remedy, work: Workspace) -> None:
    """Make all of its changes, or raise and make none."""
    changes: dict[str, Any] = {
        name: iso(value) if name in ("date", "start", "end") and value is not None else value
        for name, value in remedy.changes.items()
    }
    date = changes.pop("date", None)
    steps = {name: changes.pop(name) for name in _OF_THE_PANEL if name in changes}
    settings = replace(work.settings, **changes)
    if steps:
        work.use(work.source.with_recipe(**steps))
    work.settings = settings
    if date:
        work.add_dates({date: ""})
