"""eigenbreak test"""

from dataclasses import replace
from typing import Annotated

import typer

from app.cli import terminal
from app.cli.flags import grouped
from app.cli.flags.out import Exports
from app.cli.flags.panel import PanelFlags
from app.cli.flags.reading import ReadingFlags
from app.cli.flags.settings import DiagnosisFlags
from app.cli.terminal import CommandError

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
    out: Exports = None,
    no_ranks: NoRanks = False,
    source: PanelFlags,
    method: DiagnosisFlags,
    reading: ReadingFlags,
) -> None:
    """Test for a break at each of your dates, and say what changed."""
    import core
    from app.analysis import Analysis
    from app.cli import loading, printing, saving
    from app.dates import parse_dates

    saving.check_exports(out or (), source.paths())
    saved, typed = loading.load_saved(source), parse_dates("\n".join(dates or ()))
    settings = method.applied_to(loading.base_settings(saved))
    if dates and not typed.dates:
        raise CommandError("--date is empty. Give a date like 2020-02-21.")
    loaded = loading.load_panel(source, reading, saved)
    panel = loaded.panel
    asked = typed.dates or dict(saved.dates if saved else panel.dates)
    if not asked:
        raise CommandError("No date was given. Add --date 2020-02-21, or find dates with 'eigenbreak scan'.")
    loaded.print_notes()
    for note in typed.notes:
        terminal.note(note)

    with terminal.progress_bar("Testing") as progress:
        diagnosis = core.diagnose(panel.returns, list(asked), settings, progress=progress)
    if not any(result.comparison and result.comparison.n_tested for result in diagnosis.results):
        raise CommandError(" ".join(diagnosis.sentences().values()))
    # A scan's p-values say nothing of other data.
    scanned = saved.found if saved and saved.digest == panel.digest() else {}
    found = {date: p for date, p in scanned.items() if date in asked}
    analysis = Analysis(
        panel=panel, settings=settings, dates=asked, found=found, diagnosis=diagnosis, recipe=loaded.recipe
    )
    printing.print_p_values(analysis)
    if not no_ranks:
        with terminal.progress_bar("Ranking"):
            analysis = replace(analysis, ranks=core.rank_changes(panel.returns, diagnosis))
    printing.print_findings(analysis)
    saving.save_exports(out or (), analysis)
