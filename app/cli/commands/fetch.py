"""eigenbreak fetch"""

import csv
from pathlib import Path
from typing import Annotated

import typer

from app.cli import console
from app.cli.console import CommandError
from app.cli.out_files import check_output, write_output


def fetch(
    tickers: Annotated[
        list[str] | None, typer.Argument(metavar="TICKER", help="Yahoo's symbols, such as AAPL or VOD.L.")
    ] = None,
    *,
    start: Annotated[str | None, typer.Option(metavar="DATE", help="The first day.")] = None,
    end: Annotated[str | None, typer.Option(metavar="DATE", help="The last day: today, unless given.")] = None,
    out: Annotated[Path, typer.Option(metavar="PATH", help="Save the prices as .csv.")],
    index: Annotated[
        str | None, typer.Option(metavar="TICKER", help="An index such as ^GSPC, saved as one more column.")
    ] = None,
    paper: Annotated[
        bool, typer.Option("--paper", help="Fetch 200 S&P 500 stocks and the index over the paper's period.")
    ] = False,
) -> None:
    """Download adjusted daily closes from Yahoo Finance.

    An interrupted download resumes. Run again, it replaces its file with prices up to the latest close.
    """
    import data
    from app.cli.loading import one_date
    from app.exports.tables.csv_table import to_csv
    from core.wording import listed
    from data.yahoo import fetch_paper_study, unreached

    check_output(out, [".csv"])
    if paper and (tickers or start or end or index):
        raise CommandError("--paper brings its own tickers, period and index. Give it only --out.")
    with console.progress_bar("Fetching") as progress:
        if paper:
            panel = fetch_paper_study(progress)
        elif tickers and start:
            start, end = one_date(start, "--start"), one_date(end, "--end") if end else None
            panel = data.fetch_panel(tickers, start=start, end=end, index=index, progress=progress)
        else:
            raise CommandError("Give tickers and a first day, like: eigenbreak fetch AAPL MSFT --start 2019-01-01.")
    for note in panel.notes:
        console.note(note, "Warning" if note.kind == "warning" else "Note")
    if lost := sorted(unreached(panel) & _columns(out)):
        raise CommandError(
            f"'{out}' was left as it is, because {listed(lost)} could not be fetched and would be lost from it. "
            "Fetch again later, or give --out another name."
        )
    prices = panel.prices
    assert prices is not None
    first, last = prices.index[[0, -1]]
    console.say(f"Fetched {prices.shape[1]:,} of the tickers, from {first:%Y-%m-%d} to {last:%Y-%m-%d}.")
    if panel.index is not None:
        prices = prices.assign(**{str(panel.index.name): panel.index})
        console.say(f"The index is a column of the file: pass --index '{panel.index.name}' to the other commands.")
    write_output(out, to_csv(prices, dates="Date"))


def _columns(path: Path) -> set[str]:
    """Those of an earlier fetch, if there was one."""
    try:
        with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
            return set(next(csv.reader(file), ()))
    except (OSError, csv.Error):
        return set()
