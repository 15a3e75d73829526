"""eigenbreak test"""

from pathlib import Path
from typing import Annotated

import typer

from app.cli import console
from app.cli.console import CommandError
from app.cli.flags import grouped
from app.cli.flags.out import OutFlags
from app.cli.flags.panel import PanelFlags
from app.cli.flags.reading import ReadingFlags
from app.cli.flags.settings import DiagnosisFlags
from app.cli.remedies import with_flags

Dates = Annotated[
    list[str] | None,
    typer.Option(
        "--date",
        metavar="DATE",
        show_default=False,
        help="The last day before a suspected break, with any label: 2008-09-12=Lehman. May be repeated.",
    ),
]
NoRanks = Annotated[bool, typer.Option("--no-ranks", help="Leave the slow column of ranks out of the exports.")]
Check = Annotated[bool, typer.Option("--check", help="Also find out whether each finding is firm or fragile.")]
WeightsFile = Annotated[
    Path | None,
    typer.Option(
        "--weights", metavar="FILE", help="Your holdings, for their risk. Default: equal.", show_default=False
    ),
]
WeightsUnit = Annotated[
    str | None,
    typer.Option(metavar="UNIT", help="fractions, percent or values. It is guessed unless given.", show_default=False),
]


@grouped
def diagnose(
    dates: Dates = None,
    *,
    weights: WeightsFile = None,
    weights_unit: WeightsUnit = None,
    check: Check = False,
    no_ranks: NoRanks = False,
    source: PanelFlags,
    method: DiagnosisFlags,
    saving: OutFlags,
    reading: ReadingFlags,
) -> None:
    """Test for a break at each of your dates, and say what changed."""
    import core
    from app.cli import loading
    from app.cli.job import start
    from app.dates import parse_dates
    from core.preparation import is_monthly

    job = start(source, method, saving, reading, *([weights.expanduser()] if weights else []))
    panel, saved, cache = job.panel, job.saved, job.context.cache
    typed = parse_dates("\n".join(dates or ()), monthly=is_monthly(panel.returns.index))
    if dates and not typed.dates:
        raise CommandError("--date is empty. Give a date like 2020-02-21.")
    asked = typed.dates or dict(saved.dates if saved else panel.dates)
    if not asked:
        raise CommandError("No date was given. Add --date 2020-02-21, or find dates with 'eigenbreak scan'.")
    for note in typed.notes:
        console.note(note)
    book = loading.load_weights(weights, weights_unit, job.context.weights, panel)

    with console.progress_bar("Testing") as progress:
        diagnosis = core.diagnose(panel, list(asked), job.settings, progress=progress, cache=cache)
    if not any(result.tested for result in diagnosis.results):
        reasons = zip(diagnosis.sentences().values(), diagnosis.results, strict=True)
        raise CommandError(" ".join(with_flags(text, result.remedy) for text, result in reasons))
    results: list[object] = [diagnosis]
    if check or (saved and "checks" in (saved.kind, *saved.parts)):
        with console.progress_bar("Checking") as progress:
            results.append(core.check(panel, list(asked), job.settings, progress=progress, cache=cache))
    with console.progress_bar("Ranking"):
        ranks = core.rank_changes(panel, diagnosis, cache=cache) if saving.out and not no_ranks else None
    # A scan's p-values say nothing of other data.
    scanned = saved.found if saved and saved.digest == panel.digest() else {}
    found = {date: p for date, p in scanned.items() if date in asked}
    job.finish(results, dates=asked, found=found, ranks=ranks, weights=book)
