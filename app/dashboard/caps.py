"""The most work that one page may start, since all visitors share the server's processors."""

import shlex
from dataclasses import replace

import streamlit as st

from app import settings_file
from app.dashboard.widgets.text import notice
from app.dashboard.work import Work
from app.recipe import EXAMPLE_FLAGS
from core import Remedy
from core.wording import joined

MOST_DATES = 100
MOST_DRAWS = {"draws": (100_000, "permutations for a date"), "scan_draws": (10_000, "permutations for a scan")}


def over_caps(work: Work) -> Remedy | None:
    """What would bring the work within the caps, if it is over them. Its label says by how much it is over."""
    over = {name: cap for name, cap in MOST_DRAWS.items() if getattr(work.settings, name) > cap[0]}
    changes: dict[str, object] = {name: most for name, (most, _) in over.items()}
    asked = [f"{getattr(work.settings, name):,} {noun} (its cap is {most:,})" for name, (most, noun) in over.items()]
    if len(work.dates) > MOST_DATES:
        changes["dates"] = dict(list(work.dates.items())[:MOST_DATES])
        asked.append(f"{len(work.dates):,} dates (its cap is {MOST_DATES})")
    return Remedy(joined(asked), changes) if changes else None


def offer(work: Work, remedy: Remedy, page: str) -> None:
    """What stands in place of a page whose work is over a cap."""
    st.title("This is more than the dashboard runs", anchor=False)
    first = f", and keep the first {MOST_DATES} dates" if len(remedy.changes) > 1 else ""
    lower = f"Lower to the cap{first if 'dates' in remedy.changes else ''}"
    label = f"Keep the first {MOST_DATES} dates" if list(remedy.changes) == ["dates"] else lower
    notice("warning", f"Nothing has started, because you ask for {remedy.label}.", replace(remedy, label=label))
    st.markdown("The command line has no caps. To run it as it is, save the settings and give them to this command:")
    source = work.source
    files = [file.name for file in source.files] or [EXAMPLE_FLAGS.get(source.recipe.source, "PRICES.csv")]
    command = {"Scan": "scan", "Now": "monitor"}.get(page, "test")
    st.code(shlex.join(["eigenbreak", command, *files, "--settings", settings_file.NAME_IN_ZIP]), "bash")
    content, name = settings_file.dump(work.saved()), settings_file.NAME_IN_ZIP
    st.download_button("Save the settings", content, name, "application/json", "caps-settings", on_click="ignore")
