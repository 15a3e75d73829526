"""eigenbreak test"""

from typing import Annotated

import typer

from app.cli import console
from app.cli.console import CommandError
from app.cli.flags import grouped
from app.cli.flags.out import OutFlags
from app.cli.flags.panel import PanelFlags
from app.cli.flags.reading import ReadingFlags
from app.cli.flags.settings import DiagnosisFlags

Dates = Annotated[
    list[str] | None,
    typer.Option(
        "--date",
        metavar="DATE",
        show_default=False,
        help="The last day before a suspected break, with any label: 2008-09-12=Lehman. May be repeated.",
    ),
]
NoRanks = Annotated[bool, typer.Option("--no-ranks", help="Skip ranking each change among all dates, which is slow.")]


@grouped
def diagnose(
    dates: Dates = None,
    *,
    no_ranks: NoRanks = False,
    source: PanelFlags,
    method: DiagnosisFlags,
    saving: OutFlags,
    reading: ReadingFlags,
) -> None:
    """Test for a break at each of your dates, and say what changed."""
    import core
    from app.cli.job import start
    from app.dates import parse_dates

    typed = parse_dates("\n".join(dates or ()))
    if dates and not typed.dates:
        raise CommandError("--date is empty. Give a date like 2020-02-21.")
    job = start(source, method, saving, reading)
    panel, saved, cache = job.panel, job.saved, job.context.cache
    asked = typed.dates or dict(saved.dates if saved else panel.dates)
    if not asked:
        raise CommandError("No date was given. Add --date 2020-02-21, or find dates with 'eigenbreak scan'.")
    for note in typed.notes:
        console.note(note)

    with console.progress_bar("Testing") as progress:
        diagnosis = core.diagnose(panel.returns, list(asked), job.settings, progress=progress, cache=cache)
    if not any(result.comparison and result.comparison.n_tested for result in diagnosis.results):
        raise CommandError(" ".join(diagnosis.sentences().values()))
    with console.progress_bar("Ranking"):
        ranks = None if no_ranks else core.rank_changes(panel.returns, diagnosis, cache=cache)
    # A scan's p-values say nothing of other data.
    scanned = saved.found if saved and saved.digest == panel.digest() else {}
    job.finish([diagnosis], dates=asked, found={date: p for date, p in scanned.items() if date in asked}, ranks=ranks)
