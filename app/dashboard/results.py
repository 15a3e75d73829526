"""The workspace's results, computed with a progress bar and kept in its cache."""

import core
from app.analysis import Analysis
from app.dashboard import state
from app.dashboard.widgets.progress import progress_bar


def diagnosed() -> Analysis:
    """The tests and verdicts at the workspace's dates, of which there must be at least one."""
    work = state.current()
    prepared, context, settings = work.source.prepared, work.context(), work.settings
    with progress_bar("Testing your dates") as progress:
        diagnosis = core.diagnose(prepared, list(context.dates), settings, progress=progress, cache=work.cache)
    return Analysis(**vars(context), settings=settings, diagnosis=diagnosis)
