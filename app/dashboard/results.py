"""The work's results, computed with a progress bar and kept in its cache."""

import core
from app.dashboard import state
from app.dashboard.widgets.progress import progress_bar


def diagnosis() -> core.Diagnosis:
    """The tests and verdicts at the work's dates, of which there must be at least one."""
    work = state.work()
    with progress_bar("Testing your dates") as progress:
        return core.diagnose(work.source.prepared, list(work.dates), work.settings, progress=progress, cache=work.cache)
