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
from app.cli.flags.weights import WeightsFlags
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
Hedge = Annotated[
    list[str] | None,
    typer.Option(
        "--hedge",
        metavar="NAME",
        show_default=False,
        help="An asset to hedge your holdings with, for advice on whether to refit the ratios. May be repeated.",
    ),
]


@grouped
def diagnose(
    dates: Dates = None,
    *,
    hedge: Hedge = None,
    check: Check = False,
    no_ranks: NoRanks = False,
    source: PanelFlags,
    holdings: WeightsFlags,
    method: DiagnosisFlags,
    saving: OutFlags,
    reading: ReadingFlags,
) -> None:
    """Test for a break at each of your dates, and say what changed."""
    import core
    from app import exports
    from app.cli import loading
    from app.cli.job import start
    from app.dates import parse_dates
    from core.preparation import is_monthly

    job = start(source, method, saving, reading, *holdings.paths())
    panel, saved, cache = job.panel, job.saved, job.context.cache
    typed = parse_dates("\n".join(dates or ()), monthly=is_monthly(panel.returns.index))
    if dates and not typed.dates:
        raise CommandError("--date is empty. Give a date like 2020-02-21.")
    asked = typed.dates or dict(saved.dates if saved else panel.dates)
    if not asked:
        raise CommandError("No date was given. Add --date 2020-02-21, or find dates with 'eigenbreak scan'.")
    for note in typed.notes:
        console.note(note)
    book = loading.load_holdings(holdings, job.context.weights, panel)

    with console.progress_bar("Testing") as progress:
        diagnosis = core.diagnose(panel, list(asked), job.settings, progress=progress, cache=cache)
    if not any(result.tested for result in diagnosis.results):
        reasons = zip(diagnosis.sentences().values(), diagnosis.results, strict=True)
        raise CommandError(" ".join(with_flags(text, result.remedy) for text, result in reasons))
    results: list[object] = [diagnosis]
    if check or (saved and "checks" in (saved.kind, *saved.parts)):
        with console.progress_bar("Checking") as progress:
            results.append(core.check(panel, list(asked), job.settings, progress=progress, cache=cache))
    ranks = None
    if not no_ranks and any(exports.format_for(path, pdf_is_memo=False).holds_ranks for path in saving.out or ()):
        with console.progress_bar("Ranking"):
            ranks = core.rank_changes(panel, diagnosis, cache=cache)
    # A scan's p-values say nothing of other data or settings.
    scanned = saved.found_in(panel.digest(), job.settings) if saved else {}
    origins = {date: origin.kind for date, origin in saved.origins.items() if date in asked} if saved else {}
    found = {date: p for date, p in scanned.items() if date in asked}
    known = set(panel.returns.columns)
    names = [name.strip() for text in hedge or () for name in ([text] if text in known else text.split(","))]
    instruments = tuple(dict.fromkeys(filter(None, names))) or job.context.hedge
    job.finish(results, dates=asked, found=found, origins=origins, ranks=ranks, weights=book, hedge=instruments)
