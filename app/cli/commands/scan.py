"""eigenbreak scan"""

from dataclasses import dataclass
from typing import Annotated

import typer

from app.cli import console
from app.cli.flags import grouped
from app.cli.flags.out import OutFlags
from app.cli.flags.panel import PanelFlags
from app.cli.flags.reading import ReadingFlags
from app.cli.flags.settings import ScanFlags


@dataclass(frozen=True)
class ListFlags:
    everything: Annotated[
        bool, typer.Option("--all", help="Print every event and regime, and not only the largest.", show_default=False)
    ] = False


@grouped
def scan(*, source: PanelFlags, method: ScanFlags, listing: ListFlags, saving: OutFlags, reading: ReadingFlags) -> None:
    """List the events and regimes, allowing for the search."""
    import core
    from app.cli.job import start
    from app.documents.scan import MOST_SHOWN, event_name, largest
    from core.wording import iso

    job = start(source, method, saving, reading)
    with console.progress_bar("Scanning") as progress:
        result = core.scan(job.panel, job.settings, progress=progress, cache=job.context.cache)
    job.finish([result])
    rest = largest(result.events)[1]
    if len(rest) and listing.everything:
        console.say()
        console.say("The other events", "bold")
        for row in rest.itertuples():
            console.say(f"{iso(row.date)}  [{event_name(row)}]  {row.sentence}")
        for row in result.regimes.iloc[:-MOST_SHOWN].itertuples():
            console.say(f"Regime from {iso(row.start)} to {iso(row.end)}: {row.description.lower()}.")
    elif len(rest):
        console.note(f"--all also prints the smaller events, of which there are {len(rest):,}.")
