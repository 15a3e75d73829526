"""eigenbreak scan"""

from app.cli import console
from app.cli.flags import grouped
from app.cli.flags.out import OutFlags
from app.cli.flags.panel import PanelFlags
from app.cli.flags.reading import ReadingFlags
from app.cli.flags.settings import ScanFlags


@grouped
def scan(*, source: PanelFlags, method: ScanFlags, saving: OutFlags, reading: ReadingFlags) -> None:
    """Find the dates of breaks, allowing for the search."""
    import core
    from app.cli.job import start

    job = start(source, method, saving, reading)
    with console.progress_bar("Scanning") as progress:
        result = core.scan(job.panel, job.settings, progress=progress, cache=job.context.cache)
    job.finish([result])
