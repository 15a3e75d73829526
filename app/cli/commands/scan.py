"""eigenbreak scan"""

from app.cli import terminal
from app.cli.flags import grouped
from app.cli.flags.out import Exports
from app.cli.flags.panel import PanelFlags
from app.cli.flags.reading import ReadingFlags
from app.cli.flags.settings import ScanFlags


@grouped
def scan(out: Exports = None, *, source: PanelFlags, method: ScanFlags, reading: ReadingFlags) -> None:
    """Find the dates of breaks, allowing for the search."""
    import core
    from app.analysis import Analysis
    from app.cli import loading, printing, saving

    saving.check_exports(out or (), source.paths())
    saved = loading.load_saved(source)
    settings = method.applied_to(loading.base_settings(saved))
    loaded = loading.load_panel(source, reading, saved)
    loaded.print_notes()
    with terminal.progress_bar("Scanning") as progress:
        result = core.scan(loaded.panel.returns, settings, progress=progress)
    analysis = Analysis(panel=loaded.panel, settings=settings, scan=result, recipe=loaded.recipe)
    printing.print_scan(result)
    saving.save_exports(out or (), analysis)
