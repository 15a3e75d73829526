"""eigenbreak inspect"""

from pathlib import Path
from typing import Annotated

import typer

from app.cli.flags import grouped
from app.cli.flags.panel import PanelFlags
from app.cli.flags.reading import ReadingFlags
from app.cli.flags.weights import WeightsFlags
from app.cli.out_files import check_output, write_output

Out = Annotated[
    Path | None, typer.Option(metavar="PATH", help="Save the log returns, or the changes, as .csv.", show_default=False)
]


@grouped
def inspect(out: Out = None, *, source: PanelFlags, holdings: WeightsFlags, reading: ReadingFlags) -> None:
    """Show how files and holdings are read, and what looks wrong in them."""
    from app.cli import console, loading
    from app.cli.print_holdings import print_holdings
    from app.cli.print_panel import print_panel
    from app.exports.tables.csv_table import to_csv

    if out:
        check_output(out, [".csv"], [*source.paths(), *holdings.paths()])
    saved = loading.load_saved(source)
    loaded = loading.load_panel(source, reading, saved)
    weights = loading.load_holdings(holdings, saved.weights if saved else None, loaded.panel)
    for warning in loaded.warnings:
        console.note(warning, "Warning")
    print_panel(loaded.panel, loaded.recipe)
    if weights is not None:
        print_holdings(weights, loaded.panel)
    if out:
        write_output(out, to_csv(loaded.panel.returns, dates=f"Date ({loaded.panel.measure})"))
