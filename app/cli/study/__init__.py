"""eigenbreak study"""

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from app.cli import console, out_files

_NAMES = (
    "size (false alarms), null (Q-Q plots and histograms), power, factors (a wrong number of factors) "
    "or stress (dependent days)."
)
_OUT = "Save the table as .csv or .xlsx, the chart as .png, .svg or .pdf, or both as .html. May be repeated."
_ENDINGS = (".csv", ".html", ".png", ".svg", ".pdf", ".xlsx")
_STORE = "Where finished replications are kept, so that a study resumes. By default, your cache folder."


def study(
    name: Annotated[str, typer.Argument(metavar="NAME", help=_NAMES)],
    replications: Annotated[
        int | None, typer.Option(metavar="N", help="By default 2,000 for size and null, and 500 for the others.")
    ] = None,
    out: Annotated[list[Path] | None, typer.Option(metavar="PATH", help=_OUT)] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Fixes the loadings and every sample.")] = 0,
    assets: Annotated[
        int | None, typer.Option(metavar="N", help="Use N assets and N days in place of the paper's sizes.")
    ] = None,
    workers: Annotated[int | None, typer.Option(metavar="N", help="Processes. By default, one for each core.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster there, such as tcp://127.0.0.1:8786.")
    ] = None,
    store: Annotated[Path | None, typer.Option(metavar="FOLDER", help=_STORE)] = None,
) -> None:
    """Repeat a simulation study from the paper by Xu, Wen and Feng, beside its printed figures."""
    from app import exports
    from app.cli.print_memo import print_memo
    from app.cli.study import cluster
    from app.cli.study.store import open_store
    from app.documents import Memo
    from core.settings import whole
    from core.studies import find_study, run_study

    chosen = find_study(name, replications=replications, seed=seed, n_assets=assets)
    if workers is not None and scheduler is not None:
        raise console.CommandError("A Dask cluster has its own workers. Give --workers or --scheduler, not both.")
    processes = -1 if workers is None else whole("--workers", workers, 1, 1024)
    for path in out or ():
        out_files.check_output(path, _ENDINGS)
        if exports.format_for(path, pdf_is_memo=False).needs_chromium:
            exports.require_chromium()
    kept = open_store(store)
    with nullcontext(processes) if scheduler is None else cluster.connected(scheduler) as runners:
        console.note(f"Finished replications are kept in {kept.folder}. If this stops, run it again to go on.")
        with console.progress_bar("Simulating") as progress:
            result = run_study(chosen, workers=runners, store=kept, progress=progress)
    print_memo(memo := Memo([result]))
    for path in out or ():
        out_files.write_output(path, exports.format_for(path, pdf_is_memo=False).build(memo))
